"""The laws of the expanded units: elasticity, the cone and cracks, put together point by point."""

from collections.abc import Callable
from typing import Any

import numpy as np

from wythe.materials.compiled import compiled, inlined, kernel
from wythe.materials.cone import Cone, ConeReturn, cone_return, with_softening
from wythe.materials.contract import CRACK_STRAIN, CRUSHING, DISSIPATION, Array, Properties, UnitLaw
from wythe.materials.cracking import Crack, CrackReturn, crack_return, tension_limit
from wythe.materials.curves import lourenco, parabola_rectangle
from wythe.materials.lanes import Lanes, anywhere, double, load, load_six, single, store, where
from wythe.materials.tensors import Matrix, Tensor, Vector, all_below, combine, dyad, principal, split

LOSS = 3
INELASTIC = 4  # six rows: plastic and crack strain together
STATES = 10
IDENTITY = (1.0, 1.0, 1.0, 0.0, 0.0, 0.0)
# The element size for which Müller (2022, Eq. 5-8) calibrated the softening ratio, mm.
CALIBRATED_SIZE = 29.6


def elastic_moduli(properties: Properties) -> tuple[Array, Array]:
    """Bulk and shear modulus."""
    modulus, poisson = properties["modulus"], properties["poisson_ratio"]
    return modulus / (3.0 * (1.0 - 2.0 * poisson)), modulus / (2.0 * (1.0 + poisson))


def cone_constants(properties: Properties, size: Array) -> Array:
    """Per element: K, G, α, f, the curve's shape (peak, softening width, end of a plateau), f_t, h/(2 G_f)."""
    strength, modulus = properties["strength"], properties["modulus"]
    sine = np.sin(np.radians(properties["friction_angle"]))
    elastic = strength / modulus
    peak = (properties["peak_strain_ratio"] - 1.0) * elastic
    ultimate = properties["ultimate_strain_ratio"] * (peak + elastic) - elastic
    tension = properties["tensile_ratio"] * strength
    # Both softenings keep their energy, unless the element is so large that it would snap back by itself.
    width = np.maximum((properties["softening_ratio"] - 1.0) * peak * CALIBRATED_SIZE / size, 1.1 * elastic)
    brittleness = np.minimum(
        size / (2.0 * properties["crack_energy_ratio"] * tension), 0.5 * modulus / tension**2
    )
    columns = (*elastic_moduli(properties), 2.0 * sine / (3.0 - sine), strength, peak, width, ultimate)
    return np.column_stack(np.broadcast_arrays(*columns, tension, brittleness))


@inlined
def _trial_stress(cone: Cone, strain: Tensor, inelastic: Tensor) -> Tensor:
    xx, yy, zz, xy, yz, xz = combine((1.0, -1.0, 0.0), strain, inelastic, strain)
    pressure, twice = (cone.bulk - 2.0 * cone.shear / 3.0) * (xx + yy + zz), 2.0 * cone.shear
    return (
        pressure + twice * xx,
        pressure + twice * yy,
        pressure + twice * zz,
        cone.shear * xy,
        cone.shear * yz,
        cone.shear * xz,
    )


@inlined
def _store_stress(
    cone: Cone, trial: Tensor, found: Tensor, old: Array, new: Array, stress: Array, e: int
) -> None:
    """Keep the stress, the inelastic strain that explains it, and the work done on that strain."""
    relief = trial[0] + trial[1] + trial[2] - found[0] - found[1] - found[2]
    per_shear = 1.0 / cone.shear
    swelling = relief * (1.0 / (9.0 * cone.bulk) - per_shear / 6.0)
    work = load(old, (e, DISSIPATION))
    for i in range(6):
        flow = (trial[i] - found[i]) * per_shear
        if i < 3:
            flow = 0.5 * flow + swelling
        store(stress, (e, i), found[i])
        store(new, (e, INELASTIC + i), load(old, (e, INELASTIC + i)) + flow)
        work += found[i] * flow
    store(new, (e, DISSIPATION), work)


@inlined
def _store_cone_tangent(cone: Cone, back: ConeReturn, s: Tensor, tangent: Array, e: int) -> None:
    shear, a, b, c = single(cone.shear * back.shrink), single(back.a), single(back.b), single(back.c)
    for i in range(6):
        with_one, with_s = b * s[i], c * s[i]
        if i < 3:
            with_one, with_s = with_one + a - 2.0 / 3.0 * shear, with_s + b
        for j in range(3):
            store(tangent, (e, i, j), with_s * s[j] + with_one)
            store(tangent, (e, i, j + 3), with_s * s[j + 3])
        store(tangent, (e, i, i), load(tangent, (e, i, i)) + shear * (2.0 if i < 3 else 1.0))


@inlined
def _spin_stiffness(cone: Cone, gap: Lanes, stress_gap: Lanes, if_equal: Lanes) -> Lanes:
    """Four times the shear stiffness that keeps stress and strain coaxial."""
    return single(where(gap > 1e-5 * cone.strength, 4.0 * cone.shear * stress_gap / gap, 2.0 * if_equal))


@inlined
def _singles(a: Vector) -> Vector:
    return single(a[0]), single(a[1]), single(a[2])


