"""Damped block Jacobi. A block is one direction of all the nodes at one point, so stiff joints do no harm."""

from typing import NamedTuple

import numpy as np

from wythe.fem.elements.solid_kernels import add_diagonal
from wythe.fem.geometry.mesh import Floats
from wythe.fem.structure import Structure
from wythe.materials.compiled import inlined, kernel
from wythe.materials.contract import Array

DAMPING = 0.6


class Blocks(NamedTuple):
    first_node: Array  # (blocks + 1,)
    first_entry: Array  # (blocks + 1,)
    entries: Array  # (entries, 3): each block row by row, for x, y and z


@kernel
def _add_links(
    slots: Array, frame: Array, stiffness: Array, area: Array, extra: float, entries: Array
) -> None:
    for p in range(len(area)):
        for axis in range(3):
            k = 0.0
            for i in range(3):
                k += area[p] * frame[p, i, axis] ** 2 * (max(stiffness[p, i, i], 0.0) + extra)
            entries[slots[p, 0], axis] += k
            entries[slots[p, 1], axis] += k
            entries[slots[p, 2], axis] -= k
            entries[slots[p, 3], axis] -= k


@inlined
def _eliminate(m: Array, row: int, pivot_row: int, k: int, n: int) -> None:
    x, y, z = m[row + k, 0], m[row + k, 1], m[row + k, 2]
    m[row + k, 0] = m[row + k, 1] = m[row + k, 2] = 0.0
    for j in range(n):
        m[row + j, 0] -= x * m[pivot_row + j, 0]
        m[row + j, 1] -= y * m[pivot_row + j, 1]
        m[row + j, 2] -= z * m[pivot_row + j, 2]


@kernel
def _invert(blocks: Blocks, diagonal: Array) -> None:
    """Add the solids' diagonal and invert in place, by Gauss–Jordan, the three directions side by side."""
    m = blocks.entries
    for block in range(len(blocks.first_node) - 1):
        node, at = blocks.first_node[block], blocks.first_entry[block]
        n = np.uint32(blocks.first_node[block + 1] - node)
        for k in range(n):
            row, dof = np.uint32(at + k * n), np.uint32(3 * (node + k))
            x = 1.0 / (m[row + k, 0] + diagonal[dof])
            y = 1.0 / (m[row + k, 1] + diagonal[dof + 1])
            z = 1.0 / (m[row + k, 2] + diagonal[dof + 2])
            m[row + k, 0] = m[row + k, 1] = m[row + k, 2] = 1.0
            for j in range(n):
                m[row + j, 0] *= x
                m[row + j, 1] *= y
                m[row + j, 2] *= z
            for i in range(n):
                if i != k:
                    _eliminate(m, np.uint32(at + i * n), row, k, n)


@kernel
def _sweep(blocks: Blocks, damping: float, residual: Array, correction: Array) -> None:
    m, at = blocks.entries, np.uint64(0)
    for block in range(len(blocks.first_node) - 1):
        first, end = np.uint32(blocks.first_node[block]), np.uint32(blocks.first_node[block + 1])
        for node in range(first, end):
            x = y = z = 0.0
            for other in range(first, end):
                x += m[at, 0] * residual[3 * other]
                y += m[at, 1] * residual[3 * other + 1]
                z += m[at, 2] * residual[3 * other + 2]
                at += np.uint64(1)
            correction[3 * node] += damping * x
            correction[3 * node + 1] += damping * y
            correction[3 * node + 2] += damping * z


class Smoother:
    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        _, block, size = np.unique(structure.mesh.node_point, return_inverse=True, return_counts=True)
        first_node, first_entry = np.r_[0, np.cumsum(size)], np.r_[0, np.cumsum(size**2)]
        # One spare entry takes what a link adds to a plate or the ground.
        self._blocks = Blocks(
            first_node.astype(np.uint32), first_entry.astype(np.uint32), np.zeros((first_entry[-1] + 1, 3))
        )
        nodes = structure.interfaces.links.points.nodes
        rows, columns = nodes[:, [0, 1, 0, 1]], nodes[:, [0, 1, 1, 0]]
        home = block[rows]
        slots = first_entry[home] + (rows - first_node[home]) * size[home] + columns - first_node[home]
        self._slots = np.where((rows >= 0) & (columns >= 0), slots, first_entry[-1]).astype(np.uint32)
        self._elastic = self._solids = np.zeros(0)

    def _diagonal(self) -> Floats:
        diagonal = np.zeros(self._structure.nodal_unknowns)
        add_diagonal(self._structure.solids.single, self._structure.solids.tangent, diagonal)
        return diagonal

    def take_elastic(self) -> None:
        """Call while the tangent is that of the unloaded wall."""
        self._elastic = self._diagonal()

    def update(self, stiffening: float, solids_too: bool) -> None:
        if solids_too:
            self._solids = np.maximum(self._diagonal(), 0.0) + stiffening * self._elastic
        interfaces, entries = self._structure.interfaces, self._blocks.entries
        points = interfaces.links.points
        entries[:] = 0.0
        _add_links(
            self._slots,
            points.frame,
            interfaces.tangent,
            points.area,
            stiffening * interfaces.solid_stiffness,
            entries,
        )
        _invert(self._blocks, self._solids)

    def add_correction(self, residual: Floats, correction: Floats) -> None:
        _sweep(self._blocks, DAMPING, residual, correction)
