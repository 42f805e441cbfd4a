"""Newton–Raphson to one point of equilibrium, under a constraint that ties the load to the displacement."""

import math
import os
from dataclasses import dataclass

import numpy as np

from wythe.fem.geometry.mesh import Floats
from wythe.fem.solvers.bordered import Bordered, LinearSolver
from wythe.fem.structure import Structure

DEBUG = int(os.environ.get("DEBUG", 0))
ETA = float(os.environ.get("ETA", 0.0))
DEC = float(os.environ.get("DEC", 0.5))
LS = int(os.environ.get("LS", 4))
TH = float(os.environ.get("TH", 0))
OV = float(os.environ.get("OV", 3))
RED = float(os.environ.get("RED", 0.1))


@dataclass(frozen=True)
class State:
    u: Floats
    load: float

    def along(self, du: Floats, dl: float, share: float = 1.0) -> "State":
        return State(self.u + share * du, self.load + share * dl)


@dataclass(frozen=True)
class Control:
    """The measure of progress along the path: by_displacement · f·u + by_load · λ."""

    by_displacement: float
    by_load: float

    def of(self, displacement: float, load: float) -> float:
        return self.by_displacement * displacement + self.by_load * load


BY_DISPLACEMENT, BY_LOAD = Control(1.0, 0.0), Control(0.0, 1.0)


class Newton:
    def __init__(
        self, structure: Structure, solver: LinearSolver, pattern: Floats, held: Floats, tolerance: float
    ) -> None:
        self.structure, self.solver, self.pattern, self.held = structure, solver, pattern, held
        self.tolerance = tolerance
        self.iterations = 0

    def residual(self, state: State, softening: float) -> tuple[Floats, float]:
        residual = self.held + state.load * self.pattern - self.structure.internal_force(state.u, softening)
        return residual, math.sqrt(residual @ residual) / max(self.structure.force_scale, 1e-300)

    def converge(self, state: State, control: Control, careful: bool = False) -> State | None:
        softening = 0.0 if careful else 1.0
        residual, error = self.residual(state, softening)
        errors = [max(error, 0.1)]
        for _ in range(60 if careful else 10):
            if not math.isfinite(error):
                return None
            self.iterations += 1
            problem = Bordered(residual, self.pattern, control.by_displacement, control.by_load)
            k0 = self.solver.iterations
            du, dl = self.solver.solve(problem, min(max(RED, 0.5 * self.tolerance / max(error, 1e-30)), 0.5))
            share = 1.0
            descent = du @ residual
            for _ in range(LS if careful else 1):
                trial = state.along(du, dl, share)
                residual, error = self.residual(trial, softening)
                slope = du @ residual
                if DEBUG > 1:
                    print(
                        f"      it k={self.solver.iterations - k0} s={share:.2f} err {error:.2e} load {trial.load:.0f} desc {descent:.2e} {slope:.2e} fl {self.solver._floor:.3f}"
                    )
                if error < max(errors[-3:]) or (math.isfinite(error) and slope > -OV * abs(descent)):
                    break
                share *= max(abs(descent) / (abs(descent) - slope), 0.2) if math.isfinite(error) else 0.25
            state = trial
            errors.append(error)
            if error < self.tolerance and abs(dl) <= self.tolerance * abs(state.load):
                return state
        return None
