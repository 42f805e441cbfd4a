"""Newton iteration to the next stable equilibrium, however far a running crack or a sliding joint has put it.

The tangent has no falling slopes, so each correction releases energy, and a line search finds its length.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from wythe.fem.geometry.mesh import Floats
from wythe.fem.solvers.bordered import Bordered, LinearSolver
from wythe.fem.structure import Structure
from wythe.materials.friction import FRICTION, steady_tangent

MOST_ITERATIONS = 300
# What one linear solve leaves of the residual.
REDUCTION = 0.1
# The share of the residual's size against which open and sliding joints are steadied.
STEADYING = 0.03
# A share of the elastic stiffness that keeps loose units in place within one correction.
STIFFENING = 1e-4
# The line search ends where the residual's work on the correction is between these shares of the first.
OVERSHOT, UNDERSHOT = -1.0, 0.6
# In lengths of the correction.
LONGEST = 4.0


@dataclass(frozen=True)
class Point:
    u: Floats
    load: float

    def along(self, step: "Point", share: float = 1.0) -> "Point":
        return Point(self.u + share * step.u, self.load + share * step.load)


class Settling:
    def __init__(
        self, structure: Structure, solver: LinearSolver, pattern: Floats, held: Floats, tolerance: float
    ) -> None:
        self._structure, self._solver, self._pattern, self._held = structure, solver, pattern, held
        self._tolerance = tolerance
        self.iterations = 0

    def settle(
        self, point: Point, by_load: bool, largest_load: float, give_up: Callable[[Point, int], bool]
    ) -> tuple[Point, bool]:
        """Keep the point's load, or else its displacement. Gives the last iterate, and if it is in balance.

        `give_up` sees each iterate and its number.
        """
        residual = self._residual(point)
        for iteration in range(MOST_ITERATIONS):
            if not math.isfinite(residual @ residual) or give_up(point, iteration):
                break
            self.iterations += 1
            self._steady(residual)
            problem = Bordered(residual, self._pattern, float(not by_load), float(by_load), 0.0, STIFFENING)
            step = Point(*self._solver.solve(problem, REDUCTION))
            point, residual = self._search(point, step, residual)
            balanced = math.sqrt(residual @ residual) <= self._tolerance * self._structure.force_scale
            if balanced and abs(step.load) <= self._tolerance * max(abs(point.load), largest_load):
                return point, True
        return point, False

    def _residual(self, point: Point) -> Floats:
        return self._held + point.load * self._pattern - self._structure.internal_force(point.u, 0.0)

    def _steady(self, residual: Floats) -> None:
        joints = self._structure.interfaces
        if joints.law is FRICTION:
            n = joints.links.joints
            push = STEADYING * math.sqrt(residual @ residual) / joints.links.points.area[:n]
            steady_tangent(
                joints.constants, joints.jump[:n], joints.committed, joints.trial, push, joints.tangent
            )

    def _search(self, start: Point, step: Point, residual: Floats) -> tuple[Point, Floats]:
        """Lengthen the step while energy is still being released, and shorten it where joints have closed."""
        first, size = step.u @ residual, residual @ residual
        short, long, share = 0.0, math.inf, 1.0
        for _ in range(5):
            point = Point(start.u + share * step.u, start.load + min(share, 1.0) * step.load)
            residual = self._residual(point)
            left = step.u @ residual / abs(first) if first else 0.0
            if not left > OVERSHOT and not residual @ residual < size:
                long = share
                share = short + (long - short) * (
                    max(1.0 / (1.0 - left), 0.25) if math.isfinite(left) else 0.25
                )
            elif left > UNDERSHOT and long == math.inf and first > 0.0 and share < LONGEST:
                short, share = share, 2.0 * share
            else:
                break
        return point, residual
