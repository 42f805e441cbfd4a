"""Newton iteration to the next stable equilibrium, however far a running crack or a sliding joint has put it.

The tangent has no falling slopes, so each correction releases energy, and a line search finds its length.
Unlike `newton.py`, which has to stay on the path, it does not turn back when the load falls.
"""

import math
from collections.abc import Callable

from wythe.fem.geometry.mesh import Floats
from wythe.fem.path.newton import Control, State
from wythe.fem.solvers.bordered import Bordered, LinearSolver
from wythe.fem.structure import Structure

MOST_ITERATIONS = 120
# A rescue keeps the state of every so many iterates, and takes up to so many iterations.
STAGE, MOST_IN_STAGES = 8, 600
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


class Settling:
    def __init__(
        self, structure: Structure, solver: LinearSolver, pattern: Floats, held: Floats, tolerance: float
    ) -> None:
        self._structure, self._solver, self._pattern, self._held = structure, solver, pattern, held
        self._tolerance = tolerance
        self.iterations = 0

    def settle_in_stages(
        self, state: State, control: Control, largest_load: float, give_up: Callable[[State, int], bool]
    ) -> tuple[State, bool]:
        """The rescue for a jump that is too violent for one increment of the laws.

        Iterates on the way leave their cracks and slip behind, as a real jump does. The end is in balance.
        """
        solids, interfaces = self._structure.solids, self._structure.interfaces
        before = solids.committed.copy(), interfaces.committed.copy()
        found = self.settle(state, control, largest_load, give_up, in_stages=True)
        # To all who look, the jump is one step; and it can be taken back.
        solids.committed[:], interfaces.committed[:] = before
        return found

    def settle(
        self,
        state: State,
        control: Control,
        largest_load: float,
        give_up: Callable[[State, int], bool],
        in_stages: bool = False,
    ) -> tuple[State, bool]:
        """From this prediction: the last iterate, and whether it is in balance.

        `give_up` sees each iterate and its number.
        """
        residual = self._residual(state)
        for iteration in range(MOST_IN_STAGES if in_stages else MOST_ITERATIONS):
            if not math.isfinite(residual @ residual) or give_up(state, iteration):
                break
            if in_stages and iteration % STAGE == STAGE - 1:
                self._structure.commit()
                residual = self._residual(state)
            self.iterations += 1
            self._structure.interfaces.steady(STEADYING * math.sqrt(residual @ residual))
            problem = Bordered(
                residual, self._pattern, control.by_displacement, control.by_load, 0.0, STIFFENING
            )
            step = State(*self._solver.solve(problem, REDUCTION))
            state, residual = self._search(state, step, residual)
            # A load that may become the capacity is found more closely.
            tolerance = self._tolerance * (0.5 if state.load > largest_load else 1.0)
            balanced = math.sqrt(residual @ residual) <= tolerance * self._structure.force_scale
            if balanced and abs(step.load) <= self._tolerance * max(abs(state.load), largest_load):
                return state, True
        return state, False

    def _residual(self, state: State) -> Floats:
        return self._held + state.load * self._pattern - self._structure.internal_force(state.u, 0.0)

    def _search(self, start: State, step: State, residual: Floats) -> tuple[State, Floats]:
        """Lengthen the step while energy is still being released, and shorten it where joints have closed."""
        first, size = float(step.u @ residual), float(residual @ residual)
        short, long, share = 0.0, math.inf, 1.0
        for _ in range(5):
            state = State(start.u + share * step.u, start.load + min(share, 1.0) * step.load)
            residual = self._residual(state)
            left = float(step.u @ residual) / abs(first) if first else 0.0
            if not left > OVERSHOT and not residual @ residual < size:
                long = share
                share = short + (long - short) * (
                    max(1.0 / (1.0 - left), 0.25) if math.isfinite(left) else 0.25
                )
            elif left > UNDERSHOT and long == math.inf and first > 0.0 and share < LONGEST:
                short, share = share, 2.0 * share
            else:
                break
        return state, residual
