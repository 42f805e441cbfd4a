"""The stiffness on the coarse grid, its banded Cholesky factor, and the correction that it gives."""

import numpy as np
from scipy.linalg.lapack import dpbtrf, dpbtrs

from wythe.fem.elements.interfaces import Rows, rows_of
from wythe.materials.lanes import load, store, total
from wythe.fem.elements.solid_kernels import Elements
from wythe.fem.elements.solids import aligned_zeros
from wythe.fem.geometry.mesh import Floats
from wythe.fem.solvers.coarse_grid import CoarseGrid
from wythe.fem.structure import Structure
from wythe.materials.compiled import kernel
from wythe.materials.contract import Array

# VOIGT[i][j] is the place of the tensor component ij.
VOIGT = ((0, 3, 5), (3, 1, 4), (5, 4, 2))


@kernel
def _pool_tangents(
    elements: Elements, tangent: Array, cell: Array, octant: Array, spread: Array, pooled: Array
) -> None:
    """Add tangent times volume, made symmetric, to the nearest Gauss point of the coarse cell."""
    for e in range(len(cell)):
        for q in range(8):
            store(spread, (q,), 0.0)
        for q in range(8):
            spread[q, octant[e, q]] = 0.5 * elements.volumes[elements.shape[e], q]
        for i in range(6):
            for j in range(i + 1):
                store(spread, (8,), load(tangent, (e, i, j)) + load(tangent, (e, j, i)))
                value = load(pooled, (cell[e], i, j))
                for q in range(8):
                    value += load(spread, (q,)) * spread[8, q]
                store(pooled, (cell[e], i, j), value)
                store(pooled, (cell[e], j, i), value)


@kernel
def _add_cells(cells: Elements, pooled: Array, stress: Array, band: Array) -> None:
    g = cells.gradients
    for c in range(len(cells.shape)):
        s = cells.shape[c]
        for b in range(8):
            for j in range(3):
                column = np.int64(cells.dofs[c, b]) + j
                for k in range(6):
                    value = load(g, (s, b, 0)) * load(pooled, (c, k, VOIGT[j][0]))
                    for m in range(1, 3):
                        value += load(g, (s, b, m)) * load(pooled, (c, k, VOIGT[j][m]))
                    store(stress, (k,), value)
                for a in range(8):
                    below = np.int64(cells.dofs[c, a]) - column
                    for i in range(max(0, -below), 3):
                        value = load(g, (s, a, 0)) * load(stress, (VOIGT[i][0],))
                        for m in range(1, 3):
                            value += load(g, (s, a, m)) * load(stress, (VOIGT[i][m],))
                        band[column, below + i] += total(value)


@kernel
def _add_links(jump: Rows, stiffness: Array, area: Array, extra: float, band: Array) -> None:
    """Only each link's own diagonal stiffness, and none of its softening: the factor must exist."""
    for p in range(len(area)):
        for i in range(3):
            k = area[p] * (max(stiffness[p, i, i], 0.0) + extra)
            end = jump.start[3 * p + i + 1]
            for a in range(jump.start[3 * p + i], end):
                for b in range(a, end):
                    band[jump.column[a], jump.column[b] - jump.column[a]] += k * jump.value[a] * jump.value[b]


@kernel
def _restrict(weights: Rows, fine: Array, coarse: Array) -> None:
    for node in range(len(weights.start) - 1):
        x, y, z = fine[3 * node], fine[3 * node + 1], fine[3 * node + 2]
        for k in range(weights.start[node], weights.start[node + 1]):
            dof, w = weights.column[k], weights.value[k]
            coarse[dof] += w * x
            coarse[dof + 1] += w * y
            coarse[dof + 2] += w * z


@kernel
def _add_interpolated(weights: Rows, coarse: Array, fine: Array) -> None:
    for node in range(len(weights.start) - 1):
        x = y = z = 0.0
        for k in range(weights.start[node], weights.start[node + 1]):
            dof, w = weights.column[k], weights.value[k]
            x, y, z = x + w * coarse[dof], y + w * coarse[dof + 1], z + w * coarse[dof + 2]
        fine[3 * node] += x
        fine[3 * node + 1] += y
        fine[3 * node + 2] += z


class CoarseSolve:
    def __init__(self, structure: Structure, grid: CoarseGrid) -> None:
        self._structure, self._grid = structure, grid
        shapes = grid.shapes
        self._cells = Elements(
            grid.cell_dofs.astype(np.uint32),
            shapes.of_element.astype(np.uint32),
            shapes.gradients,
            shapes.volumes,
        )
        self._cell, self._octant = grid.cell.astype(np.uint32), grid.octant.astype(np.uint8)
        self._weights, self._jump = rows_of(grid.interpolation), rows_of(grid.jump)
        self._band = np.zeros((grid.jump.shape[1], grid.bandwidth + 1))
        self.entries = self._band.size
        self._elastic = np.zeros(0)

    def take_elastic(self) -> None:
        """Pool the sample's elastic stiffness, a share of which keeps the factor positive."""
        solids, cell = self._structure.solids, self._grid.cell
        volume = solids.volumes.sum(axis=1) / 8.0
        lame, shear = (np.bincount(cell, volume * modulus)[:, None, None] for modulus in solids.elastic.T)
        trace = np.array([1.0, 1.0, 1.0, 0.0, 0.0, 0.0])
        self._elastic = (lame * np.outer(trace, trace) + shear * np.diag(1.0 + trace))[..., None]

    def factorise(self, stiffening: float) -> bool:
        """Factorise the last trial's tangent plus this share of the elastic stiffness, if that is positive."""
        solids, interfaces = self._structure.solids, self._structure.interfaces
        pooled = aligned_zeros((len(self._cells.shape), 6, 6, 8), np.float32)
        _pool_tangents(
            solids.single, solids.tangent, self._cell, self._octant, np.zeros((9, 8), np.float32), pooled
        )
        self._band[:] = 0.0
        _add_cells(self._cells, pooled + stiffening * self._elastic, np.zeros((6, 8)), self._band)
        extra = stiffening * interfaces.solid_stiffness
        _add_links(self._jump, interfaces.tangent, interfaces.links.points.area, extra, self._band)
        return dpbtrf(self._band.T, lower=1, overwrite_ab=1)[1] == 0

    def add_correction(self, residual: Floats, correction: Floats) -> None:
        plates, nodal = self._grid.plate_dofs, self._structure.nodal_unknowns
        coarse = np.zeros(len(self._band))
        _restrict(self._weights, residual, coarse)
        coarse[plates] = residual[nodal:]
        coarse = dpbtrs(self._band.T, coarse, lower=1, overwrite_b=1)[0]
        _add_interpolated(self._weights, coarse, correction)
        correction[nodal:] += coarse[plates]
