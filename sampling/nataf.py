"""The correlation that two standard normals need for their transforms to have a stated one (Nataf)."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from wythe.sampling.distributions import SCORES, WEIGHTS, Array, LogNormal, Marginal, log_std

_TERMS = 200
_NORMAL_CORRELATIONS = np.linspace(-1.0, 1.0, 2001)


class ImpossibleCorrelation(ValueError):
    """No joint distribution of this family has the stated correlations."""


@lru_cache(maxsize=256)
def _hermite_coefficients(marginal: Marginal) -> Array:
    """Of the standardised variable, in orthonormal Hermite polynomials of degree 1 and up."""
    weighted = WEIGHTS * (marginal.at(SCORES) - marginal.mean) / marginal.std
    coefficients = np.empty(_TERMS)
    previous, polynomial = np.ones_like(SCORES), SCORES
    for degree in range(1, _TERMS + 1):
        coefficients[degree - 1] = (weighted * polynomial).sum()
        previous, polynomial = (
            polynomial,
            (SCORES * polynomial - degree**0.5 * previous) / (degree + 1) ** 0.5,
        )
    return coefficients


@lru_cache(maxsize=256)
def _physical_correlations(first: Marginal, second: Marginal) -> Array:
    """Mehler's series at each of the tabulated normal correlations."""
    products = _hermite_coefficients(first) * _hermite_coefficients(second)
    if first == second:
        # The series of a stepped function converges slowly, but it is known to sum to one.
        products[-1] += max(0.0, 1 - products.sum())
        products /= products.sum()
    return np.maximum.accumulate(np.polynomial.polynomial.polyval(_NORMAL_CORRELATIONS, [0.0, *products]))


def correlation_range(first: Marginal, second: Marginal) -> tuple[float, float]:
    """The least and the greatest correlation that any two variables with these distributions can have."""
    x, y = (marginal.at(SCORES) - marginal.mean for marginal in (first, second))
    scale = np.sqrt((WEIGHTS * x * x).sum() * (WEIGHTS * y * y).sum())
    return float((WEIGHTS * x * y[::-1]).sum() / scale), float((WEIGHTS * x * y).sum() / scale)


def normal_correlation(first: Marginal, second: Marginal, physical: ArrayLike) -> Array:
    """Convert Pearson correlations of the variables, within `correlation_range`, to those of their scores."""
    physical = np.asarray(physical, dtype=float)
    if isinstance(first, LogNormal) and isinstance(second, LogNormal):
        a, b = first.std / first.mean, second.std / second.mean
        normal = np.log1p(physical * a * b) / (log_std(a) * log_std(b))
    else:
        normal = np.interp(physical, _physical_correlations(first, second), _NORMAL_CORRELATIONS)
    return np.where((physical == 0) | (physical == 1), physical, np.clip(normal, -1.0, 1.0))
