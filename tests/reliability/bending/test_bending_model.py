"""Against Vaculik and Griffith (2017), Timoshenko's torsion table, closed forms and sampling."""

import math
from dataclasses import replace
from statistics import fmean

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, special

from wythe.inputs import InputError
from wythe.reliability.bending import (
    Brickwork,
    Strengths,
    analyse_bending,
    full_scale_tests,
    stepped_share,
    wallette_tests,
)
from wythe.reliability.bending.analysis import critical_strength_ratio
from wythe.reliability.bending.brickwork import DISTRIBUTIONS, torsion_modulus
from wythe.reliability.bending.weak_link import mixed_law, unit_mean_law

BRICK = Brickwork(230, 110, 76, 10)


@pytest.mark.parametrize(
    ("aspect", "constant"), [(1, 0.208), (1.5, 0.231), (2, 0.246), (4, 0.282), (10, 0.312)]
)
def test_torsion_follows_timoshenko_and_goodier(aspect, constant):
    assert torsion_modulus(aspect, 1) / aspect == pytest.approx(constant, abs=6e-4)
    assert torsion_modulus(1, aspect) == torsion_modulus(aspect, 1)


def test_the_printed_overlap_is_square_and_the_default_is_longer():
    assert replace(BRICK, overlap=110).torsion_constant == pytest.approx(0.208, abs=5e-4)
    assert BRICK.torsion_constant == pytest.approx(0.233, abs=5e-4)


def test_example_of_figure_6():
    result = analyse_bending(BRICK, Strengths(1, 6), 0.1)
    assert (result.mixed.mean, result.line.mean) == pytest.approx((2.34, 2.64), abs=0.005)
    assert (result.mixed.characteristic, result.line.characteristic) == pytest.approx((1.19, 1.31), abs=0.005)
    assert (result.mean_factor, result.characteristic_factor) == pytest.approx((0.89, 0.91), abs=0.01)
    assert result.critical_strength_ratio == pytest.approx(6.5, abs=0.05)


def test_moments_are_those_of_one_course_over_its_height():
    result = analyse_bending(replace(BRICK, overlap=110), Strengths(0.5, 4), 0.2)
    assert result.stepped.mean_moment == pytest.approx(0.208 * (0.8 + 0.18) * 110**3 / 86e3, rel=1e-3)
    assert result.line.mean_moment == pytest.approx((4 - 0.04) * 76 * 110**2 / 12 / 86e3)


@pytest.mark.parametrize(("cov", "reduction"), [(0.3, 0.17), (0.5, 0.28)])
def test_greatest_reductions(cov, reduction):
    strengths = Strengths(1, critical_strength_ratio(BRICK, Strengths(1, 1)), cov, cov)
    result = analyse_bending(BRICK, strengths)
    assert 1 - result.characteristic_factor == pytest.approx(reduction, abs=0.005)
    # The lesser of two equal Weibull variables is Weibull again.
    exact = 2 ** (-1 / unit_mean_law("weibull", cov).args[0])
    assert (result.mean_factor, result.characteristic_factor) == pytest.approx((exact, exact), rel=1e-7)


def test_table_1():
    tests = wallette_tests()
    assert len(tests) == 24
    for test in tests:
        result = test.prediction
        computed = {mode: getattr(result, mode).mean for mode in ("stepped", "line", "mixed")}
        computed |= {
            "mean_factor": result.mean_factor,
            "stepped_probability": result.stepped_probability_normal,
        }
        assert computed == pytest.approx(test.published, abs=0.02), test.name
    assert fmean(t.prediction.mixed.mean / t.orthogonal_ratio for t in tests) == pytest.approx(0.80, abs=0.02)
    errors = [t.prediction.stepped_probability_normal - t.stepped_shares[0] for t in tests]
    assert fmean(errors) == pytest.approx(-0.25, abs=0.02)
    assert tests[0].moment == pytest.approx(2.88 * 0.78 * 114**2 / 6000)


def test_table_2():
    errors = []
    for test in full_scale_tests():
        result = test.prediction
        computed = (result.strength_ratio, result.stress_ratio, result.stepped_probability)
        assert computed == pytest.approx(tuple(test.published.values()), abs=0.02), test.name
        errors += [result.stepped_probability - share for share in test.stepped_shares]
    assert len(errors) == 13
    assert fmean(errors) == pytest.approx(0.01, abs=0.01)


@pytest.mark.parametrize(("bond_cov", "unit_cov"), [(0.3, 0.2), (0.001, 0.4), (0.45, 0.001)])
def test_normal_strengths_follow_clarks_formula(bond_cov, unit_cov):
    result = analyse_bending(BRICK, Strengths(1, 6, bond_cov, unit_cov, "normal"))
    a, b = result.stepped.mean, result.line.mean
    spread = math.hypot(a * bond_cov, b * unit_cov)
    z = (b - a) / spread
    exact = (
        a * special.ndtr(z) + b * special.ndtr(-z) - spread * math.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)
    )
    assert result.mixed.mean == pytest.approx(exact, rel=1e-8)
    assert result.stepped_probability == pytest.approx(result.stepped_probability_normal, abs=1e-8)


