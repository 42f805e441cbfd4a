"""Statistics of an expensive model from few of its results and many of a cheap one.

The expensive result is regressed on the cheap one and on free covariates. What the regression explains is
averaged over the many samples, and only its residual over the few. An offset or a factor between the two
models drops out, so the estimates are the expensive model's.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from wythe.sampling.distributions import Array
from wythe.sampling.estimators import (
    FRACTILE,
    Estimate,
    estimate_fractile,
    is_constant,
    log_cov_error,
    student,
)
from wythe.sampling.regression import Regression

FEWEST_PAIRS = 5
# Each further regressor needs this many samples to pay for the error in its coefficient.
SAMPLES_PER_COVARIATE = 10
_FEWEST_COARSE_FOR_FRACTILE = 40
_FEWEST_FOR_OWN_RESIDUALS = 40
_DRAWS = 1000
_POPULATION = 1000
_GOLDEN_RATIO = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class VarianceSplit:
    """The variance of the fine result, by the cheapest kind of sample that can average each part out."""

    fine: float
    coarse: float
    free: float

    @property
    def total(self) -> float:
        return self.fine + self.coarse + self.free


@dataclass(frozen=True)
class ControlVariates:
    """Three nested sets of samples: the first rows of each array are the samples of the array before."""

    fine: Array  # (n,)
    coarse: Array  # (N,), N ≥ n
    covariates: Array  # (M, covariates), M ≥ N, the most telling column first

    @property
    def correlation(self) -> float | None:
        """Of the fine and the coarse result; None where either has no scatter."""
        twins = self.coarse[: len(self.fine)]
        if is_constant(self.fine) or is_constant(twins):
            return None
        return float(np.corrcoef(self.fine, twins)[0, 1])

    @property
    def split(self) -> VarianceSplit:
        explained = self._second.predict(self._free_regressors)
        return VarianceSplit(
            self._first.residual_variance, self._second.residual_variance, float(explained.var(ddof=1))
        )

    @cached_property
    def mean_value(self) -> float:
        return float(self._second.predict(self._free_regressors).mean())

    def mean_half_width(self, confidence: float) -> float:
        """Student's t on the three parts of the variance, with Satterthwaite's degrees of freedom."""
        split = self.split
        # A regression that must reach from its own samples to the mean of many adds the error of its slope.
        first_reach = self._first.features(self._regressors.mean(axis=0))
        second_reach = self._second.features(self._free_regressors.mean(axis=0))
        parts = np.array(
            [
                split.fine * (1 / len(self.fine) + (first_reach**2).sum()),
                split.coarse * (1 / len(self.coarse) + (second_reach**2).sum()),
                split.free / len(self.covariates),
            ]
        )
        if parts.sum() == 0:
            return 0.0
        freedoms = self._first.degrees_of_freedom, self._second.degrees_of_freedom, len(self.covariates) - 1
        freedom = 1 / ((parts / parts.sum()) ** 2 / freedoms).sum()
        return student(confidence, freedom) * math.sqrt(parts.sum())

    def mean(self, confidence: float) -> Estimate:
        half = self.mean_half_width(confidence)
        interval = max(0.0, self.mean_value - half), self.mean_value + half
        return Estimate(self.mean_value, interval, "control variates; Student's t")

    def cov(self, confidence: float) -> Estimate:
        """The fine sample variance, with its explained part replaced by that of all coarse samples."""
        method = "control variates; simulated pivots"
        if is_constant(self.fine):
            return Estimate(0.0, (0.0, 0.0), method)
        fit, generator = self._first, np.random.default_rng(0)
        features, explained = fit.features(self._regressors), fit.predict(self._regressors)
        variance = explained.var(ddof=1) + (fit.residuals**2).sum() / (len(self.fine) - 1)
        value = math.sqrt(variance) / self.mean_value

        means, coefficients, std = fit.plausible(generator, 4 * _DRAWS)
        centred = features - features.mean(axis=0)
        spread = np.einsum("di,ij,dj->d", coefficients, centred.T @ centred, coefficients) / (
            len(centred) - 1
        )
        if not is_constant(explained):
            error = log_cov_error(explained) * generator.standard_t(len(centred) - 1, len(std))
            spread *= np.exp(2 * (error + log_cov_error(explained) ** 2))
        means += (coefficients - fit.coefficients) @ features.mean(axis=0) + self.mean_value - fit.mean
        covs = np.sqrt(spread + std**2) / np.maximum(means, 1e-3 * self.mean_value)
        return Estimate(value, _central(covs, confidence, value), method)

    def fractile(self, confidence: float) -> Estimate:
        """Assumes ln(fine) = a + b·ln(coarse) + a residual that does not depend on the coarse result."""
        count = len(self.coarse)
        if count < _FEWEST_COARSE_FOR_FRACTILE:
            return estimate_fractile(self.fine, confidence)
        logs, generator = np.log(self.coarse), np.random.default_rng(0)
        fit = Regression.fit(logs[: len(self.fine), None], np.log(self.fine))
        # A population of fine results: evenly spaced coarse ones, each with an evenly spread residual.
        ranks = np.arange(_POPULATION) + 0.5
        features = fit.features(np.quantile(logs, ranks / _POPULATION, method="hazen")[:, None])
        residuals = _standard_residuals(fit, ranks * _GOLDEN_RATIO % 1)
        population = fit.mean + features @ fit.coefficients + math.sqrt(fit.residual_variance) * residuals
        value = math.exp(np.quantile(population, FRACTILE, method="hazen"))

        means, coefficients, std = fit.plausible(generator, _DRAWS)
        populations = np.sort(coefficients @ features.T + std[:, None] * residuals, axis=1)
        # How many of the coarse samples lie below the true fractile is binomial.
        levels = (generator.binomial(count, FRACTILE, _DRAWS) + generator.random(_DRAWS) - 0.5) / count
        places = (np.maximum(levels, 0.25 / count) * _POPULATION).astype(int)
        fractiles = np.exp(means + populations[np.arange(_DRAWS), places])
        method = "regression of ln fine on ln coarse; simulated pivots"
        return Estimate(value, _central(fractiles, confidence, value), method)

    @cached_property
    def _regressors(self) -> Array:
        # The coarse result has told most of what they know, so here they must wait longer.
        covariates = len(self.fine) // (2 * SAMPLES_PER_COVARIATE)
        return np.column_stack([self.coarse, self.covariates[: len(self.coarse), :covariates]])

    @property
    def _free_regressors(self) -> Array:
        return self.covariates[:, : len(self.coarse) // SAMPLES_PER_COVARIATE]

    @cached_property
    def _first(self) -> Regression:
        return Regression.fit(self._regressors[: len(self.fine)], self.fine)

    @cached_property
    def _second(self) -> Regression:
        return Regression.fit(
            self._free_regressors[: len(self.coarse)], self._first.predict(self._regressors)
        )


def _standard_residuals(fit: Regression, levels: Array) -> Array:
    """Fractiles of the residuals over their standard deviation: normal, unless there are enough to tell."""
    if len(fit.residuals) < _FEWEST_FOR_OWN_RESIDUALS or fit.residual_variance == 0:
        return ndtri(levels)
    return np.quantile(fit.residuals / fit.residuals.std(), levels, method="inverted_cdf")


def _central(draws: Array, confidence: float, value: float) -> tuple[float, float]:
    low, high = np.quantile(draws, [(1 - confidence) / 2, (1 + confidence) / 2])
    return min(float(low), value), max(float(high), value)
