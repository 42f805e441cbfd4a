"""How alike two sites are: by the nested groups that they share, and by their distance."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from wythe.sampling.distributions import Array, Marginal
from wythe.sampling.nataf import ImpossibleCorrelation, normal_correlation

# How far a correlation by distance may lie from the stated one, in the space of the scores.
DISTANCE_TOLERANCE = 0.02


@dataclass(frozen=True)
class Level:
    """Two sites of one group have at least this correlation."""

    name: str
    groups: NDArray[np.int64]  # (sites,), numbered from 0
    correlation: float


@dataclass(frozen=True)
class Distance:
    """exp(−r) or exp(−r²), r being the distance measured in correlation lengths."""

    points: Array  # (sites, directions), each coordinate divided by its correlation length
    function: Literal["exponential", "gaussian"]

    def decay(self) -> Array:
        squared = sum((x[:, None] - x[None, :]) ** 2 for x in self.points.T)
        return np.exp(-np.sqrt(squared) if self.function == "exponential" else -np.asarray(squared))


@dataclass(frozen=True)
class Correlation:
    """Levels run from the widest to the narrowest, each nested in the last and no less correlated.

    Two sites have the correlation of the narrowest level that they share, plus what the narrowest level
    of all leaves to 1, times the decay with distance.
    """

    sites: int
    levels: tuple[Level, ...] = ()
    distance: Distance | None = None

    @property
    def steps(self) -> list[float]:
        """No correlation, that of each level, and that of a site with itself."""
        return [0.0, *(level.correlation for level in self.levels), 1.0]

    def distance_root(self, marginal: Marginal) -> Array:
        """The matrix that turns independent scores into the part of the field that decays with distance."""
        from threadpoolctl import threadpool_limits

        assert self.distance is not None
        shared = np.zeros((self.sites, self.sites))
        for level in self.levels:
            shared[level.groups[:, None] == level.groups[None, :]] = level.correlation
        top = self.steps[-2]
        target = normal_correlation(marginal, marginal, shared + (1 - top) * self.distance.decay())
        target -= normal_correlation(marginal, marginal, shared)
        variance = 1 - float(normal_correlation(marginal, marginal, top))
        # One thread, so that every process finds the same bits. The symmetric root is unique, so it
        # changes little from case to case, which keeps their random numbers common.
        with threadpool_limits(1):
            values, vectors = np.linalg.eigh(target / variance)
            root = (vectors * np.sqrt(np.maximum(values, 0.0))) @ vectors.T
            root /= np.linalg.norm(root, axis=1, keepdims=True)
            error = np.abs(variance * (root @ root.T) - target).max()
        if error > DISTANCE_TOLERANCE:
            raise ImpossibleCorrelation(
                f"a variable this skewed cannot follow the {self.distance.function} correlation function "
                f"(off by {error:.2f}); use the exponential function, shorter lengths or a smaller CoV"
            )
        return root
