"""Rotating smeared cracks with the linear tension cut-off, in series with the cone.

No principal stress may exceed c (1 − ω), where c = f_t (1 + σ₃/f_c) is the cut-off under the lateral
compression σ₃. The loss ω grows by c h dε_cr / (2 G_f): linear softening that dissipates G_f in a band of
width h, whatever the stress at which the crack formed. A tenth of f_t always remains (Müller 2022, 5.2.3).
"""

import math
from typing import Any, NamedTuple

from wythe.materials.compiled import inlined, routine
from wythe.materials.cone import Cone, ConeReturn, principal_tangent, with_softening
from wythe.materials.lanes import Lanes, anywhere, double, larger, smaller, sqrt, where
from wythe.materials.tensors import Matrix, Vector, blend, dot, either, inverse, row_times, scaled

RESIDUAL_TENSION = 0.1
ONES = (1.0, 1.0, 1.0)
PLAIN_ITERATIONS = 8
MOST_ITERATIONS = 60


class Crack(NamedTuple):
    strength: float
    brittleness: float  # h / (2 G_f)
    loss: Lanes  # ω at the start of the step


class Limit(NamedTuple):
    """The tension that a crack carries, and its slopes."""

    stress: Lanes
    by_lateral: Lanes
    by_opening: Lanes
    loss: Lanes


class CrackReturn(NamedTuple):
    stress: Vector
    tangent: Matrix
    plastic_strain: Lanes
    opening: Lanes  # growth of the crack strains, summed
    loss: Lanes


@inlined
def tension_limit(cone: Cone, crack: Crack, lateral: Lanes, opening: Lanes) -> Limit:
    ratio, least = crack.strength / cone.strength, RESIDUAL_TENSION * crack.strength
    cutoff = larger(crack.strength + ratio * smaller(lateral, 0.0), 0.0)
    growth = cutoff * opening * crack.brittleness
    loss = smaller(crack.loss + growth, 1.0)
    stress = cutoff * (1.0 - loss)
    return Limit(
        larger(stress, least),
        where((stress > least) & (lateral < 0.0), (1.0 - loss - growth) * ratio, 0.0),
        where(stress > least, cutoff * cutoff * -crack.brittleness, 0.0),
        loss,
    )


@routine
def _widest_opening(cone: Cone, crack: Crack, trial: Vector) -> Vector:
    """The crack strains if nothing yielded and the cracks had lost all that they can."""
    lame, twice = cone.bulk - 2.0 * cone.shear / 3.0, 2.0 * cone.shear
    over = blend(1.0, trial, -RESIDUAL_TENSION * crack.strength, ONES)
    total = larger(over[0] / (lame + twice), (over[0] + over[1]) / (2.0 * lame + twice))
    total = larger(total, dot(over, ONES) / (3.0 * lame + twice))
    return _not_negative(blend(1.0 / twice, over, larger(total, 0.0) * (-lame / twice), ONES))


@inlined
def _not_negative(k: Vector) -> Vector:
    return larger(k[0], 0.0), larger(k[1], 0.0), larger(k[2], 0.0)


@inlined
def _residual(cone: Cone, limit: Limit, stress: Vector, k: Vector) -> Vector:
    """An open crack carries the limit; a closed one has no strain."""
    over, closing = blend(1.0, stress, -limit.stress, ONES), scaled(-2.0 * cone.shear, k)
    return larger(over[0], closing[0]), larger(over[1], closing[1]), larger(over[2], closing[2])


@inlined
def _crack_row(
    cone: Cone,
    limit: Limit,
    softening: float,
    stress: Lanes,
    strain: Lanes,
    own: Vector,
    lateral: Vector,
    axis: Vector,
) -> tuple[Vector, Vector]:
    """The slopes of one crack's residual: falling over the crack strains, rising over the total strains."""
    is_open = stress - limit.stress > strain * (-2.0 * cone.shear)
    by_strain = either(is_open, blend(1.0, own, -limit.by_lateral, lateral), (0.0, 0.0, 0.0))
    by_crack = blend(1.0, by_strain, softening * limit.by_opening, ONES)
    return either(is_open, by_crack, scaled(2.0 * cone.shear, axis)), by_strain


