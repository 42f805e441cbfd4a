import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from wythe.inputs import InputError
from wythe.reliability.assessment import (
    Loads,
    Sample,
    Target,
    assess,
    fitted_reliability,
    predictive_reliability,
    simulate,
)


def assessed(count, log_std, beta=3.3, correlation=0.4, **options):
    cov = math.sqrt(math.expm1(log_std**2))
    units, mortar = (Sample.from_statistics(count, mean, cov) for mean in (20, 3))
    return replace(
        assess(units=units, mortar=mortar, target=Target(beta), **options), unit_correlation=correlation
    )


def test_a_uniform_wall_from_direct_tests_is_log_t_distributed():
    sample = Sample.of([6.1, 7.4, 5.2, 8.8, 6.9])
    assessment = replace(assess(masonry=sample, model_cov=0), unit_correlation=1)
    part = assessment.components[0]
    exact = stats.t(part.dof, sample.log_mean, part.scale * math.sqrt(1 + 1 / 5)).ppf(stats.norm.cdf(-2.31))
    low, high = simulate(assessment, samples=400_000).assessment_ratio_interval
    assert low < math.exp(exact) / sample.mean / assessment.target.model_factor < high < 1.02 * low


def test_without_statistical_uncertainty_the_spatial_effect_is_the_closed_form():
    assessment = replace(
        assess(masonry=Sample.from_statistics(10**6, 9, 0.3), model_cov=0), unit_correlation=0
    )
    sigma = math.sqrt(math.log1p((0.21 * 0.3) ** 2))
    exact = math.exp(-1.62 * 0.3**1.44 - sigma**2 / 2 - 2.31 * sigma) / assessment.target.model_factor
    simulation = simulate(assessment, samples=100_000)
    assert simulation.assessment_ratio == pytest.approx(exact, rel=3e-3)
    assert "γ_Ra is too small" in simulation.warnings[0]


@pytest.mark.parametrize(("count", "log_std"), [(3, 0.2), (6, 0.35), (30, 0.5)])
def test_a_uniform_wall_is_the_power_equation_of_two_log_t_strengths(count, log_std):
    uniform = assessed(count, log_std, correlation=1)
    generator, size = np.random.default_rng(5), 300_000
    model = math.log1p(0.17**2)
    logs = generator.normal(-model / 2, math.sqrt(model), size)
    for part in uniform.components:
        variance = stats.invgamma(part.dof / 2, scale=part.dof * part.scale**2 / 2).rvs(size, generator)
        strength = generator.normal(-(log_std**2) / 2, np.sqrt(variance * (1 + 1 / count)))
        # The equation holds between the means, which the logarithms' means lie below.
        logs += part.exponent * strength + (part.exponent - part.exponent**2) * variance / 2
    expected = math.exp(np.quantile(logs, stats.norm.cdf(-2.31))) / uniform.target.model_factor
    assert simulate(uniform, samples=size).assessment_ratio == pytest.approx(expected, rel=0.015)


def test_pillars_are_weaker_and_slender_walls_stronger():
    walls = ("one-unit", "three-units", "reference", "slender")
    ratios = [simulate(assessed(6, 0.35), wall, samples=50_000).assessment_ratio for wall in walls]
    assert ratios == sorted(ratios)
    assert "long wall" in simulate(assessed(6, 0.35, area=0.06), samples=50_000).warnings[0]


@pytest.mark.slow
def test_beta_is_within_a_half_of_its_target_over_section_8_5_2():
    outside = {}
    for case in itertools.product((3, 6, 10, 15, 30), (0.2, 0.35, 0.5), (3.3, 4.2), (0.4, 1)):
        beta = predictive_reliability(assessed(*case), samples=50_000).beta
        if abs(beta - case[2]) > 0.5:
            outside[case] = beta
    # The one miss lies on the safe side; docs/assessment.md has it.
    assert outside == {(30, 0.2, 4.2, 0.4): pytest.approx(4.71, abs=0.01)}


