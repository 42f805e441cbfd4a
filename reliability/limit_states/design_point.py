"""FORM and SORM: the most likely failure point, and the curvature of the limit state there."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import openturns as ot
from scipy import special

from wythe.reliability.limit_states.result import NotConverged
from wythe.reliability.limit_states.space import StandardSpace
from wythe.reliability.limit_states.variables import Array

MAX_BETA = 37.0
"""Beyond it the probability is no longer a floating-point number."""

_SURFACE_DISTANCE = 1e-4
_MISALIGNMENT = 5e-3
_SCATTERED_STARTS, _PROBES = 4, 2000
_NOT_FOUND = "the search found no design point; try subset simulation"


@dataclass(frozen=True)
class DesignPoint:
    u: Array
    alpha: Array
    """The unit normal of the limit state, towards safety."""

    @property
    def beta(self) -> float:
        return float(-self.alpha @ self.u)


def design_point(space: StandardSpace) -> DesignPoint:
    """The point reached from the medians, or failing that from a start around them."""
    for start in _starts(space.dimension):
        if point := _search(space, start):
            return point
    raise NotConverged(_NOT_FOUND)


def design_points(space: StandardSpace) -> list[DesignPoint]:
    """The distinct points reached from all starts, the nearest first."""
    found: list[DesignPoint] = []
    axes = 3 * np.eye(space.dimension)

    def search_from(start: Array) -> None:
        point = _search(space, start)
        if point and all(np.linalg.norm(point.u - other.u) > 0.5 for other in found):
            found.append(point)

    for start in (*_starts(space.dimension), *axes, *-axes):
        search_from(start)
    if not found:
        raise NotConverged(_NOT_FOUND)
    for start in _unexplained_failures(space, found):
        search_from(start)
    return sorted(found, key=lambda point: point.beta)


def _unexplained_failures(space: StandardSpace, found: list[DesignPoint]) -> Array:
    """A steep mode is hidden from starts near the medians, but shows on a sphere beyond the nearest point."""
    directions = np.random.default_rng(0).normal(size=(_PROBES, space.dimension))
    directions = np.vstack([np.eye(space.dimension), -np.eye(space.dimension), directions])
    radius = max(min(point.beta for point in found), 0.0) + 0.5
    probes = radius * directions / np.linalg.norm(directions, axis=1, keepdims=True)
    explained = np.any([probes @ point.alpha < -point.beta for point in found], axis=0)
    return probes[(space.margin(probes) < 0) & ~explained][:_SCATTERED_STARTS]


def second_order_probability(space: StandardSpace, point: DesignPoint) -> float:
    """Hohenbichler's formula, which unlike Breitung's holds for small β too."""
    if space.dimension == 1:
        return float(special.ndtr(-point.beta))
    try:
        result = ot.SORMResult(point.u, space.failure(), point.beta < 0)
        probability = result.getEventProbabilityHohenbichler()
        curvature = np.abs(result.getSortedCurvatures()).max()
    except (RuntimeError, TypeError, ValueError):
        probability, curvature = np.nan, np.inf
    # A kink shows as a curvature of the order of one over the difference step.
    if not 0 < probability < 1 or curvature > 20:
        raise NotConverged(
            "the limit state is too curved at the design point for SORM; try a sampling method"
        )
    return probability


def _starts(dimension: int) -> Iterator[Array]:
    yield np.zeros(dimension)
    for start in np.random.default_rng(0).normal(size=(_SCATTERED_STARTS // 2, dimension)):
        yield start
        yield -start


def _search(space: StandardSpace, start: Array) -> DesignPoint | None:
    for solver in (ot.AbdoRackwitz(), ot.SQP(), ot.Cobyla()):
        solver.setProblem(ot.NearestPointProblem(space.function(), 0.0))
        solver.setStartingPoint(start)
        solver.setMaximumIterationNumber(200)
        solver.setMaximumCallsNumber(400 * space.dimension)
        solver.setMaximumAbsoluteError(1e-6)
        solver.setMaximumRelativeError(1e-6)
        solver.setMaximumResidualError(1e-6)
        solver.setMaximumConstraintError(1e-6)
        solver.setCheckStatus(False)
        try:
            solver.run()
            u = np.array(solver.getResult().getOptimalPoint())
        except (RuntimeError, TypeError, ValueError):
            continue
        if point := _verified(space, u):
            return point
    return None


def _verified(space: StandardSpace, u: Array) -> DesignPoint | None:
    """A solver's word is not taken: the point must lie on g = 0 with its normal through the origin."""
    if u.shape != (space.dimension,) or not np.linalg.norm(u) < MAX_BETA:
        return None
    space.met_undefined = False
    gradient = space.gradient(u)
    slope = np.linalg.norm(gradient)
    margin, at_origin = space.margin(np.array([u, 0 * u]))
    if space.met_undefined or not abs(margin) < _SURFACE_DISTANCE * slope:
        return None
    point = DesignPoint(u, gradient / slope)
    aligned = np.linalg.norm(u + point.beta * point.alpha) <= _MISALIGNMENT * max(1, abs(point.beta))
    # On the far side of a failure region the normal points the other way.
    near_side = point.beta * np.sign(at_origin) >= -_SURFACE_DISTANCE
    return point if aligned and near_side else None
