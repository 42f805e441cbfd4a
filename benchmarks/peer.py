"""The reference wall in OpenSeesPy, on wythe's own mesh with the joints tied."""

import time
from dataclasses import dataclass

import numpy as np
import openseespy.opensees as ops

from wythe.fem.geometry.mesh import Cells
from wythe.materials.contract import Array

POISSON = 0.19
SOLVERS = ("Mumps", "UmfPack", "SparseSYM")


@dataclass(frozen=True)
class WholeWall:
    seconds: float
    largest_load: float
    iterations: int
    ending: str


def _build(cells: Cells, solver: str) -> list[int]:
    """Clamp the foot, and shorten the wall by the load factor. Gives the foot's nodes."""
    height = cells.points[:, 2].max()
    for tag, point in enumerate(cells.points.tolist(), 1):
        ops.node(tag, *point)
    for tag, (nodes, unit) in enumerate(
        zip((cells.hexahedra + 1).tolist(), cells.unit.tolist(), strict=True), 1
    ):
        ops.element("stdBrick", tag, *nodes, unit + 1)
    foot = (np.flatnonzero(cells.points[:, 2] < 1e-6) + 1).tolist()
    for tag in foot:
        ops.fix(tag, 1, 1, 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for tag in (np.flatnonzero(cells.points[:, 2] > height - 1e-6) + 1).tolist():
        ops.sp(tag, 3, -1.0)
    ops.constraints("Penalty", 1e12, 1e12)
    ops.numberer("RCM")
    ops.system(solver)
    ops.algorithm("Newton")
    return foot


def _start() -> None:
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 3)


def newton_iteration_seconds(cells: Cells, strength: Array, modulus: Array, solver: str) -> float:
    """Drucker–Prager units. A step of three iterations less a step of one leaves out all set-up."""
    _start()
    alpha = 2.0 * np.sin(np.radians(12.0)) / (3.0 - np.sin(np.radians(12.0)))
    for tag, (f, e) in enumerate(zip(strength.tolist(), modulus.tolist(), strict=True), 1):
        bulk, shear, rho = e / (3 - 6 * POISSON), e / (2 + 2 * POISSON), alpha * np.sqrt(2 / 3)
        ops.nDMaterial(
            "DruckerPrager", tag, bulk, shear, (1 - alpha) * f, rho, rho, 0, 0, 0, 0, 0.02 * e, 1, 0
        )
    _build(cells, solver)
    ops.integrator("LoadControl", 0.8)
    ops.test("FixedNumIter", 1)
    ops.analysis("Static")
    seconds = []
    for iterations in (1, 1, 3):
        ops.test("FixedNumIter", iterations)
        start = time.process_time()
        if ops.analyze(1) != 0:
            raise RuntimeError(f"OpenSees failed with {solver}")
        seconds.append(time.process_time() - start)
    return (seconds[2] - seconds[1]) / 2.0


def _concrete(tag: int, f: float, e: float, size: float) -> None:
    """ASDConcrete3D with wythe's uniaxial curves as polygons, and no damage, so that it unloads alike."""
    peak, width = f / e, 5.0 * f / e * 29.6 / size
    x, z = np.array([0.0, 0.05, 0.2, 0.5, 1.0]), np.array([0.25, 0.5, 0.75, 1.0, 1.5, 2.5, 20.0])
    falling = np.where(z <= 1.0, 1.0 - 0.5 * z**2, 0.1 + 0.4 * np.exp(-2.5 * (z - 1.0)))
    stress = f * np.r_[0.0, 1 / 3 + 2 / 3 * np.sqrt(2 * x - x**2), falling]
    strain = np.r_[0.0, peak * x, peak + width * z] + stress / e
    tension = 0.11 * f * np.array([0.0, 1.0, 0.1, 0.1])
    stretch = np.array([0.0, 0.0, 1.8 * 0.13 / size, 1.0]) + tension / e
    curves = [
        "-Te",
        *stretch,
        "-Ts",
        *tension,
        "-Td",
        *0 * tension,
        "-Ce",
        *strain,
        "-Cs",
        *stress,
        "-Cd",
        *0 * stress,
    ]
    ops.nDMaterial("ASDConcrete3D", tag, e, POISSON, *curves)


def whole_wall(cells: Cells, strength: Array, modulus: Array, solver: str, most_seconds: float) -> WholeWall:
    """Shorten the wall until the load has fallen by 2 %, halving the steps that do not converge."""
    _start()
    size = float(np.cbrt(np.ptp(cells.points[cells.hexahedra[0]], axis=0).prod()))
    for tag, (f, e) in enumerate(zip(strength.tolist(), modulus.tolist(), strict=True), 1):
        _concrete(tag, f, e, size)
    foot = _build(cells, solver)
    ops.algorithm("KrylovNewton")
    ops.test("RelativeNormDispIncr", 2e-3, 40)
    ops.integrator("LoadControl", 0.8)
    ops.analysis("Static")
    start, step, largest, iterations = time.process_time(), 0.8, 0.0, 0
    ending = "stopped at the time limit"
    while time.process_time() - start < most_seconds:
        ops.integrator("LoadControl", step)
        converged = ops.analyze(1) == 0
        iterations += ops.testIter()
        if not converged:
            step /= 2.0
            if step < 0.005:
                ending = "no convergence"
                break
            continue
        ops.reactions()
        load = sum(ops.nodeReaction(tag, 3) for tag in foot)
        largest = max(largest, load)
        if load < 0.98 * largest:
            ending = "passed the peak"
            break
    return WholeWall(time.process_time() - start, largest, iterations, ending)
