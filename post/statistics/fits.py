"""Normal, log-normal and Weibull fits with Anderson–Darling tests (Müller 2022, Eq. 2-57 to 2-61)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import expit, log_ndtr, logsumexp, softmax

from wythe.sampling.distributions import Array
from wythe.sampling.estimators import is_constant

FEWEST_RESULTS = 8


@dataclass(frozen=True)
class Fit:
    """`statistic` is A², and a small `p_value` speaks against the distribution.

    Parameters: mean and std; log_mean and log_std; shape and scale.
    """

    kind: str
    parameters: dict[str, float]
    statistic: float
    p_value: float


def fit_distributions(values: Array) -> tuple[Fit, ...]:
    """The best fit first. There is none for results that are too few or all alike."""
    if len(values) < FEWEST_RESULTS or is_constant(values):
        return ()
    values = np.sort(values)
    fits = (
        _normal_fit("normal", ("mean", "std"), values),
        _normal_fit("lognormal", ("log_mean", "log_std"), np.log(values)),
        _weibull_fit(values),
    )
    return tuple(sorted(fits, key=lambda fit: (-fit.p_value, fit.statistic)))


def normal_p_value(statistic: float, count: int) -> float:
    modified = statistic * (1 + 4 / count - 25 / count**2)
    return float(expit(0.48 - 0.78 * math.log(modified) - 4.58 * modified))


def weibull_p_value(statistic: float, count: int) -> float:
    modified = statistic * (1 + 0.2 / math.sqrt(count))
    return float(expit(0.1 - 1.24 * math.log(modified) - 4.48 * modified))


def _anderson_darling(log_below: Array, log_above: Array) -> float:
    count = len(log_below)
    return float(-count - ((2 * np.arange(count) + 1) * (log_below + log_above[::-1])).mean())


def _normal_fit(kind: str, names: tuple[str, str], ascending: Array) -> Fit:
    mean, std = float(ascending.mean()), float(ascending.std(ddof=1))
    scores = (ascending - mean) / std
    statistic = _anderson_darling(log_ndtr(scores), log_ndtr(-scores))
    return Fit(kind, {names[0]: mean, names[1]: std}, statistic, normal_p_value(statistic, len(scores)))


def _weibull_fit(ascending: Array) -> Fit:
    """Maximum likelihood, on standardised logarithms: a shape of 1000 overflows nothing there."""
    from scipy.optimize import brentq

    logs = np.log(ascending)
    scores = (logs - logs.mean()) / logs.std()
    slope = brentq(lambda k: (softmax(k * scores) * scores).sum() - 1 / k, 1e-6, 1e6)
    offset = logsumexp(slope * scores) - math.log(len(scores))
    log_hazard = slope * scores - offset
    hazard = np.exp(log_hazard)
    log_below = np.where(log_hazard < -30, log_hazard, np.log(-np.expm1(-np.maximum(hazard, 1e-300))))
    statistic = _anderson_darling(log_below, -hazard)
    shape = float(slope / logs.std())
    parameters = {"shape": shape, "scale": math.exp(logs.mean() + offset / shape)}
    return Fit("weibull", parameters, statistic, weibull_p_value(statistic, len(scores)))
