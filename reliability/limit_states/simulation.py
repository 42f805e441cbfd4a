"""Failure probabilities by sampling."""

from dataclasses import dataclass

import numpy as np
import openturns as ot
from scipy import special

from wythe.reliability.limit_states.design_point import design_points
from wythe.reliability.limit_states.result import NotConverged
from wythe.reliability.limit_states.space import StandardSpace
from wythe.reliability.limit_states.variables import Array

MAX_PROBABILITY_COV = 0.3
"""About ten failures in plain Monte Carlo. Fewer give no estimate worth the name."""

_BLOCK = 10_000
_SMALLEST_SUBSET_PROBABILITY = 1e-16
# In standard errors.
_SIGNIFICANT = 5.0


@dataclass(frozen=True)
class Estimate:
    probability: float
    cov: float | None
    u: Array
    """A point that stands for failure, in standard normal space."""
    alpha: Array


def monte_carlo(space: StandardSpace, samples: int) -> Estimate:
    normal = ot.Normal(space.dimension)
    failures, total = 0, np.zeros(space.dimension)
    for done in range(0, samples, _BLOCK):
        u = np.array(normal.getSample(min(_BLOCK, samples - done)))
        failed = u[space.margin(u) < 0]
        failures, total = failures + len(failed), total + failed.sum(axis=0)
    if samples - failures < MAX_PROBABILITY_COV**-2:
        raise NotConverged(f"{failures} of {samples} samples failed, so failure is all but certain")
    if failures < MAX_PROBABILITY_COV**-2:
        raise NotConverged(f"{failures} of {samples} samples failed; take more, or use importance sampling")
    probability = failures / samples
    return _from_failures(probability, np.sqrt((1 - probability) / failures), total / failures)


def importance_sampling(space: StandardSpace, samples: int) -> Estimate:
    """Samples around every design point that was found, each in proportion to its probability."""
    points = design_points(space)
    nearest = points[0]
    if nearest.beta < 0:
        # Failure is the likely event: sampling around its boundary would miss most of it.
        space.met_undefined = False
        return monte_carlo(space, samples)
    weights = special.softmax([special.log_ndtr(-point.beta) for point in points])
    normals = [ot.Normal(point.u, [1.0] * space.dimension) for point in points]
    experiment = ot.ImportanceSamplingExperiment(ot.Mixture(normals, weights))
    algorithm = ot.ProbabilitySimulationAlgorithm(space.failure(), experiment)
    algorithm.setBlockSize(min(samples, _BLOCK))
    algorithm.setMaximumOuterSampling(-(-samples // _BLOCK))
    algorithm.setMaximumCoefficientOfVariation(0.0)
    space.met_undefined = False
    algorithm.run()
    return Estimate(*_precise_enough(algorithm.getResult()), nearest.u, nearest.alpha)


def subset_simulation(space: StandardSpace, samples: int) -> Estimate:
    """`samples` is the number on each level, and a level cuts the probability by ten."""
    algorithm = ot.SubsetSampling(space.failure())
    algorithm.setConditionalProbability(0.1)
    algorithm.setMinimumProbability(_SMALLEST_SUBSET_PROBABILITY)
    algorithm.setBlockSize(100)
    algorithm.setMaximumOuterSampling(-(-samples // 100))
    algorithm.setKeepSample(True)
    try:
        algorithm.run()
    except (RuntimeError, TypeError, ValueError) as error:
        raise NotConverged("subset simulation did not reach the failure region") from error
    if algorithm.getThresholdPerStep()[-1] > 0:
        raise NotConverged("subset simulation did not reach the failure region")
    probability, cov = _precise_enough(algorithm.getResult())
    failed = np.array(algorithm.getInputSample(algorithm.getStepsNumber() - 1, algorithm.EVENT1))
    _check_for_missed_modes(space, samples, probability, cov)
    return _from_failures(probability, cov, failed.mean(axis=0))


def _check_for_missed_modes(space: StandardSpace, samples: int, probability: float, cov: float) -> None:
    """The levels follow the mode whose margin falls first, which need not be the likeliest one."""
    undefined = space.met_undefined
    try:
        other = importance_sampling(space, samples)
    except NotConverged:
        return
    finally:
        space.met_undefined = undefined
    if np.log(other.probability / probability) > _SIGNIFICANT * np.hypot(cov, other.cov or 0.0):
        raise NotConverged("subset simulation missed a likelier way to fail; use importance sampling")


def _precise_enough(result: ot.ProbabilitySimulationResult) -> tuple[float, float]:
    probability, cov = result.getProbabilityEstimate(), result.getCoefficientOfVariation()
    if not (0 < probability < 1 and 0 <= cov <= MAX_PROBABILITY_COV):
        raise NotConverged("the samples give no usable estimate of the probability; take more")
    return probability, cov


def _from_failures(probability: float, cov: float, centre: Array) -> Estimate:
    return Estimate(probability, float(cov), centre, -centre / np.linalg.norm(centre))
