"""Newton–Raphson to one point of equilibrium, under a constraint that ties the load to the displacement.

Thousands of points soften at once, and the consistent tangent then leads to unstable states as readily as to
stable ones. A tangent without its falling slopes always leads downhill, but slowly. So the iteration keeps a
share of them: more while it creeps, less when it overshoots. The forces, and so the answer, are exact.
"""

import math
from dataclasses import dataclass

from wythe.fem.geometry.mesh import Floats
from wythe.fem.solvers.bordered import Bordered, LinearSolver
from wythe.fem.structure import Structure

MOST_ITERATIONS = 50
FIRST_SOFTENING = 0.5
# By how much each linear solve reduces the residual.
REDUCTION = 0.2
# The forces that buckle a straight wall are too small to show in the residual. A rougher solve leaves its
# sway behind, and the load then rides past the buckling load.
SECOND_ORDER_REDUCTION = 0.03
# Below this error the load of an iterate means something.
SETTLING = 0.05
# Three errors in a row above this one do not come back, unless the load holds while joints open and close.
DIVERGED, LOST = 0.5, 0.2
# A linear solve that needs more iterations is following an unstable mode of the softening tangent.
MOST_WITH_SOFTENING = 8
# A creeping iteration whose error grows is sliding into a snap, many times as far as its last correction.
CREEP = 20.0


@dataclass(frozen=True)
class State:
    u: Floats
    load: float

    def along(self, du: Floats, dl: float, share: float = 1.0) -> "State":
        return State(self.u + share * du, self.load + share * dl)


@dataclass(frozen=True)
class Control:
    """What a step holds at its predicted value: by_displacement · gauge·u + by_load · λ."""

    by_displacement: float
    by_load: float
    gauge: Floats | None = None  # by default the load pattern


BY_DISPLACEMENT, BY_LOAD = Control(1.0, 0.0), Control(0.0, 1.0)


@dataclass(frozen=True)
class _Trial:
    state: State
    residual: Floats
    error: float


def _is_hopeless(errors: list[float], load: float, dl: float, left: float, least_load: float) -> bool:
    """`errors` are those of the prediction and of each iterate."""
    iterations = len(errors) - 1
    if iterations > 2 and left > 0.5 and errors[-1] > errors[-2]:
        load += CREEP * min(dl, 0.0)
    return load < least_load and (iterations > 1 or errors[-1] < SETTLING)


class Newton:
    def __init__(
        self, structure: Structure, solver: LinearSolver, pattern: Floats, held: Floats, tolerance: float
    ) -> None:
        self._structure, self._solver, self._pattern, self._held = structure, solver, pattern, held
        self._tolerance = tolerance
        # Creeping gains about a digit in twenty iterations.
        self._most = MOST_ITERATIONS + max(0, round(20 * math.log10(2e-3 / tolerance)))
        self.iterations = 0

    def converge(
        self, state: State, control: Control, least_load: float = -math.inf, peak: float = 0.0
    ) -> State | None:
        """Equilibrium from this prediction, or None. It gives up on a load bound to end under `least_load`.

        A load near or over `peak` may become the capacity, so it is found more closely.
        """
        softening = FIRST_SOFTENING
        trial = self._try(state, softening)
        errors = [max(trial.error, 2.0 * SETTLING)]
        for iteration in range(self._most):
            if not math.isfinite(trial.error):
                return None
            du, dl, is_cut_short = self._correction(trial, control, softening)
            descent = float(du @ trial.residual)
            is_large = abs(dl) > 2e-3 * abs(trial.state.load)
            if descent < 0.0 and softening > 0.0 and iteration > 0 and trial.error < SETTLING and is_large:
                softening = 0.0
                trial = self._try(trial.state, softening)
                continue
            trial, softening = self._search(trial.state, du, dl, descent, softening, max(errors[-3:]))
            errors.append(trial.error)
            # The share of the way that the correction has left to go.
            left = float(du @ trial.residual) / abs(descent) if descent else 0.0
            if descent > 0.0 and left > 0.25:
                softening += 0.4 * (1.0 - softening)
            elif left < -0.5:
                softening *= 0.5
            if descent <= 0.0:
                left = 0.0
            if not is_cut_short and self._has_converged(trial, dl, left, peak):
                return trial.state
            if _is_hopeless(errors, trial.state.load, dl, left, least_load):
                return None
            if min(errors[-3:]) > DIVERGED and abs(trial.state.load - state.load) > LOST * abs(state.load):
                return None
        return None

    def _try(self, state: State, softening: float) -> _Trial:
        residual = (
            self._held + state.load * self._pattern - self._structure.internal_force(state.u, softening)
        )
        return _Trial(
            state, residual, math.sqrt(residual @ residual) / max(self._structure.force_scale, 1e-100)
        )

    def _correction(self, trial: _Trial, control: Control, softening: float) -> tuple[Floats, float, bool]:
        """du, dλ, and whether the linear solve was cut short."""
        self.iterations += 1
        enough = 0.5 * self._tolerance / max(trial.error, 1e-30)
        problem = Bordered(
            trial.residual, self._pattern, control.by_displacement, control.by_load, gauge=control.gauge
        )
        if len(self._structure.solids.lean):
            return *self._solver.solve(problem, SECOND_ORDER_REDUCTION), False
        reduction = min(max(REDUCTION, enough), 0.5)
        if softening == 0.0:
            return *self._solver.solve(problem, reduction), False
        before = self._solver.iterations
        du, dl = self._solver.solve(problem, reduction, MOST_WITH_SOFTENING)
        return du, dl, self._solver.iterations - before == MOST_WITH_SOFTENING

    def _search(
        self, state: State, du: Floats, dl: float, descent: float, softening: float, worst: float
    ) -> tuple[_Trial, float]:
        """Shorten only a gross overshoot: a stiff joint that closes looks like one, and mends itself."""
        share = 1.0
        for _ in range(4):
            trial = self._try(state.along(du, dl, share), softening)
            slope = float(du @ trial.residual)
            if trial.error < worst or slope >= -3.0 * abs(descent):
                break
            share *= 0.2
            softening = 0.0
        return trial, softening

    def _has_converged(self, trial: _Trial, dl: float, left: float, peak: float) -> bool:
        """A creeping iteration has a small residual and too high a load, so sum the corrections to come."""
        rate = min(max(left, 0.25), 0.9)
        allowed = self._tolerance * (0.3 if trial.state.load > 0.97 * peak else 1.5)
        return trial.error < self._tolerance and abs(dl) * rate / (1.0 - rate) <= allowed * abs(
            trial.state.load
        )