@pytest.mark.parametrize("distribution", DISTRIBUTIONS)
def test_against_sampled_courses(distribution):
    generator = np.random.default_rng(1)
    bond, unit = (unit_mean_law(distribution, cov).rvs(200_000, generator) for cov in (0.35, 0.2))
    assert (bond.mean(), bond.std()) == pytest.approx((1, 0.35), abs=0.003)
    stepped = BRICK.torsion_constant * (1.6 * 0.6 * bond + 0.9 * 0.3) * 110**3 / 86e3
    line = (5 * unit - 0.2 * 0.3) * 76 * 110**2 / 12 / 86e3
    strengths = Strengths(0.6, 5, 0.35, 0.2, distribution)
    result, mixed = analyse_bending(BRICK, strengths, 0.3), np.minimum(stepped, line)
    assert result.mixed.mean_moment == pytest.approx(mixed.mean(), rel=0.003)
    assert result.mixed.characteristic_moment == pytest.approx(np.quantile(mixed, 0.05), rel=0.01)
    assert result.stepped_probability == pytest.approx(np.mean(stepped < line), abs=0.004)
    ratios = np.linspace(-5, 15, 2001)
    density = mixed_law(BRICK, strengths, result.strength_ratio, result.stress_ratio).pdf(ratios)
    assert integrate.trapezoid(ratios * density, ratios) == pytest.approx(result.mixed.mean, rel=1e-4)


def test_a_grid_gives_what_single_points_give():
    law = mixed_law(BRICK, Strengths(1, 1), [[3, 6], [9, 12]], [0.0, 0.5])
    single = analyse_bending(BRICK, Strengths(1, 12), 0.5)
    assert law.characteristic_factor[1, 1] == pytest.approx(single.characteristic_factor)
    assert law.mean_factor[1, 1] == pytest.approx(single.mean_factor)


def test_scatter_of_poissons_ratio_draws_the_probability_towards_one_half():
    plain, scattered = (analyse_bending(BRICK, Strengths(1, 6, poisson_cov=c), 2) for c in (0, 0.5))
    assert plain.stepped_probability_normal < scattered.stepped_probability_normal < 0.5


def test_share_over_courses():
    share = stepped_share(0.5, 5)
    assert share.probabilities == pytest.approx(np.array([1, 5, 10, 10, 5, 1]) / 32)
    assert (share.mean, share.characteristic) == (0.5, 0.2)
    assert stepped_share(0.5, 1000).characteristic == pytest.approx(0.5 - 1.645 * 0.5 / 1000**0.5, abs=1e-3)
    assert (stepped_share(0, 7).characteristic, stepped_share(1, 7).characteristic) == (0, 1)


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(
    bond=st.floats(0.001, 100),
    unit=st.floats(0.001, 100),
    covs=st.tuples(st.floats(0.001, 1), st.floats(0.001, 1)),
    distribution=st.sampled_from(["lognormal", "weibull"]),
    stress=st.floats(0, 0.1),
)
def test_the_mixed_mode_is_never_stronger_and_never_nan(bond, unit, covs, distribution, stress):
    result = analyse_bending(BRICK, Strengths(bond, unit, *covs, distribution), stress * min(bond, unit))
    assert 0 < result.mean_factor <= 1 + 1e-6
    assert 0 < result.characteristic_factor <= 1 + 1e-9
    assert sum(stepped_share(result.stepped_probability, 9).probabilities) == pytest.approx(1)


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: Brickwork(-230, 110, 76), "unit length"),
        (lambda: Brickwork(230, 110, 76, overlap=200), "overlap"),
        (lambda: Strengths(math.nan, 6), "bond strength"),
        (lambda: Strengths(1, 6, bond_cov=30), "fraction"),
        (lambda: Strengths(1, 6, distribution="gamma"), "distribution"),
        (lambda: analyse_bending(BRICK, Strengths(1, 6), -0.1), "axial stress"),
        (lambda: analyse_bending(BRICK, Strengths(1, 6), 30), "splits the units"),
        (lambda: analyse_bending(BRICK, Strengths(1, 6, 0.7, 0.7, "normal")), "not positive"),
        (lambda: stepped_share(0.5, 0), "courses"),
        (lambda: stepped_share(0.5, 2.5), "whole"),
    ],
)
def test_impossible_input_is_refused_by_name(call, named):
    with pytest.raises(InputError, match=named):
        call()
