"""Random variables, each as a rising function of one standard normal variable."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from wythe.inputs import InputError

Array = NDArray[np.float64]
Family = Literal["normal", "lognormal", "gumbel", "weibull", "gev"]


@dataclass(frozen=True)
class RandomVariable:
    """A variable given by its mean and coefficient of variation. A CoV of zero makes it a constant.

    `gumbel` and `gev` are distributions of largest values; `weibull` has its lower bound at zero.
    """

    name: str
    mean: float
    cov: float
    family: Family = "normal"
    shape: float = 0.0
    """Of `gev` alone: positive gives an upper bound, as scipy's `genextreme(c=shape)`."""

    def __post_init__(self) -> None:
        if self.family not in get_args(Family):
            raise InputError(f"{self.name}: the family must be one of {', '.join(get_args(Family))}.")
        if not (math.isfinite(self.mean) and 0 <= self.cov <= 100):
            raise InputError(f"{self.name}: the mean must be finite and the CoV between 0 and 100.")
        if self.cov > 0 and (self.mean == 0 or (self.mean < 0 and self.family in ("lognormal", "weibull"))):
            raise InputError(f"{self.name}: a {self.family} variable with a CoV needs a positive mean.")
        if not -0.5 < self.shape < 10 or (self.shape and self.family != "gev"):
            raise InputError(f"{self.name}: only the family gev has a shape, between -0.5 and 10.")

    @property
    def is_constant(self) -> bool:
        return self.cov == 0

    def from_standard(self, u: ArrayLike) -> Array:
        """The value with the same probability as the standard normal `u`; exact in both tails."""
        u = np.asarray(u, dtype=float)
        if self.family == "normal" or self.is_constant:
            return self.mean + abs(self.mean) * self.cov * u
        if self.family == "lognormal":
            sigma = math.sqrt(math.log1p(self.cov**2))
            return self.mean * np.exp(sigma * u - sigma**2 / 2)
        if self.family == "weibull":
            power = self._weibull_power
            return self.mean / math.gamma(1 + power) * (-special.log_ndtr(-u)) ** power
        return self.mean + abs(self.mean) * self.cov * _standard_extreme(u, self.shape)

    @cached_property
    def _weibull_power(self) -> float:
        """One over the shape parameter."""
        from scipy.optimize import brentq

        target = math.log1p(self.cov**2)
        return brentq(lambda p: math.lgamma(1 + 2 * p) - 2 * math.lgamma(1 + p) - target, 0, 20, xtol=1e-14)


def _standard_extreme(u: Array, shape: float) -> Array:
    """The generalised extreme value distribution with zero mean and unit variance."""
    exponential = np.maximum(-special.log_ndtr(u), np.finfo(float).tiny)
    if abs(shape) < 1e-5:
        return (-np.log(exponential) - np.euler_gamma) * math.sqrt(6) / math.pi
    first, second = math.gamma(1 + shape), math.gamma(1 + 2 * shape)
    return math.copysign(1, shape) * (first - exponential**shape) / math.sqrt(second - first**2)


@dataclass(frozen=True)
class MappedVariable:
    """Any other continuous variable: `from_standard(u)` is its quantile at the probability Φ(u)."""

    name: str
    from_standard: Callable[[Array], Array]
    is_constant = False


Variable = RandomVariable | MappedVariable
