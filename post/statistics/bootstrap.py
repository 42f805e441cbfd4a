"""Bias-corrected percentile intervals (Efron and Tibshirani 1986; Müller 2022, Eq. 2-53 and 2-54)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from wythe.sampling.distributions import Array
from wythe.sampling.estimators import is_constant, sample_fractile

FEWEST_RESULTS = 20
_MOST_RESAMPLES = 10_000
_FEWEST_RESAMPLES = 1_000
_NUMBERS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class BootstrapIntervals:
    mean: tuple[float, float]
    cov: tuple[float, float]
    fractile: tuple[float, float]
    resamples: int


def bootstrap_intervals(values: Array, confidence: float) -> BootstrapIntervals | None:
    """None for results that are too few or all alike. Seeded, so a summary never changes."""
    if len(values) < FEWEST_RESULTS or is_constant(values):
        return None
    generator, rows = np.random.default_rng(0), max(1, _NUMBERS_AT_ONCE // len(values))
    resamples = int(np.clip(rows, _FEWEST_RESAMPLES, _MOST_RESAMPLES))
    batches = [
        _statistics(generator.choice(values, (min(rows, resamples - done), len(values))))
        for done in range(0, resamples, rows)
    ]
    pairs = zip(np.hstack(batches), _statistics(values), strict=True)
    mean, cov, fractile = (_bias_corrected(draws, estimate, confidence) for draws, estimate in pairs)
    return BootstrapIntervals(mean, cov, fractile, resamples)


def _statistics(values: Array) -> Array:
    means = values.mean(axis=-1)
    return np.array([means, values.std(axis=-1, ddof=1) / means, sample_fractile(values)])


def _bias_corrected(draws: Array, estimate: float, confidence: float) -> tuple[float, float]:
    # A resampled fractile often equals the estimate. Ties count half, or they would pass for bias.
    below = ((draws < estimate).mean() + (draws <= estimate).mean()) / 2
    bias = ndtri(np.clip(below, 1 / len(draws), 1 - 1 / len(draws)))
    low, high = np.quantile(draws, ndtr(2 * bias + ndtri([(1 - confidence) / 2, (1 + confidence) / 2])))
    return float(low), float(high)
