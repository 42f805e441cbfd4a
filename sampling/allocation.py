"""How many fine and coarse samples to ask for next, given those that are done."""

import math
from dataclasses import dataclass

from wythe.sampling.control_variates import ControlVariates, VarianceSplit
from wythe.sampling.distributions import Array
from wythe.sampling.estimators import mean_half_width, student

# Coarse samples must promise at least this saving, since few pairs flatter their correlation.
WORTHWHILE_COST = 0.8
MAX_COARSE_PER_FINE = 100
_GROWTH = 2.0
_LEAST_GROWTH = 1.05
_STRIDE = 0.85


@dataclass(frozen=True)
class Goal:
    """Know the mean to ± `precision` of itself or, without that, as well as `cap` fine samples would."""

    cap: int
    confidence: float
    precision: float | None = None

    def half_width(self, mean: float, variance: float) -> float:
        if self.precision is not None:
            return self.precision * mean
        return student(self.confidence, self.cap - 1) * math.sqrt(variance / self.cap)


def next_plain_count(values: Array, asked: int, goal: Goal) -> int:
    """`asked` again means stop. `values` are the results of those samples that did not fail."""
    if goal.precision is None:
        return goal.cap
    if len(values) < 3:  # Nearly all failed, and more of the same would too.
        return asked
    excess = mean_half_width(values, goal.confidence) / (goal.precision * float(values.mean()))
    return asked if excess <= 1 else _grown(asked, asked * excess**2, goal.cap)


def relative_cost(split: VarianceSplit, cost_ratio: float) -> float:
    """The cost of the best mixture over that of fine samples alone; a coarse one costs `cost_ratio`.

    Peherstorfer, Willcox and Gunzburger (2016), with free covariates as a third model of no cost.
    """
    if split.total == 0:
        return 1.0
    return (math.sqrt(split.fine) + math.sqrt(split.coarse * cost_ratio)) ** 2 / split.total


def coarse_pays(samples: ControlVariates, cost_ratio: float) -> bool:
    return relative_cost(samples.split, cost_ratio) <= WORTHWHILE_COST


def is_reached(samples: ControlVariates, goal: Goal) -> bool:
    wanted = goal.half_width(samples.mean_value, samples.split.total)
    return samples.mean_half_width(goal.confidence) <= max(wanted, 1e-12 * samples.mean_value)


def next_counts(
    samples: ControlVariates, asked: tuple[int, int], cost_ratio: float, goal: Goal, most_coarse: int
) -> tuple[int, int]:
    """Fine and coarse counts that move towards the cheapest way to the goal. `asked` again means stop."""
    fine, coarse = asked
    split = samples.split
    if is_reached(samples, goal):
        return asked
    error = goal.half_width(samples.mean_value, split.total) / student(goal.confidence, 2 * fine)
    allowed = max(error**2 - split.free / len(samples.covariates), error**2 / 2)
    # Each kind of sample in proportion to its standard deviation over the root of its cost.
    effort = (math.sqrt(split.fine) + math.sqrt(split.coarse * cost_ratio)) / allowed
    best_fine, best_coarse = effort * math.sqrt(split.fine), effort * math.sqrt(split.coarse / cost_ratio)
    # These figures are rough and no sample can be taken back, so go part of the way and look again.
    next_fine = _grown(fine, _STRIDE * best_fine, goal.cap) if best_fine > fine else fine
    limit = max(coarse, min(most_coarse, MAX_COARSE_PER_FINE * next_fine))
    next_coarse = min(limit, math.ceil(best_coarse * min(1.0, next_fine / max(best_fine, 1.0))))
    if next_fine == fine and next_coarse > coarse:
        next_coarse = min(limit, max(next_coarse, math.ceil(_LEAST_GROWTH * coarse)))
    elif next_fine == fine:
        next_fine = _grown(fine, fine, goal.cap)
    return next_fine, max(next_fine, coarse, next_coarse)


def _grown(count: int, wanted: float, cap: int) -> int:
    return min(cap, math.ceil(max(min(wanted, _GROWTH * count), _LEAST_GROWTH * count)))
