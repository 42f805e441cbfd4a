"""Arc-length path following through the peak and its snap-back.

While the wall is stiff, each step prescribes the displacement δ under the load. Then it prescribes the
inelastic part δ − C λ, with C just under the compliance on unloading. Only dissipation makes that grow, so it
sees a failing zone however small, and keeps growing where δ and λ both fall.
"""

import math
import os
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from wythe.fem.geometry.mesh import Floats
from wythe.fem.loading import Loading
from wythe.fem.path.newton import BY_DISPLACEMENT, BY_LOAD, Control, Newton, State
from wythe.fem.solvers.bordered import Bordered, LinearSolver
from wythe.fem.structure import Structure

G = lambda k, d: float(os.environ.get(k, d))
PEAK, LIMIT = "peak", "drift limit"
# How far a step may bend away from its prediction, as a share of the load: while rising, and near the peak.
RISING_BEND, PEAK_BEND = G("RB", 0.06), G("PB", 0.012)
# The control changes once a step's stiffness is below this share of the elastic one.
SOFT = G("SW", 0.6)
UNLOADING_SHARE = G("CS", 0.9)
# The load has clearly fallen at this share of the peak.
PROVEN = G("PROVEN", 0.98)


@dataclass(frozen=True)
class Settings:
    step_scale: float = 1.0
    tolerance: float = 2e-3
    # Go on until the load is this share of the peak.
    stop_fraction: float = PROVEN
    max_steps: int = 300


@dataclass(frozen=True)
class Step:
    """A point of equilibrium. The structure holds its stresses, and its state as the trial state."""

    number: int  # 0 again when the path is started afresh
    u: Floats
    load: float
    displacement: float


@dataclass
class Path:
    displacement: list[float] = field(default_factory=list)
    load: list[float] = field(default_factory=list)
    dissipation: list[float] = field(default_factory=list)
    # Why the largest load is the capacity; if it is not, `cause` says why not.
    rule: str = ""
    cause: str = ""
    newton_iterations: int = 0
    cutbacks: int = 0

    @property
    def peak(self) -> int:
        return int(np.argmax(self.load))

    def has_fallen_to(self, share: float) -> bool:
        """Elastic unloading is no peak: the last step must have dissipated energy or moved on."""
        if len(self.load) < 3 or self.peak == 0 or self.load[-1] > share * self.load[self.peak]:
            return False
        dissipating = (
            self.dissipation[-1] - self.dissipation[-2] > 1e-9 * self.load[-1] * self.displacement[-1]
        )
        return dissipating or self.displacement[-1] > self.displacement[-2]


Observer = Callable[[Step], None]