@inlined
def _in_series(c: Matrix, flexibility: Matrix, by_strain: Matrix) -> Matrix:
    """The cone's tangent less what the open cracks take of each strain."""
    f = flexibility
    gain = row_times(f[0], by_strain), row_times(f[1], by_strain), row_times(f[2], by_strain)
    return (
        blend(1.0, c[0], -1.0, row_times(c[0], gain)),
        blend(1.0, c[1], -1.0, row_times(c[1], gain)),
        blend(1.0, c[2], -1.0, row_times(c[2], gain)),
    )


def crack_return(to_cone: Any) -> Any:
    """Semi-smooth Newton on the three crack strains, with the cone's return inside."""

    @inlined
    def to_cracks(
        cone: Cone, crack: Crack, trial: Vector, plastic_strain: Lanes, closed: ConeReturn, softening: float
    ) -> CrackReturn:
        """`closed` is the cone's return with no crack open."""
        twice = 2.0 * cone.shear
        trial_mean = dot(trial, ONES) * (1.0 / 3.0)
        trial_deviator = blend(1.0, trial, -trial_mean, ONES)
        tolerance = 1e-8 * cone.strength + 1e-13 * abs(trial[0])
        k, s, back = (double(0.0), double(0.0), double(0.0)), trial_deviator, closed
        # From closed cracks, much tension would crush the cone and lead Newton astray.
        restart = trial[0] > larger(-0.5 * trial[2], 2.0 * crack.strength)
        iteration = 0
        while True:
            opening = dot(k, ONES)
            stress = blend(back.shrink, s, back.mean, ONES)
            limit = tension_limit(cone, crack, stress[2], opening)
            r = _residual(cone, limit, stress, k)
            unsettled = ~(abs(r[0]) + abs(r[1]) + abs(r[2]) < tolerance)
            done = iteration == MOST_ITERATIONS or not anywhere(unsettled)
            share = softening if done else 1.0
            c = principal_tangent(cone, with_softening(cone, back, share), s)
            a0, m0 = _crack_row(cone, limit, share, stress[0], k[0], c[0], c[2], (1.0, 0.0, 0.0))
            a1, m1 = _crack_row(cone, limit, share, stress[1], k[1], c[1], c[2], (0.0, 1.0, 0.0))
            a2, m2 = _crack_row(cone, limit, share, stress[2], k[2], c[2], c[2], (0.0, 0.0, 1.0))
            flexibility = inverse((a0, a1, a2))
            if done:
                tangent = _in_series(c, flexibility, (m0, m1, m2))
                stress = (where(unsettled, math.nan, stress[0]), stress[1], stress[2])
                return CrackReturn(stress, tangent, back.plastic_strain, opening, limit.loss)
            iteration += 1
            step = (dot(flexibility[0], r), dot(flexibility[1], r), dot(flexibility[2], r))
            # Where Newton cycles between branches, it starts again from wide open cracks with half steps.
            length = 0.5 if iteration > PLAIN_ITERATIONS and iteration % 8 < 6 else 1.0
            k = either(unsettled, _not_negative(blend(1.0, k, length, step)), k)
            if iteration == PLAIN_ITERATIONS:
                k = either(unsettled, _widest_opening(cone, crack, trial), k)
            elif iteration == 1 and anywhere(restart):
                k = either(restart, _widest_opening(cone, crack, trial), k)
            opening = dot(k, ONES)
            s = blend(1.0, blend(1.0, trial_deviator, -twice, k), opening * (twice / 3.0), ONES)
            back = to_cone(cone, trial_mean - cone.bulk * opening, sqrt(1.5 * dot(s, s)), plastic_strain)

    return to_cracks
