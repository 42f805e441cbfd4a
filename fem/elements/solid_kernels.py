"""Loops over the solid elements. A vector holds x, y, z of node 0, then of node 1, and so on.

In second order the vertical strain gains ½ v′² + v₀′ v′, where v′ is the out-of-plane slope and v₀′ that of
the initial bow. The array `lean` (elements, 3, 8) holds v₀′, v₀′ + v′ and σ_zz; it is empty in first order.
"""

from typing import Any, NamedTuple

from wythe.materials.compiled import inlined, kernel
from wythe.materials.contract import Array
from wythe.materials.lanes import Lanes, load, load_six, store, total

BOW, SLOPE, AXIAL = 0, 1, 2
Six = tuple[Lanes, Lanes, Lanes, Lanes, Lanes, Lanes]


class Elements(NamedTuple):
    dofs: Array  # (elements, 8) the first of each node's three unknowns; unsigned, to skip index wrapping
    shape: Array  # (elements,)
    gradients: Array  # (shapes, 8, 3, 8)
    volumes: Array  # (shapes, 8)
    across: Array  # (shapes, 8, 8) the gradient along y, as γ_yz takes it: see `shapes.unlocked`


@inlined
def gradient(elements: Elements, e: int, a: int) -> tuple[Lanes, Lanes, Lanes]:
    shape, g = elements.shape[e], elements.gradients
    return load(g, (shape, a, 0)), load(g, (shape, a, 1)), load(g, (shape, a, 2))


@inlined
def _strain(elements: Elements, e: int, u: Array) -> tuple[Six, Lanes]:
    """The linear strain and the out-of-plane slope."""
    first = elements.dofs[e, 0]
    xx = yy = zz = xy = yz = xz = slope = gradient(elements, e, 0)[0] * 0.0
    for a in range(1, 8):
        # Relative to one corner, so that single precision loses nothing to rigid motion.
        dof = elements.dofs[e, a]
        ux, uy, uz = u[dof] - u[first], u[dof + 1] - u[first + 1], u[dof + 2] - u[first + 2]
        gx, gy, gz = gradient(elements, e, a)
        xx += gx * ux
        yy += gy * uy
        zz += gz * uz
        xy = xy + gy * ux + gx * uy
        xz = xz + gz * ux + gx * uz
        yz += load(elements.across, (elements.shape[e], a)) * uz
        slope += gz * uy
    return (xx, yy, zz, xy, yz + slope, xz), slope


@inlined
def _add_forces(elements: Elements, e: int, stress: Six, sway: Lanes, force: Array) -> float:
    """Add the element's nodal forces, and give the sum of their squares. `sway` is σ_zz times the slope."""
    volume = load(elements.volumes, (elements.shape[e],))
    xx, yy, zz = volume * stress[0], volume * stress[1], volume * stress[2]
    xy, yz, xz = volume * stress[3], volume * stress[4], volume * stress[5]
    leaning = yz + volume * sway
    sum_x = sum_y = sum_z = squares = 0.0
    for a in range(1, 8):
        gx, gy, gz = gradient(elements, e, a)
        fx = total(gx * xx + gy * xy + gz * xz)
        fy = total(gx * xy + gy * yy + gz * leaning)
        fz = total(gx * xz + load(elements.across, (elements.shape[e], a)) * yz + gz * zz)
        dof = elements.dofs[e, a]
        force[dof] += fx
        force[dof + 1] += fy
        force[dof + 2] += fz
        sum_x, sum_y, sum_z = sum_x + fx, sum_y + fy, sum_z + fz
        squares += fx * fx + fy * fy + fz * fz
    # The first corner balances the others exactly, whatever the rounding.
    dof = elements.dofs[e, 0]
    force[dof] -= sum_x
    force[dof + 1] -= sum_y
    force[dof + 2] -= sum_z
    return squares


