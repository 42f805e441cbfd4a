"""GMRES with a two-grid preconditioner. The tangent may be indefinite and unsymmetric."""

import math
from collections.abc import Collection

import numpy as np
from scipy.linalg.blas import daxpy

from wythe.fem.geometry.mesh import Floats
from wythe.fem.solvers.bordered import MOST_ITERATIONS, Bordered
from wythe.fem.solvers.coarse_grid import coarse_grid
from wythe.fem.solvers.coarse_solve import CoarseSolve
from wythe.fem.solvers.smoother import Smoother
from wythe.fem.structure import Structure

# Shares of the elastic stiffness that the preconditioner adds to a tangent that has lost its own.
COARSE_FLOOR = 1e-3
SMOOTHER_FLOOR = 0.2
# A fresh coarse factor needs about so many iterations. It is kept until further ones have cost its own work.
USUAL_ITERATIONS = 2


class TwoGrid:
    def __init__(self, structure: Structure, tied: Collection[int]) -> None:
        self._structure = structure
        self._coarse = CoarseSolve(structure, coarse_grid(structure, tied))
        self._smoother = Smoother(structure)
        self._basis = np.zeros((MOST_ITERATIONS + 1, structure.unknowns))
        self._directions = np.zeros((MOST_ITERATIONS, structure.unknowns))
        self._floor = COARSE_FLOOR
        self._pattern: Floats | None = None
        self._under_load, self._loaded = np.zeros(0), np.zeros(0, np.int64)
        self.iterations = self.work = self._wasted = 0

    def start(self) -> None:
        self._coarse.take_elastic()
        self._smoother.take_elastic()
        self._pattern = None
        self._floor = COARSE_FLOOR

    def _refresh(self, pattern: Floats, stiffening: float) -> None:
        """The smoother follows every change of the joints. The factor waits until it has paid for itself."""
        structure, coarse = self._structure, self._coarse
        self.work += structure.unknowns // 5
        keep = pattern is self._pattern and self._wasted < coarse.work and not coarse.have_links_changed()
        self._smoother.update(SMOOTHER_FLOOR + stiffening, solids_too=not keep)
        if keep:
            return
        self._floor = max(COARSE_FLOOR, 0.5 * self._floor)
        while not coarse.factorise(self._floor + stiffening):
            self.work += coarse.work
            self._floor *= 4.0
            if self._floor > 100.0:
                raise np.linalg.LinAlgError("the wall is a mechanism")
        self.work += coarse.work
        self._wasted, self._loaded = 0, np.flatnonzero(pattern)
        self._pattern, self._under_load = pattern, self._cycle(pattern, stiffening)

    def _cycle(self, residual: Floats, stiffening: float) -> Floats:
        z = np.zeros(len(residual))
        self.work += self._coarse.entries // 250 + 500
        self._coarse.add_correction(residual, z)
        self._smoother.add_correction(residual - self._structure.tangent_product(z, stiffening), z)
        return z

    def solve(self, problem: Bordered, reduction: float, most: int = MOST_ITERATIONS) -> tuple[Floats, float]:
        """Every direction keeps the constraint, so GMRES has only the forces to balance."""
        f, stiffening = problem.pattern, problem.stiffening
        self._refresh(f, stiffening)
        under_load, loaded = self._under_load, self._loaded
        forces = f[loaded]
        gauge, gauged = (forces, loaded) if problem.gauge is None else (problem.gauge, slice(None))
        response = problem.by_displacement * (gauge @ under_load[gauged]) + problem.by_load
        dl = float(problem.gap / response)
        du, residual = dl * under_load, problem.residual
        if dl:
            residual = residual + dl * f - self._structure.tangent_product(du, stiffening)
        size = math.sqrt(residual @ residual)
        if size == 0.0:
            return du, dl
        basis, directions = self._basis, self._directions
        np.divide(residual, size, out=basis[0])
        hessenberg, loads = np.zeros((most + 1, most)), np.zeros(most)
        # The left null vector of the Hessenberg matrix gives the residual without a solve.
        null = np.ones(most + 1)
        work = self.work + self._structure.work
        for k in range(most):
            self.iterations += 1
            z = self._cycle(basis[k], stiffening)
            loads[k] = -problem.by_displacement * (gauge @ z[gauged]) / response
            directions[k] = daxpy(under_load, z, a=loads[k])
            w = self._structure.tangent_product(z, stiffening)
            w[loaded] -= loads[k] * forces
            hessenberg[: k + 1, k] = basis[: k + 1] @ w
            w -= hessenberg[: k + 1, k] @ basis[: k + 1]
            hessenberg[k + 1, k] = length = math.sqrt(w @ w)
            if not length > 0.0:
                break
            np.divide(w, length, out=basis[k + 1])
            null[k + 1] = -(null[: k + 1] @ hessenberg[: k + 1, k]) / length
            if reduction**2 * (null[: k + 2] @ null[: k + 2]) >= 1.0:
                break
        work = self.work + self._structure.work - work
        self._wasted += work * max(k + 1 - USUAL_ITERATIONS, 0) // (k + 1)
        weights = size * np.linalg.lstsq(hessenberg[: k + 2, : k + 1], np.eye(k + 2)[0])[0]
        return du + weights @ directions[: k + 1], dl + weights @ loads[: k + 1]