class _Attempt:
    """One pass from the unloaded wall to the end of its path."""

    def __init__(
        self,
        structure: Structure,
        solver: LinearSolver,
        loading: Loading,
        settings: Settings,
        observer: Observer,
    ) -> None:
        self.structure, self.solver, self.loading = structure, solver, loading
        self.settings, self.observer = settings, observer
        self.f = loading.pattern
        zero = np.zeros(structure.unknowns)
        self.newton = Newton(
            structure, solver, self.f, zero if loading.held is None else loading.held, settings.tolerance
        )
        self.state, self.origin = State(zero, 0.0), 0.0
        self.path = Path()
        self.compliance = 0.0

    def run(self) -> Path:
        try:
            self.structure.internal_force(self.state.u)
            self.solver.start()
            if self.loading.held is None or self._hold(self.loading.held):
                self._follow()
            else:
                self.path.cause = "the held load is not carried"
        except np.linalg.LinAlgError:
            self.path.cause = "singular stiffness"
        if self.path.rule:
            self.path.cause = ""
        self.path.newton_iterations += self.newton.iterations
        return self.path

    def _hold(self, held: Floats) -> bool:
        """Bring on the held load, in as few steps as converge. The last is left for `_accept` to commit."""
        newton = Newton(self.structure, self.solver, held, np.zeros(len(held)), self.settings.tolerance)
        share = 1.0
        while share > 1e-3:
            target = min(self.state.load + share, 1.0)
            self.structure.internal_force(self.state.u, 0.0)
            du, dl = self._response(held, target - self.state.load)
            found = newton.converge(self.state.along(du, dl), BY_LOAD)
            self.path.newton_iterations = newton.iterations
            if found is None:
                share *= 0.25
            elif target == 1.0:
                self.state, self.origin = State(found.u, 0.0), float(self.f @ found.u)
                return True
            else:
                self.structure.commit()
                self.state, share = found, 2.0 * share
        return False

    def _response(self, force: Floats, factor: float) -> tuple[Floats, float]:
        return self.solver.solve(Bordered(np.zeros(len(force)), force, 0.0, 1.0, factor), 1e-2)

    def _accept(self, state: State) -> None:
        path = self.path
        path.dissipation.append(sum(path.dissipation[-1:]) + self.structure.dissipation_growth())
        path.displacement.append(float(self.f @ state.u) - self.origin)
        path.load.append(state.load)
        self.observer(Step(len(path.load) - 1, state.u, state.load, path.displacement[-1]))
        self.structure.commit()
        self.state = state

    def _follow(self) -> None:
        path, scale = self.path, self.settings.step_scale
        self._accept(self.state)
        du, dl = self._response(self.f, 0.4 * scale * self.loading.expected_peak)
        self.compliance = float(self.f @ du) / dl
        inelastic = Control(1.0, -UNLOADING_SHARE * self.compliance)
        control, failures = BY_DISPLACEMENT, 0
        while not self._is_finished():
            before = self.newton.iterations
            found = self.newton.converge(self.state.along(du, dl), control, careful=failures > 0)
            bend = math.inf if found is None else self._bend(found, du, dl, control)
            if G("DEBUG", 0):
                print(
                    f"{'fail' if found is None else round(found.load / self.loading.expected_peak, 4)} d {found and self.f @ found.u} ds {inelastic.of(self.f @ du, dl):.3f} dl {dl / self.loading.expected_peak:.4f} bend {bend:.4f} it {self.newton.iterations - before} k {self.solver.iterations} ctl {control.by_load != 0}"
                )
            if found is None or self._is_too_long(found, du, dl, bend, failures):
                failures += 1
                path.cutbacks += 1
                if failures > 10:
                    path.cause = "no convergence"
                    return
                du, dl = 0.45 * du, 0.45 * dl
                if len(path.load) > 1:
                    control = inelastic
                continue
            allowed = (RISING_BEND if control is BY_DISPLACEMENT else PEAK_BEND) * scale**2
            growth = min(max(math.sqrt(allowed / max(bend, 1e-9)), 0.5), 1.0 if failures else 1.6)
            if len(path.load) == 1 and scale == 1.0:
                growth = min(growth, 0.55)
            du, dl, failures = growth * (found.u - self.state.u), growth * (found.load - self.state.load), 0
            self._accept(found)
            if dl * self.compliance < SOFT * (self.f @ du):
                control = inelastic

    def _bend(self, found: State, du: Floats, dl: float, control: Control) -> float:
        return abs(found.load - self.state.load - dl) / max(abs(found.load), *self.path.load)

    def _is_too_long(self, found: State, du: Floats, dl: float, bend: float, failures: int) -> bool:
        """Whether the step may have passed over a peak, or have jumped to an unstable branch."""
        sway = self.loading.sway
        if sway is not None:
            was = sway @ self.state.u
            if (
                abs(sway @ found.u - was - sway @ du) > 0.6 * (abs(was) + self.loading.least_sway)
                and failures < 6
            ):
                return True
        rising = self.state.load >= max(self.path.load) and dl > 0.0
        flattened = found.load - self.state.load < 0.5 * dl
        return rising and flattened and bend > 2.0 * PEAK_BEND * self.settings.step_scale**2 and failures < 4

    def _is_finished(self) -> bool:
        path = self.path
        path.rule = (
            PEAK if path.has_fallen_to(PROVEN) or (path.rule and path.peak < len(path.load) - 1) else ""
        )
        if path.rule and path.load[-1] <= self.settings.stop_fraction * max(path.load):
            return True
        if path.displacement[-1] > self.loading.largest_displacement:
            path.cause = "no peak"
        elif len(path.load) > self.settings.max_steps / self.settings.step_scale:
            path.cause = "too many steps"
        return bool(path.cause)


def follow_path(
    structure: Structure, solver: LinearSolver, loading: Loading, settings: Settings, observer: Observer
) -> Path:
    """Load the wall until its peak is proven. A path that stalls is tried again with shorter steps."""
    iterations = cutbacks = 0
    for shorter in (1.0, 0.6, 0.35):
        structure.forget()
        path = _Attempt(
            structure, solver, loading, replace(settings, step_scale=settings.step_scale * shorter), observer
        ).run()
        iterations, cutbacks = iterations + path.newton_iterations, cutbacks + path.cutbacks
        if path.cause != "no convergence":
            break
    return replace(path, newton_iterations=iterations, cutbacks=cutbacks)
