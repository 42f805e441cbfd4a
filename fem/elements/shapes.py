"""Shape-function gradients of the eight-node solid at its 2 × 2 × 2 Gauss points."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from wythe.fem.geometry.mesh import CORNERS, Floats, Indices


@dataclass(frozen=True)
class Shapes:
    """Elements of equal shape share one entry, which keeps the gradients in the processor's cache."""

    of_element: Indices  # (elements,)
    gradients: Floats  # (shapes, 8 nodes, 3, 8 points)
    volumes: Floats  # (shapes, 8 points)


@cache
def reference_element() -> tuple[Floats, Floats, Floats]:
    """Values (nodes, points), gradients (nodes, 3, points) and weights on the unit cube.

    Nodes are in VTK's order, and point q is the one nearest to node q.
    """
    from skfem import ElementHex1
    from skfem.quadrature import get_quadrature

    element = ElementHex1()
    points, weights = get_quadrature(element.refdom, 3)

    def nearest(places: Floats) -> Indices:
        return np.linalg.norm(places[None] - CORNERS[:, None], axis=2).argmin(axis=1)

    order = nearest(points.T)
    values, gradients = zip(
        *(element.lbasis(points[:, order], node) for node in nearest(element.doflocs)), strict=True
    )
    return np.array(values), np.array(gradients), weights[order]


def shapes_of(corners: Floats) -> Shapes:
    """The shapes of elements with these corners (elements, 8, 3)."""
    relative = corners - corners[:, :1]
    keys = np.round(relative.reshape(len(corners), -1) * 1e6).astype(np.int64)
    if (keys == keys[0]).all():
        first, of_element = np.zeros(1, np.int64), np.zeros(len(keys), np.int64)
    else:
        _, first, of_element = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    _, local, weights = reference_element()
    jacobians = np.einsum("sai,ajq->sqij", relative[first], local)
    gradients = np.einsum("ajq,sqji->saiq", local, np.linalg.inv(jacobians))
    return Shapes(of_element.ravel(), np.ascontiguousarray(gradients), np.linalg.det(jacobians) * weights)