def test_only_imposed_load_makes_fifty_years_less_safe_than_one():
    def beta(share, years):
        return predictive_reliability(
            assessed(6, 0.35), "reference", Loads(imposed_share=share, years=years), "form"
        ).beta

    assert beta(0, 50) == beta(0, 1)
    assert beta(1 / 3, 50) < beta(1 / 3, 1) - 0.5


def test_the_methods_beyond_first_order_agree_and_the_resistance_leads():
    assessment = assessed(6, 0.35, 2.5)
    counted = predictive_reliability(assessment, method="monte-carlo", samples=100_000)
    for method in ("sorm", "importance", "subset"):
        result = predictive_reliability(assessment, method=method, samples=5000)
        assert result.beta == pytest.approx(counted.beta, abs=0.06)
        assert result.resistance_sensitivity == pytest.approx(counted.resistance_sensitivity, abs=0.06)
    assert counted.resistance_sensitivity > 0.7


def test_forces_give_what_the_same_utilisation_gives():
    assessment = assessed(6, 0.35, area=0.3, sustained_load=True)
    full = predictive_reliability(assessment, method="form", reduction=0.7)
    assert full.assessment_value == pytest.approx(0.7 * 300_000 * assessment.assessment_strength)
    forces = predictive_reliability(
        assessment, loads=Loads(full.permanent_load, full.imposed_load), method="form", reduction=0.7
    )
    assert forces.utilisation == pytest.approx(1)
    assert forces.beta == pytest.approx(
        predictive_reliability(assessed(6, 0.35), method="form").beta, abs=1e-3
    )


CAPACITIES = 1e6 * stats.weibull_min(15).ppf((np.arange(200) + 0.5) / 200)


def test_a_fitted_resistance_agrees_with_plain_sampling():
    result = fitted_reliability(CAPACITIES, loads=Loads(500e3, 200e3), method="sorm", strength_cov=0.2)
    generator, count = np.random.default_rng(1), 400_000
    model, doubt, load_model = (
        generator.lognormal(-math.log1p(v**2) / 2, math.sqrt(math.log1p(v**2)), count)
        for v in (0.14, 0.2, 0.05)
    )
    scale = 0.27 * 200e3 * 1.05 * math.sqrt(6) / math.pi
    load = generator.normal(500e3, 50e3, count) + generator.gumbel(
        0.27 * 200e3 - 0.5772 * scale, scale, count
    )
    failed = model * doubt * 1e6 * generator.weibull(15, count) < load_model * load
    assert result.capacity.family == "weibull"
    assert result.wall.beta == pytest.approx(-stats.norm.ppf(failed.mean()), abs=0.03)
    assert not result.extrapolated
    fractile = np.quantile(doubt * 1e6 * generator.weibull(15, count), stats.norm.cdf(-2.31))
    assert result.wall.assessment_value == pytest.approx(fractile / 1.138, rel=0.01)


def test_it_says_when_beta_rests_on_the_tail():
    result = fitted_reliability(CAPACITIES, loads=Loads(300e3, 0), method="form")
    assert result.extrapolated
    assert "extrapolating" in result.wall.warnings[0]
    assert result.beta_by_family["weibull"] < result.beta_by_family["lognormal"] - 0.5


@pytest.mark.parametrize(
    "call",
    [
        lambda: fitted_reliability([1, 2, 3]),
        lambda: fitted_reliability([5.0] * 9),
        lambda: fitted_reliability([1, 2, 3, 4, math.nan]),
        lambda: Loads(0, 0),
        lambda: Loads(1, 1, utilisation=0.5),
        lambda: predictive_reliability(assessed(6, 0.3), loads=Loads(1e5)),
        lambda: simulate(assessed(6, 0.3), samples=500),
    ],
)
def test_bad_input_is_refused(call):
    with pytest.raises(InputError):
        call()
