"""One point under stress in one direction, against the curves as their papers print them."""

import numpy as np
import pytest
from scipy.integrate import trapezoid

from wythe.materials import cracking_cone_law, inlined
from wythe.materials.contract import CRACK_STRAIN, CRUSHING, DISSIPATION
from wythe.materials.lanes import larger, where

F, E, NU = 9.1, 5005.0, 0.19
F_T, G_F = 0.11 * F, 0.13 * 0.11 * F


def lourenco(plastic, peak, half):
    """Müller (2022), Eq. 5-5, over the strength."""
    x = np.clip(plastic / peak, 0.0, 1.0)
    rising = 1 / 3 + 2 / 3 * np.sqrt(2 * x - x**2)
    parabola = 1 - 0.5 * ((plastic - peak) / (half - peak)) ** 2
    tail = 0.1 + 0.4 * np.exp(2 * -0.5 / (half - peak) * (plastic - half) / 0.4)
    return np.select([plastic <= peak, plastic <= half], [rising, parabola], tail)


@pytest.mark.parametrize("k", [1.3, 2.0, 2.38])
def test_compression_follows_lourencos_curve(points, k):
    peak = (k - 1) * F / E
    plastic = peak * np.r_[np.linspace(0.01, 1, 25), np.linspace(1.2, 20, 60)]
    expected = F * np.r_[0.1, 0.33, lourenco(plastic, peak, 6 * peak)]
    point = points("drucker-prager", peak_strain_ratio=k)
    assert -point.triaxial(-expected / E - np.r_[0, 0, plastic]) == pytest.approx(expected, rel=1e-7)
    assert point.state[0, CRUSHING] == pytest.approx(20.0)
    assert point.state[0, CRACK_STRAIN] == 0.0


def test_compression_follows_the_parabola_and_its_plateau(points):
    x = np.linspace(0.02, 1.75, 60)
    point = points("parabola-rectangle")
    assert -point.triaxial(-x * 2 * F / E) == pytest.approx(F * np.where(x < 1, 2 * x - x**2, 1), rel=1e-7)
    assert -point.triaxial([-1.9 * 2 * F / E])[0] < 0.999 * F


@pytest.mark.parametrize("law", ["drucker-prager", "parabola-rectangle"])
def test_unloading_is_elastic_and_dissipates_nothing(points, law):
    point = points(law)
    (loaded,) = point.triaxial([-4 * F / E])
    state = point.state[0, [DISSIPATION, CRUSHING]]
    stress = point.commit(point.strain + 0.5 * F / E * np.array([-NU, -NU, 1, 0, 0, 0]))
    assert stress[0] == pytest.approx([0, 0, loaded + 0.5 * F, 0, 0, 0], abs=1e-8)
    assert point.state[0, [DISSIPATION, CRUSHING]] == pytest.approx(state, rel=1e-12)


@pytest.mark.parametrize(("law", "start"), [("drucker-prager", 2.0), ("parabola-rectangle", 3.5)])
@pytest.mark.parametrize("size", [10.0, 29.6, 100.0])
def test_crushing_takes_the_same_energy_in_any_element(points, law, start, size):
    """Over the residual stress, the parabola encloses 11/15 of f times its width, and the tail 4/25."""
    strain = F / E * (start + np.linspace(0, 6, 250) * 5 * 29.6 / size)
    stress = -points(law, size=size).triaxial(-strain)
    energy = size * trapezoid(stress - 0.1 * F, strain - stress / E)
    assert energy == pytest.approx((11 / 15 + 4 / 25) * F * 5 * F / E * 29.6, rel=1e-3)


