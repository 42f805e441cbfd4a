"""The links of a wall with their material state."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from wythe.fem.elements.links import Links
from wythe.fem.geometry.mesh import BED, Floats
from wythe.materials.compiled import inlined, kernel
from wythe.materials.contract import DISSIPATION, Array, JointLaw, Properties

# G / E of masonry.
SHEAR_SHARE = 0.42


class Rows(NamedTuple):
    """A sparse matrix as kernels read it."""

    start: Array
    column: Array
    value: Array


def rows_of(matrix: sparse.csr_array) -> Rows:
    return Rows(matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data)


@inlined
def _gather(rows: Rows, row: int, v: Array) -> float:
    value = 0.0
    for k in range(rows.start[row], rows.start[row + 1]):
        value += rows.value[k] * v[rows.column[k]]
    return value


@kernel
def _add_product(rows: Rows, stiffness: Array, area: Array, extra: float, v: Array, force: Array) -> None:
    for p in range(len(area)):
        jump = (_gather(rows, 3 * p, v), _gather(rows, 3 * p + 1, v), _gather(rows, 3 * p + 2, v))
        for i in range(3):
            traction = (
                stiffness[p, i, 0] * jump[0] + stiffness[p, i, 1] * jump[1] + stiffness[p, i, 2] * jump[2]
            )
            carried = area[p] * (traction + extra * jump[i])
            for k in range(rows.start[3 * p + i], rows.start[3 * p + i + 1]):
                force[rows.column[k]] += rows.value[k] * carried


class Interfaces:
    def __init__(self, links: Links, law: JointLaw, length: float) -> None:
        """`length` is that of a solid whose stiffness, times the stiffening, is added to every link."""
        self.links, self.law, self._length = links, law, length
        self._rows, self._spread = rows_of(links.jump), links.jump.T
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
        self.jump = (self.links.jump @ u).reshape(-1, 3)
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
        force += self._spread @ (self.traction * self.links.points.area[:, None]).ravel()

    def steady(self, force: float) -> None:
        """Let the law stiffen the last trial's tangent against an out-of-balance force of this size."""
        if self.law.steady is not None:
            n = self.links.joints
            push = force / self.links.points.area[:n]
            self.law.steady(self.constants, self.jump[:n], self.committed, self.trial, push, self.tangent[:n])

    def add_product(self, v: Floats, stiffening: float, force: Floats) -> None:
        _add_product(
            self._rows, self.tangent, self.links.points.area, stiffening * self.solid_stiffness, v, force
        )

    def dissipation_growth(self) -> Floats:
        """Per joint point, from the committed to the trial state, N mm."""
        growth = self.trial[:, DISSIPATION] - self.committed[:, DISSIPATION]
        return growth * self.links.points.area[: self.links.joints]

    def commit(self) -> None:
        self.committed, self.trial = self.trial, self.committed
