"""The links of a wall with their material state."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from wythe.fem.elements.links import OUTSIDE, Links
from wythe.fem.geometry.mesh import BED, Floats
from wythe.materials.compiled import inlined, kernel
from wythe.materials.contract import DISSIPATION, Array, JointLaw, Properties

# G / E of masonry.
SHEAR_SHARE = 0.42
Vector = tuple[float, float, float]


class Rows(NamedTuple):
    """A sparse matrix as kernels read it."""

    start: Array
    column: Array
    value: Array


class Connections(NamedTuple):
    """The first links join two nodes, and need no sparse matrix. The rest end on a plate or the ground."""

    pairs: Array  # (pairs, 2) the first unknown of the node behind, and of the node before
    frame: Array
    area: Array
    rows: Rows


def rows_of(matrix: sparse.csr_array) -> Rows:
    return Rows(matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data)


@inlined
def _gather(rows: Rows, row: int, v: Array) -> float:
    value = 0.0
    for k in range(rows.start[row], rows.start[row + 1]):
        value += rows.value[k] * v[rows.column[k]]
    return value


@inlined
def _times(matrices: Array, p: int, v: Vector) -> Vector:
    return (
        matrices[p, 0, 0] * v[0] + matrices[p, 0, 1] * v[1] + matrices[p, 0, 2] * v[2],
        matrices[p, 1, 0] * v[0] + matrices[p, 1, 1] * v[1] + matrices[p, 1, 2] * v[2],
        matrices[p, 2, 0] * v[0] + matrices[p, 2, 1] * v[1] + matrices[p, 2, 2] * v[2],
    )


@inlined
def _jump_of_pair(links: Connections, p: int, u: Array) -> Vector:
    behind, before = links.pairs[p, 0], links.pairs[p, 1]
    gap = (u[before] - u[behind], u[before + 1] - u[behind + 1], u[before + 2] - u[behind + 2])
    return _times(links.frame, p, gap)


@inlined
def _jump_at_support(rows: Rows, p: int, u: Array) -> Vector:
    return _gather(rows, 3 * p, u), _gather(rows, 3 * p + 1, u), _gather(rows, 3 * p + 2, u)


@inlined
def _load_pair(links: Connections, p: int, traction: Vector, force: Array) -> None:
    frame, behind, before = links.frame, links.pairs[p, 0], links.pairs[p, 1]
    for axis in range(3):
        along = frame[p, 0, axis] * traction[0] + frame[p, 1, axis] * traction[1]
        carried = links.area[p] * (along + frame[p, 2, axis] * traction[2])
        force[before + axis] += carried
        force[behind + axis] -= carried


@inlined
def _load_support(links: Connections, p: int, traction: Vector, force: Array) -> None:
    rows = links.rows
    for i in range(3):
        for k in range(rows.start[3 * p + i], rows.start[3 * p + i + 1]):
            force[rows.column[k]] += rows.value[k] * links.area[p] * traction[i]


@inlined
def _answer(stiffness: Array, p: int, extra: float, jump: Vector) -> Vector:
    own = _times(stiffness, p, jump)
    return own[0] + extra * jump[0], own[1] + extra * jump[1], own[2] + extra * jump[2]


@kernel
def _find_jumps(links: Connections, u: Array, jump: Array) -> None:
    for p in range(len(links.pairs)):
        jump[p, 0], jump[p, 1], jump[p, 2] = _jump_of_pair(links, p, u)
    for p in range(len(links.pairs), len(jump)):
        jump[p, 0], jump[p, 1], jump[p, 2] = _jump_at_support(links.rows, p, u)


@kernel
def _add_forces(links: Connections, traction: Array, force: Array) -> None:
    for p in range(len(links.pairs)):
        _load_pair(links, p, (traction[p, 0], traction[p, 1], traction[p, 2]), force)
    for p in range(len(links.pairs), len(traction)):
        _load_support(links, p, (traction[p, 0], traction[p, 1], traction[p, 2]), force)


@kernel
def _add_product(links: Connections, stiffness: Array, extra: float, v: Array, force: Array) -> None:
    for p in range(len(links.pairs)):
        _load_pair(links, p, _answer(stiffness, p, extra, _jump_of_pair(links, p, v)), force)
    for p in range(len(links.pairs), len(stiffness)):
        _load_support(links, p, _answer(stiffness, p, extra, _jump_at_support(links.rows, p, v)), force)


class Interfaces:
    def __init__(self, links: Links, law: JointLaw, length: float) -> None:
        """`length` is that of a solid whose stiffness, times the stiffening, is added to every link."""
        self.links, self.law, self._length = links, law, length
        nodes = links.points.nodes
        pairs = (3 * nodes[(nodes != OUTSIDE).all(axis=1)]).astype(np.uint32)
        self._connections = Connections(pairs, links.points.frame, links.points.area, rows_of(links.jump))
        count = len(links.points.area)
        self.jump, self.traction = np.zeros((count, 3)), np.zeros((count, 3))
        self.tangent = np.zeros((count, 3, 3))
        self.committed, self.trial = (np.zeros((links.joints, law.states)) for _ in range(2))
        self.constants = np.zeros((links.joints, 0))
        self.solid_stiffness = self._stiffness = 0.0

    def assign(self, properties: Properties, modulus: float) -> None:
        """Take these properties per unit, and the wall's mean modulus."""
        joints = self.links.joints
        unit = self.links.points.unit[:joints]
        own = {
            name: value[unit] if np.ndim(value) else np.full(joints, value)
            for name, value in properties.items()
        }
        self._stiffness = modulus * float(np.mean(properties["stiffness_ratio"]))
        own["is_bed"] = is_bed = self.links.points.kind[:joints] == BED
        own["normal_stiffness"] = modulus * np.where(
            is_bed, own["stiffness_ratio"], own["head_stiffness_ratio"]
        )
        own["shear_stiffness"] = SHEAR_SHARE * own["normal_stiffness"]
        self.constants = self.law.constants(own)
        self.tangent[joints:] = self._stiffness * np.eye(3)
        self.solid_stiffness = modulus / self._length

    def add_forces(self, u: Floats, softening: float, force: Floats) -> None:
        n = self.links.joints
        _find_jumps(self._connections, u, self.jump)
        self.law.update(
            self.constants,
            self.jump[:n],
            self.committed,
            self.trial,
            self.traction[:n],
            self.tangent[:n],
            softening,
        )
        self.traction[n:] = self._stiffness * self.jump[n:]
        _add_forces(self._connections, self.traction, force)

    def steady(self, force: float) -> None:
        """Let the law stiffen the last trial's tangent against an out-of-balance force of this size."""
        if self.law.steady is not None:
            n = self.links.joints
            push = force / self.links.points.area[:n]
            self.law.steady(self.constants, self.jump[:n], self.committed, self.trial, push, self.tangent[:n])

    def add_product(self, v: Floats, stiffening: float, force: Floats) -> None:
        _add_product(self._connections, self.tangent, stiffening * self.solid_stiffness, v, force)

    def dissipation_growth(self) -> Floats:
        """Per joint point, from the committed to the trial state, N mm."""
        growth = self.trial[:, DISSIPATION] - self.committed[:, DISSIPATION]
        return growth * self.links.points.area[: self.links.joints]

    def commit(self) -> None:
        self.committed, self.trial = self.trial, self.committed