@pytest.mark.parametrize("law", ["drucker-prager", "parabola-rectangle"])
@pytest.mark.parametrize("size", [10.0, 29.6, 100.0])
def test_a_crack_takes_its_fracture_energy_in_any_element(points, law, size):
    """Linear softening down to a tenth of f_t leaves out a hundredth of the triangle."""
    point = points(law, size=size)
    stress, width = [], []
    for strain in np.r_[np.linspace(0.1, 1.5, 29) * F_T / E, np.linspace(0.2, 2.2, 100) * G_F / F_T / size]:
        stress.append(point.triaxial([max(strain, point.strain[0, 2])])[0])
        width.append(point.state[0, CRACK_STRAIN] * size)
    width = np.array(width)
    cracked = width > 0
    expected = np.maximum(F_T * (1 - width * F_T / (2 * G_F)), 0.1 * F_T)
    assert np.array(stress)[cracked] == pytest.approx(expected[cracked], rel=1e-6)
    assert cracked.sum() > 80 and stress[-1] == pytest.approx(0.1 * F_T)


def test_the_dissipation_is_the_area_under_the_curve(points):
    point, strain = points("drucker-prager"), np.linspace(0, 8 * F / E, 500)
    stress = -point.triaxial(-strain)
    area = trapezoid(stress, strain) - stress[-1] ** 2 / (2 * E)
    assert point.state[0, DISSIPATION] == pytest.approx(area, rel=3e-3)


@pytest.mark.parametrize("slope", [0.04, 0.11])
@pytest.mark.parametrize("lateral", [0.0, 0.1, 0.2])
def test_lateral_compression_lowers_the_cracking_stress_linearly(points, lateral, slope):
    cutoff = F_T - slope * lateral * F
    point = points("drucker-prager", cutoff_slope=slope)
    stress = np.outer([0.999, 1.001] * 4, [cutoff, 0, 0]) - [0, 0, lateral * F]
    strain = ((1 + NU) * stress - NU * stress.sum(axis=1, keepdims=True)) / E
    point.commit(np.c_[strain, np.zeros((8, 3))])
    assert list(point.state[:2, CRACK_STRAIN] > 0) == [False, True]


@pytest.mark.parametrize("confinement", [1.0, 3.0])
def test_confinement_raises_the_strength_as_the_cone_says(points, confinement):
    sine = np.sin(np.radians(12.0))
    alpha = 2 * sine / (3 - sine)
    stress = points("drucker-prager").triaxial(np.linspace(0, -3 * F / E, 100), -confinement)
    assert -stress.min() == pytest.approx(F + confinement * (1 + 2 * alpha) / (1 - alpha), rel=1e-4)


@inlined
def linear_softening(drive, stiffness, strain, strength, shape):
    _, slope, end = shape
    reach = drive + stiffness * strain
    falling = (reach - strength) / (stiffness - slope)
    found = where(falling > end, (reach - strength + slope * end) / stiffness, falling)
    compliance = where(falling > end, 1.0 / stiffness, 1.0 / (stiffness - slope))
    return larger(found, strain), where(found > strain, compliance, 0.0)


@pytest.mark.slow
def test_the_triaxial_values_of_code_aster_ssnv168(points):
    """There √(3 J₂) + α I₁ = 2.57 − 200 min(p, 0.01), and our plastic strain is (1 − α) p."""
    alpha, modulus, poisson = 0.33, 5800.0, 0.3
    point = points(cracking_cone_law(linear_softening), modulus=modulus, poisson_ratio=poisson)
    point.constants[:, 2:7] = alpha, 2.57 / (1 - alpha), 1.0, 200 / (1 - alpha) ** 2, 0.01 * (1 - alpha)
    confined = -2.0 * (1 - 2 * poisson) / modulus
    point.commit(np.tile([confined] * 3 + [0.0] * 3, (8, 1)))
    stress = point.triaxial(confined + np.array([-0.00105, -0.0024, -0.0051, -0.00795]), -2.0)
    assert stress == pytest.approx([-8.090000, -8.197860, -6.894825, -5.805970], abs=1e-6)


@pytest.mark.parametrize(("law", "gain"), [("drucker-prager", 1.525), ("parabola-rectangle", 0.0)])
def test_confinement_strengthens_the_cone_but_not_the_parabola(points, law, gain):
    """The gain is (1 + 2α) / (1 − α), with α = 0.149 at 12°."""
    stress = points(law).triaxial(-np.linspace(0.2, 3.4, 161) * F / E, confinement=-0.1 * F)
    assert -stress.min() == pytest.approx(F * (1 + 0.1 * gain), rel=1e-3)
