"""Capacity models and code checks against equilibrium solved numerically and Brehm's (2011) tables."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from wythe.inputs import InputError
from wythe.reliability.shear import Masonry, Wall, design_capacity, preset, shear_capacity
from wythe.reliability.shear.capacity import MODELS
from wythe.reliability.shear.codes import CODES, greatest_dead_load
from wythe.reliability.shear.resistance import cracked_diagonal_tension

MASONRY = Masonry("CS", 10.0, 0.8, 0.3, bond_strength=0.2, unit_length=400, unit_height=250, overlap=100)
quick = settings(max_examples=40, derandomize=True, deadline=None, database=None)


def designed(material, code, slenderness, dead_load, **changes):
    masonry = replace(preset(material).design_masonry(code), **changes)
    return design_capacity(Wall(slenderness), masonry, dead_load, code)


@quick
@given(slenderness=st.floats(0.2, 4), n=st.floats(0.01, 0.9), spread=st.sampled_from([1.0, 1.5]))
def test_mann_mueller_solves_equilibrium_on_the_compressed_length(slenderness, n, spread):
    result = shear_capacity(Wall(slenderness), MASONRY, n, "mann-mueller" + "-linear" * (spread > 1))
    strengths = {
        "sliding": lambda stress: (0.3 + 0.6 * stress) / (1 + 0.6 * 2 * 250 / 400),
        "diagonal_tension": lambda stress: 0.8 / 2.3 * math.sqrt(1 + stress / 0.8),
        "crushing": lambda stress: (10 - stress) * 100 / 250,
        "unit_overturning": lambda stress: (0.2 + stress) * 400 / 500,
    }
    tipping = n / (2 * slenderness) * (1 - 1e-12)
    for mode, strength in strengths.items():

        def reserve(v, strength=strength):
            share = min(1, spread * (1 - 2 * slenderness * v / n))
            return share * strength(10 * n / share) / 10 / result.shape_factor - v

        if reserve(tipping) < 0:
            assert result.modes[mode] == pytest.approx(brentq(reserve, 0, tipping, xtol=1e-14), rel=1e-7)
        else:
            assert result.modes[mode] >= tipping


@pytest.mark.parametrize("model", ["kranzler", "national-annex"])
def test_a_wall_in_kilonewtons_rocks_on_its_stress_block(model):
    wall = Wall.of_size(1250, 2500, 175)
    result = shear_capacity(wall, replace(MASONRY, overlap=200), 100 / wall.squash_load(10), model)
    toe = 100e3 / (175 * 10)
    assert result.governing_mode == "flexure"
    assert result.force == pytest.approx(100 * (1250 - toe) / 2 / 2500)


@pytest.mark.parametrize("n", [0.2, 0.7])
def test_elastic_flexure_brings_the_edge_to_the_strength(n):
    e = 2 * shear_capacity(Wall(2), MASONRY, n, "mann-mueller-linear").modes["flexure"] / n
    assert (n * (1 + 6 * e) if e < 1 / 6 else 2 * n / (3 * (0.5 - e))) == pytest.approx(1)


def test_the_plastic_strut_fits_into_the_wall():
    v = shear_capacity(Wall(1.2), MASONRY, 0.2, "plastic").modes["crushing"]
    slope = v / 0.2
    assert 0.5 * (1 - 2 * 1.2 * slope) / (1 + slope**2) == pytest.approx(0.2)
    assert shear_capacity(Wall(1.2), MASONRY, 0.6, "plastic").capacity == 0


def test_diagonal_tension_is_the_printed_formula_and_finite_where_that_is_not():
    a, stress, n = 0.3 * 0.08, 0.1 / 0.08, 0.1
    b = 3 * a * 2 / n
    root = math.sqrt(1 + (1 - b**2) / b**2 * 3 * (3 + 2 * stress) / (3 + stress) ** 2)
    printed = a * b / (2 * (1 - b**2)) * (3 + stress) * (root - 1)
    assert cracked_diagonal_tension(0.3, 0.08, n, 2, 1.5) == pytest.approx(printed)
    at_one = cracked_diagonal_tension(0.3, 0.08, n, n / (3 * a), 1.5)
    assert at_one == pytest.approx(a * 1.5 * (1.5 + stress) / (3 + stress))


def test_kranzler_tells_walls_of_few_courses_apart():
    low, high = (shear_capacity(Wall(0.5, height=h), MASONRY, 0.1, "kranzler") for h in (1250, 2500))
    for result, factor in ((low, 1.98 * 0.8), (high, 1.98)):
        expected = 0.08 / factor**2 * (math.sqrt(1 + factor**2 * 2.25) - 1)
        assert result.modes["diagonal_tension"] == pytest.approx(expected)


def test_table_5_5_2():
    assert [greatest_dead_load(code) for code in CODES[:3]] == pytest.approx([0.298, 0.284, 0.284], abs=6e-4)


def test_design_eccentricities_of_tables_6_7(published_walls):
    for code, slenderness, n, eccentricity, _ in published_walls:
        assert designed("CS", code, slenderness, n).eccentricity == pytest.approx(eccentricity, abs=0.01)


@pytest.mark.parametrize("code", CODES[:2])
@pytest.mark.parametrize("slenderness", [0.5, 1, 3])
def test_din_capacities_do_not_jump_where_the_section_cracks(code, slenderness):
    masonry = preset("CS").design_masonry(code)
    loads, step = np.linspace(0.02, 0.28, 500, retstep=True)
    curve = [design_capacity(Wall(slenderness), masonry, n, code).modes for n in loads]
    # No formula is steeper than crushing in DIN 1053-1, with 10/7.
    for mode in ("sliding", "diagonal_tension", "crushing"):
        values = np.array([point[mode] for point in curve])
        assert np.abs(np.diff(values)).max() < 1.5 * step


@pytest.mark.parametrize("material", ["CS", "AAC", "CB"])
def test_the_annexs_two_formulas_for_diagonal_tension_agree(material):
    """They do only with the root and the safety factors of Eq. 5-71 and 5-72 put right."""
    full, simplified = (designed(material, code, 0.5, 0.1).modes["diagonal_tension"] for code in CODES[2:])
    assert full == pytest.approx(simplified, rel=0.06)


def test_the_annex_checks_modes_only_where_it_says_so():
    assert set(designed("CS", "en1996", 1.6, 0.1).modes) == {"overturning", "flexure", "sliding"}
    assert "diagonal_tension" not in designed("AAC", "en1996", 1.2, 0.1).modes
    modes = designed("CB", "en1996", 0.5, 0.25, overlap=50.0, unit_length=250.0).modes
    assert modes["unit_overturning"] == pytest.approx(1.3 / 1.5 / 2 * 1.1 * 0.25)
    n = 0.25 * (1.35 + 1.5 * 3 / 7)
    assert modes["crushing"] == pytest.approx(0.2 * (1 - 1.5 * n) / (1 + 2 / 1.5 * 0.2 * 0.5 / n) / 2.25)
    assert modes["sliding"] == pytest.approx(0.6 * 0.25 / 2.25)


def test_the_annex_credits_cohesion_and_filled_head_joints():
    cohesion = 1.25 * 0.11 / 3.2
    expected = (1.5 * cohesion + 0.375 * 0.02) / (1.5 * (1.5 + 3 * 0.5 * cohesion / 0.02))
    assert designed("AAC", "en1996", 0.5, 0.02).modes["sliding"] == pytest.approx(expected)
    plain, filled = (designed("AAC", "en1996", 0.5, 0.1, filled_head_joints=f).modes for f in (False, True))
    assert filled["diagonal_tension"] == pytest.approx(1.15 * plain["diagonal_tension"])


def test_both_din_codes_agree_on_an_uncracked_wall():
    old, new = (designed("CS", code, 0.25, 0.15).modes for code in CODES[:2])
    assert (old["sliding"], old["diagonal_tension"]) == pytest.approx(
        (new["sliding"], new["diagonal_tension"])
    )


def test_codes_take_the_shape_factor_from_the_aspect_and_models_from_the_slenderness():
    wall = Wall.of_size(1250, 2500, 175, shear_span_ratio=0.5)
    assert design_capacity(wall, MASONRY, 0.1, "din1053-100").shape_factor == 1.5
    assert shear_capacity(wall, MASONRY, 0.1).shape_factor == 1.0


@quick
@given(
    material=st.sampled_from(["CS", "AAC", "CB"]),
    slenderness=st.floats(0.02, 100),
    share=st.floats(0.001, 0.9999),
    cohesion=st.floats(0, 2),
)
def test_capacities_are_finite_and_below_overturning(material, slenderness, share, cohesion):
    wall, masonry = Wall(slenderness), replace(MASONRY, material=material, cohesion=cohesion)
    results = [shear_capacity(wall, masonry, share, model) for model in MODELS]
    results += [design_capacity(wall, masonry, share * greatest_dead_load(code), code) for code in CODES]
    for result in results:
        assert all(0 <= v < math.inf for v in result.modes.values())
        assert result.eccentricity <= 0.5 + 1e-12


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: shear_capacity(Wall(1), MASONRY, 0), "only under compression"),
        (lambda: shear_capacity(Wall(1), MASONRY, math.nan), "axial load"),
        (lambda: shear_capacity(Wall(1), MASONRY, 1), "crushing load"),
        (lambda: shear_capacity(Wall.of_size(1000, 2000, 200), MASONRY, 1.5), "3000 kN"),
        (lambda: design_capacity(Wall(1), MASONRY, 0.29, "din1053-100"), "0.2843"),
        (lambda: design_capacity(Wall(1), MASONRY, 0.1, "aci"), "unknown code"),
        (lambda: Wall.of_size(-1000, 2500, 175), "wall length"),
        (lambda: Wall.of_size(1.25, 2.5, 0.175), "mm"),
        (lambda: Wall(0), "slenderness"),
        (lambda: replace(MASONRY, overlap=390), "overlap"),
    ],
)
def test_impossible_input_is_refused_by_name(call, named):
    with pytest.raises(InputError, match=named):
        call()
