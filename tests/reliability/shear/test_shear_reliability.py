"""Reliability, optimum and consequences against Brehm (2011), chapters 6 and 7, and plain sampling."""

import math
from dataclasses import replace
from functools import cache
from statistics import fmean

import numpy as np
import pytest
from scipy import special, stats

from wythe.inputs import InputError
from wythe.reliability.shear import (
    DesignedWall,
    Economy,
    Wall,
    consequence_ratio,
    optimal_reliability,
    preset,
    wall_reliability,
)
from wythe.reliability.shear.margins import margins
from wythe.reliability.shear.optimum import BENEFIT_RATIOS, best_on_curve, reliability_curve
from wythe.reliability.shear.system import series_index
from wythe.reliability.shear.system_sampling import sampled_reliability

slow = pytest.mark.slow


def designed(material="CS", code="din1053-100", slenderness=3, dead_load=0.1, **options):
    return DesignedWall(preset(material), Wall(slenderness), dead_load, code, **options)


@cache
def solved(*arguments):
    return wall_reliability(designed(*arguments))


@cache
def curve(material):
    return reliability_curve(designed(material))


def test_at_least_14_of_the_17_published_indices(published_walls):
    misses = {row[:3] for row in published_walls if abs(solved("CS", *row[:3]).beta - row[4]) > 0.2}
    assert len(published_walls) == 17
    assert misses <= {("din1053-1", 3, 0.01), ("din1053-1", 3, 0.28), ("din1053-1", 3, 0.29)}


def test_sensitivities_of_table_6_7_2():
    alphas = solved("CS", "din1053-100", 3, 0.18).modes["diagonal_tension"].sensitivities
    published = {"diagonal_tension_model": 0.87, "axial_load_model": -0.04, "dead_load": 0.21}
    assert alphas == pytest.approx(published | {"wind_load": -0.37, "tensile_strength": 0.23}, abs=0.03)


@pytest.mark.parametrize(
    ("material", "code", "published"),
    [
        pytest.param(material, code, beta, marks=() if (material, code) == ("AAC", "en1996") else slow)
        for material, betas in {"CS": (2.0, 2.7, 2.6), "CB": (2.1, 3.0, 3.0), "AAC": (3.0, 3.7, 3.3)}.items()
        for code, beta in zip(("din1053-1", "din1053-100", "en1996"), betas, strict=True)
    ],
)
def test_table_6_9_1(material, code, published):
    average = fmean(solved(material, code, 3, step / 100).beta for step in range(5, 21))
    assert average == pytest.approx(published, abs=0.25)


def test_the_system_against_plain_monte_carlo_with_scipys_distributions():
    wall, generator, count = designed(), np.random.default_rng(3), 300_000
    draw = {}
    for name, variable in wall.preset.variables.items():
        sigma = math.sqrt(math.log1p(variable.cov**2))
        laws = {
            "normal": stats.norm(),
            "gumbel": stats.gumbel_r(),
            "bounded-extreme": stats.genextreme(0.073),
        }
        law = laws.get(variable.distribution) or stats.lognorm(sigma)
        draw[name] = variable.mean * (1 + variable.cov * (law.rvs(count, generator) - law.mean()) / law.std())
    modes = [np.max([part.function(draw) for part in parts], axis=0) for parts in margins(wall).values()]
    beta = -special.ndtri(np.mean(np.min(modes, axis=0) < 0))
    result = solved("CS", "din1053-100", 3, 0.1)
    assert result.failure_probability == pytest.approx(
        sum(m.failure_probability for m in result.modes.values())
    )
    assert result.beta == pytest.approx(beta, abs=0.06)
    assert sampled_reliability(wall, result, generator).beta == pytest.approx(beta, abs=0.025)


def test_sampling_finds_crushing_although_sliding_is_nearer_at_the_medians():
    arguments = ("CS", "din1053-100", 0.5, 0.28)
    sampled = sampled_reliability(designed(*arguments), solved(*arguments), np.random.default_rng(1))
    assert sampled.beta == pytest.approx(solved(*arguments).beta, abs=0.12)
    assert sampled.probability_cov < 0.03


@slow
@pytest.mark.parametrize("material", ["CS", "AAC", "CB"])
@pytest.mark.parametrize("code", ["din1053-1", "din1053-100", "en1996"])
def test_the_sum_of_the_modes_stays_close_to_sampling(material, code):
    for slenderness, dead_load in ((0.25, 0.02), (0.5, 0.1), (1, 0.27), (3, 0.2)):
        arguments = (material, code, slenderness, dead_load)
        sampled = sampled_reliability(designed(*arguments), solved(*arguments), np.random.default_rng(1))
        assert solved(*arguments).beta == pytest.approx(sampled.beta, abs=0.15), arguments


