"""The linear problem of one Newton iteration, in which the load factor is an unknown too."""

from dataclasses import dataclass
from typing import Protocol

from wythe.fem.geometry.mesh import Floats

MOST_ITERATIONS = 30


@dataclass(frozen=True)
class Bordered:
    """(K + stiffening · K_elastic) du − f dλ = residual, with by_displacement · g·du + by_load · dλ = gap."""

    residual: Floats
    pattern: Floats  # f
    by_displacement: float
    by_load: float
    gap: float = 0.0
    stiffening: float = 0.0
    gauge: Floats | None = None  # g, where it is not f


class LinearSolver(Protocol):
    iterations: int
    # Beside the structure's own, and in its units.
    work: int

    def start(self) -> None:
        """Called for each sample while the structure's tangent is that of the unloaded wall."""

    def solve(self, problem: Bordered, reduction: float, most: int = MOST_ITERATIONS) -> tuple[Floats, float]:
        """du and dλ with the last tangent, to reduce the residual by this factor in `most` iterations."""