@inlined
def _store_crack_tangent(
    cone: Cone, trial: Vector, axes: Matrix, back: CrackReturn, tangent: Array, e: int
) -> None:
    n0, n1, n2 = _singles(axes[0]), _singles(axes[1]), _singles(axes[2])
    m0, m1, m2 = dyad(n0, n0), dyad(n1, n1), dyad(n2, n2)
    w0, w1, w2 = dyad(n0, n1), dyad(n1, n2), dyad(n0, n2)
    c, s = back.tangent, back.stress
    r0, r1 = combine(_singles(c[0]), m0, m1, m2), combine(_singles(c[1]), m0, m1, m2)
    r2 = combine(_singles(c[2]), m0, m1, m2)
    g0 = _spin_stiffness(cone, trial[0] - trial[1], s[0] - s[1], c[0][0] - c[1][0])
    g1 = _spin_stiffness(cone, trial[1] - trial[2], s[1] - s[2], c[1][1] - c[2][1])
    g2 = _spin_stiffness(cone, trial[0] - trial[2], s[0] - s[2], c[0][0] - c[2][0])
    for i in range(6):
        normal = combine((m0[i], m1[i], m2[i]), r0, r1, r2)
        spin = combine((g0 * w0[i], g1 * w1[i], g2 * w2[i]), w0, w1, w2)
        for j in range(6):
            store(tangent, (e, i, j), normal[j] + spin[j])


def cracking_cone(curve: Callable[..., tuple[Lanes, Lanes]]) -> Any:
    """The `update` of a unit law with this compression curve. Its constants are `cone_constants`."""
    to_cone = cone_return(curve)
    to_cracks = crack_return(to_cone)

    @compiled
    def update(
        constants: Array,
        strain: Array,
        old: Array,
        new: Array,
        stress: Array,
        tangent: Array,
        softening: float,
    ) -> None:
        for e in range(len(strain)):
            shape = (constants[e, 4], constants[e, 5], constants[e, 6])
            cone = Cone(constants[e, 0], constants[e, 1], constants[e, 2], constants[e, 3], shape)
            crack = Crack(constants[e, 7], constants[e, 8], load(old, (e, LOSS)))
            plastic_strain = load(old, (e, CRUSHING)) * shape[0]
            trial = _trial_stress(cone, load_six(strain, e, 0), load_six(old, e, INELASTIC))
            mean, s, mises = split(trial)
            back = to_cone(cone, mean, mises, plastic_strain)
            found = combine((back.shrink, back.mean, 0.0), s, IDENTITY, IDENTITY)
            opening, loss, reached = double(0.0), crack.loss, back.plastic_strain
            # A bound on the lateral stress spares uncracked elements the eigen-decomposition.
            lateral = back.mean - 2.0 / 3.0 * back.shrink * mises
            if anywhere(~all_below(found, tension_limit(cone, crack, lateral, opening).stress)):
                values, n = principal(trial)
                cracked = to_cracks(cone, crack, values, plastic_strain, back, softening)
                opening, loss, reached = cracked.opening, cracked.loss, cracked.plastic_strain
                found = combine(cracked.stress, dyad(n[0], n[0]), dyad(n[1], n[1]), dyad(n[2], n[2]))
                _store_crack_tangent(cone, values, n, cracked, tangent, e)
            else:
                _store_cone_tangent(cone, with_softening(cone, back, softening), s, tangent, e)
            _store_stress(cone, trial, found, old, new, stress, e)
            store(
                new, (e, CRUSHING), load(old, (e, CRUSHING)) + (reached - plastic_strain) * (1.0 / shape[0])
            )
            store(new, (e, CRACK_STRAIN), load(old, (e, CRACK_STRAIN)) + opening)
            store(new, (e, LOSS), loss)

    return update


_lourenco = cracking_cone(lourenco)
_parabola_rectangle = cracking_cone(parabola_rectangle)


@kernel
def _update_lourenco(
    constants: Array, strain: Array, old: Array, new: Array, stress: Array, tangent: Array, softening: float
) -> None:
    _lourenco(constants, strain, old, new, stress, tangent, softening)


@kernel
def _update_parabola(
    constants: Array, strain: Array, old: Array, new: Array, stress: Array, tangent: Array, softening: float
) -> None:
    _parabola_rectangle(constants, strain, old, new, stress, tangent, softening)


def _elastic_constants(properties: Properties, size: Array) -> Array:
    return np.column_stack(elastic_moduli(properties))


def _update_elastic(
    constants: Array, strain: Array, old: Array, new: Array, stress: Array, tangent: Array, softening: float
) -> None:
    trace = np.array([1.0, 1.0, 1.0, 0.0, 0.0, 0.0])
    volumetric = np.outer(trace, trace)
    deviatoric = np.diag(1.0 + trace) - 2.0 / 3.0 * volumetric
    stiffness = constants[:, 0, None, None] * volumetric + constants[:, 1, None, None] * deviatoric
    np.matmul(stiffness, strain, out=stress)
    tangent[:] = stiffness[..., None]
    new[:] = old


UNIT_LAWS = {
    "drucker-prager": UnitLaw(STATES, cone_constants, _update_lourenco),
    "parabola-rectangle": UnitLaw(STATES, cone_constants, _update_parabola),
    "elastic": UnitLaw(CRACK_STRAIN + 1, _elastic_constants, _update_elastic),
}


def cracking_cone_law(curve: Callable[..., tuple[Lanes, Lanes]]) -> UnitLaw:
    """The default law with another compression curve; `wythe.materials.curves` says what a curve is."""
    return UnitLaw(STATES, cone_constants, cracking_cone(curve))