def test_flexure_has_its_closed_form_when_only_log_normal_factors_scatter():
    fixed = {f"variables.{name}.cov": 0 for name in ("dead_load", "wind_load", "compressive_strength")}
    wall = designed(load_model="independent", utilisation=0.8)
    wall = replace(wall, preset=wall.preset.with_values(fixed | {"variables.axial_load_model.cov": 0}))
    ratio = (0.1 - 0.01 / 1.55) / 6 / (0.8 * 1.03 * wall.design.capacity)
    resisting, loading = math.log1p(0.18**2), math.log1p(0.1**2)
    exact = (math.log(ratio) - resisting / 2 + loading / 2) / math.sqrt(resisting + loading)
    assert wall_reliability(wall, "sorm").modes["flexure"].beta == pytest.approx(exact, abs=1e-3)


def test_independent_load_factors_lower_the_index():
    lower = wall_reliability(designed(load_model="independent"))
    assert 0.25 < solved("CS", "din1053-100", 3, 0.1).beta - lower.beta < 0.6


def test_an_overloaded_wall_keeps_a_probability_below_one():
    wall = designed(utilisation=1.8)
    result = wall_reliability(wall)
    sampled = sampled_reliability(wall, result, np.random.default_rng(1))
    assert 0.5 < sampled.failure_probability < result.failure_probability < 1
    indices = [series_index([beta] * 5) for beta in np.linspace(-9, 30, 400)]
    assert np.all(np.isfinite(indices))
    assert np.all(np.diff(indices) >= 0)


@pytest.mark.parametrize("material", ["CS", pytest.param("CB", marks=slow)])
def test_table_7_3_3(material):
    published = {
        2.5: [3.49, 3.18, 2.99, 3.40, 3.05, 2.92, 3.34, 3.02, 2.89],
        3.5: [3.51, 3.26, 3.05, 3.49, 3.18, 2.96, 3.46, 3.17, 2.96],
    }
    for ratio, betas in published.items():
        economies = [Economy(b, gain, ratio) for b in BENEFIT_RATIOS.values() for gain in (1.05, 1.15, 1.25)]
        assert [best_on_curve(curve(material), e).beta for e in economies] == pytest.approx(betas, abs=0.1)


def test_the_interpolated_optimum_is_a_true_analysis():
    best = best_on_curve(curve("CS"), Economy())
    assert wall_reliability(designed(wind_factor=best.wind_factor)).beta == pytest.approx(
        best.beta, abs=0.002
    )
    assert not best.at_bound


def test_annualising_lowers_the_optimum_and_a_free_wall_has_none():
    assert best_on_curve(curve("CS"), Economy(annualise=True)).beta == pytest.approx(1.7, abs=0.2)
    assert best_on_curve(curve("CS"), Economy(benefit_gain=1)).at_bound


@pytest.mark.parametrize(("building", "mean"), [("house", 2.81), ("apartments", 3.35), ("office", 2.38)])
def test_consequence_ratios(building, mean):
    result = consequence_ratio(building, np.random.default_rng(1))
    assert result.mean == pytest.approx(mean, abs=0.03)
    assert sum(result.class_shares.values()) == pytest.approx(1)


def test_a_users_occupancy_follows_the_closed_form():
    result = consequence_ratio("house", np.random.default_rng(1), occupancy=0.05)
    assert result.mean == pytest.approx(1 + 0.05 * 0.1 * 1.1e6 / 1200 * (1 + 0.15**2), rel=0.01)


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: designed(utilisation=70), "utilisation"),
        (lambda: wall_reliability(designed(dead_load=0)), "only under compression"),
        (lambda: optimal_reliability(designed(code="din1053-1"), Economy()), "no partial factor"),
        (lambda: Economy(interest=3), "interest"),
        (lambda: preset("CS").with_values({"variables.wind.cov": 0.1}), "variables.wind_load.cov"),
        (lambda: preset("CS").with_values({"variables.wind_load.cov": 7}), "wind_load: cov"),
        (lambda: preset("CS").with_values({"masonry.cohesion": "0,3"}), "give a number"),
        (lambda: preset("CS").with_values({"masonry.material": "AAC"}), "must stay CS"),
    ],
)
def test_impossible_input_is_refused_by_name(call, named):
    with pytest.raises(InputError, match=named):
        call()


def test_a_code_never_uses_more_than_the_characteristic_strength():
    weak = preset("CS").with_values({"masonry": {"tensile_strength": 0.3, "cohesion": 0}})
    masonry = weak.design_masonry("din1053-1")
    assert (masonry.tensile_strength, masonry.cohesion) == (0.3, 0)