@kernel
def strains(elements: Elements, u: Array, lean: Array, strain: Array) -> None:
    for e in range(len(elements.shape)):
        linear, slope = _strain(elements, e, u)
        for i in range(6):
            store(strain, (e, i), linear[i])
        if len(lean):
            bow = load(lean, (e, BOW))
            store(strain, (e, 2), linear[2] + slope * (0.5 * slope + bow))
            store(lean, (e, SLOPE), slope + bow)


@kernel
def add_internal_forces(elements: Elements, stress: Array, lean: Array, force: Array) -> float:
    """Gives the sum of the squared element forces, the yardstick for the residual."""
    squares = 0.0
    for e in range(len(elements.shape)):
        at_points = load_six(stress, e, 0)
        sway = at_points[2] * 0.0
        if len(lean):
            sway = at_points[2] * load(lean, (e, SLOPE))
            store(lean, (e, AXIAL), at_points[2])
        squares += _add_forces(elements, e, at_points, sway, force)
    return squares


@inlined
def _row_times(tangent: Array, e: int, i: int, strain: Six) -> Lanes:
    row = load(tangent, (e, i, 0)) * strain[0]
    for j in range(1, 6):
        row += load(tangent, (e, i, j)) * strain[j]
    return row


@inlined
def _stress_change(tangent: Array, e: int, d: Six, lame: Any, shear: Any) -> Six:
    """The tangent's answer, plus that of an isotropic stiffness."""
    pressure = (d[0] + d[1] + d[2]) * lame
    return (
        _row_times(tangent, e, 0, d) + d[0] * (2.0 * shear) + pressure,
        _row_times(tangent, e, 1, d) + d[1] * (2.0 * shear) + pressure,
        _row_times(tangent, e, 2, d) + d[2] * (2.0 * shear) + pressure,
        _row_times(tangent, e, 3, d) + d[3] * shear,
        _row_times(tangent, e, 4, d) + d[4] * shear,
        _row_times(tangent, e, 5, d) + d[5] * shear,
    )


@kernel
def add_tangent_product(
    elements: Elements, tangent: Array, lean: Array, elastic: Array, stiffening: float, v: Array, force: Array
) -> None:
    """force += (K + stiffening · K_elastic) v, with no matrix assembled. `elastic` holds Lamé's constants."""
    for e in range(len(elements.shape)):
        d, turn = _strain(elements, e, v)
        lame, shear = stiffening * elastic[e, 0], stiffening * elastic[e, 1]
        if len(lean):
            slope = load(lean, (e, SLOPE))
            stress = _stress_change(
                tangent, e, (d[0], d[1], d[2] + turn * slope, d[3], d[4], d[5]), lame, shear
            )
            sway = stress[2] * slope + turn * load(lean, (e, AXIAL))
        else:
            stress = _stress_change(tangent, e, d, lame, shear)
            sway = turn * 0.0
        _add_forces(elements, e, stress, sway, force)


@inlined
def _diagonal_term(
    tangent: Array, e: int, rows: tuple[int, int, int], g: tuple[Lanes, Lanes, Lanes]
) -> Lanes:
    term = g[0] * 0.0
    for i in range(3):
        row = load(tangent, (e, rows[i], rows[0])) * g[0] + load(tangent, (e, rows[i], rows[1])) * g[1]
        term += g[i] * (row + load(tangent, (e, rows[i], rows[2])) * g[2])
    return term


@kernel
def add_diagonal(elements: Elements, tangent: Array, diagonal: Array) -> None:
    """The diagonal of the material stiffness."""
    for e in range(len(elements.shape)):
        volume = load(elements.volumes, (elements.shape[e],))
        for a in range(8):
            g, dof = gradient(elements, e, a), elements.dofs[e, a]
            diagonal[dof] += total(volume * _diagonal_term(tangent, e, (0, 3, 5), g))
            diagonal[dof + 1] += total(volume * _diagonal_term(tangent, e, (3, 1, 4), g))
            diagonal[dof + 2] += total(volume * _diagonal_term(tangent, e, (5, 4, 2), g))
