import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from wythe.inputs import InputError
from wythe.reliability.assessment import (
    Prior,
    Sample,
    Target,
    action_factors,
    assess,
    design_diagram,
    fit_power_equation,
    model_uncertainty,
)
from wythe.reliability.assessment.actions import imposed_load
from wythe.reliability.assessment.power_equation import EQUATIONS, published_series

summary = Sample.from_statistics
UNITS, MORTAR = summary(6, 20, 0.3), summary(6, 3, 0.4)


@pytest.mark.parametrize(
    ("count", "cov", "prior", "published"),
    [
        (6, 0.55, "historic-brick", (0.458, 1.506, 0.304)),
        (6, 0.55, "none", (0.326, 1.673, 0.195)),
        (30, 0.15, "historic-brick", (0.663, 1.329, 0.499)),
        (30, 0.15, "none", (0.695, 1.307, 0.532)),
    ],
)
def test_table_9_2(count, cov, prior, published):
    result = assess(units=summary(count, 20, cov), mortar=summary(count, 3, cov), prior=prior)
    found = (result.characteristic_ratio, result.partial_factor, result.assessment_ratio)
    assert found == pytest.approx(published, abs=5e-4)


def test_direct_tests_follow_equation_9_6():
    values = np.array([6.1, 7.4, 5.2, 8.8, 6.9])
    variance = (9.2 * 0.28**2 + 4 * np.log(values).var(ddof=1)) / 13.2 * 5 / 4 * 13.2 / 11.2 + 0.1**2
    strength = stats.lognorm(math.sqrt(variance), scale=values.mean() * math.exp(-variance / 2))
    result = assess(masonry=Sample.of(values), target=Target(3.8, 50))
    assert result.characteristic_strength == pytest.approx(strength.ppf(0.05), rel=1e-4)
    # Table 8-1 gives γ_Ra as 1.19.
    assert result.assessment_strength == pytest.approx(strength.ppf(stats.norm.cdf(-3.04)) / 1.19, rel=5e-3)


def test_an_estimated_mortar_counts_as_two_tests_with_the_priors_scatter():
    for prior in ("historic-brick", "none"):
        result = assess(units=UNITS, estimated_mortar=2, prior=prior)
        assert result.components[1].predictive_variance == pytest.approx(0.4**2 * 2 * 4.2 / 2.2)
        assert "not tested" in result.warnings[-1]


def test_further_factors_lower_the_strength_and_leave_the_ratios():
    plain = assess(units=UNITS, mortar=MORTAR, area=0.5)
    lowered = assess(units=UNITS, mortar=MORTAR, bonded=True, sustained_load=True, area=0.06)
    assert plain.mean_strength == pytest.approx(1.25 * 0.55 * 20**0.7 * 3**0.3)
    assert plain.warnings == ()
    assert lowered.assessment_ratio == plain.assessment_ratio
    assert lowered.assessment_strength == pytest.approx(0.8 * 0.85 * 0.88 * plain.assessment_strength)


@pytest.mark.parametrize(
    ("given_", "warning"),
    [
        ({"units": summary(3, 20, 0.3), "mortar": MORTAR}, "at least 6"),
        ({"units": UNITS, "mortar": summary(6, 25, 0.3)}, "range"),
        ({"units": MORTAR, "mortar": summary(6, 15, 0.3)}, "swapped"),
        ({"units": summary(6, 20, 0.9), "mortar": MORTAR}, "scatter more"),
        ({"masonry": summary(9, 5, 0.04), "prior": "none"}, "raised to its least value, 0.14"),
        ({"masonry": UNITS, "prior": "none"}, "longer tail"),
        ({"masonry": UNITS, "target": Target(5)}, "checked for"),
    ],
)
def test_warnings_outside_the_range(given_, warning):
    assert warning in " ".join(assess(**given_).warnings)


@pytest.mark.parametrize(
    "call",
    [
        lambda: Sample.of([5]),
        lambda: Sample.of([5, math.nan]),
        lambda: summary(6, 20, 30),
        lambda: Prior(-1, 0.3),
        lambda: Target(3.3, 10),
        lambda: assess(units=UNITS),
        lambda: assess(units=UNITS, mortar=MORTAR, estimated_mortar=2),
        lambda: assess(units=UNITS, masonry=UNITS),
        lambda: assess(masonry=summary(3, 5, 0.2), prior="none"),
        lambda: assess(masonry=UNITS, area=60_000),
    ],
)
def test_bad_input_is_refused(call):
    with pytest.raises(InputError):
        call()


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.lists(st.floats(1, 30), min_size=2, max_size=12), st.floats(0.1, 10), st.floats(2.5, 5))
def test_strengths_are_ordered_and_scale_with_the_tests(values, factor, beta):
    one, scaled = (assess(masonry=Sample.of(k * np.array(values)), target=Target(beta)) for k in (1, factor))
    assert 0 < one.assessment_strength < one.characteristic_strength < one.mean_strength
    assert scaled.assessment_strength == pytest.approx(factor * one.assessment_strength)


def test_equations_8_14_and_8_15():
    factors = action_factors(Target(3.3, 1))
    assert (factors.permanent, factors.imposed) == pytest.approx((1.26, 1.05), abs=5e-3)
    assert (factors.permanent_adjustment, factors.imposed_adjustment) == pytest.approx((0.93, 0.70), abs=5e-3)
    for new in (Target(4.2, 1), Target(3.8, 50)):
        assert (action_factors(new).permanent, action_factors(new).imposed) == (1.35, 1.5)


def test_imposed_loads_of_table_8_3():
    assert (*imposed_load(1), *imposed_load(50)) == pytest.approx((0.27, 1.05, 1.13, 0.25), abs=5e-3)


@pytest.mark.parametrize(
    ("name", "source", "published"),
    [
        ("en1996", "", (1.39, 0.291)),
        ("din-na", "", (1.49, 0.258)),
        ("optimised", "", (1.00, 0.286)),
        ("en1996", "Lumantarna", (1.62, 0.172)),
        ("din-na", "Lumantarna", (1.63, 0.216)),
        ("optimised", "Lumantarna", (1.18, 0.168)),
    ],
)
def test_table_8_2(name, source, published):
    found = model_uncertainty(EQUATIONS[name], *published_series(source))
    assert (found.mean, found.cov) == pytest.approx(published, abs=0.01)


def test_the_fit_finds_the_published_equation():
    best = fit_power_equation(*published_series())
    assert (best.constant, best.unit_exponent) == pytest.approx((0.71, 0.76), abs=5e-3)


def test_the_two_steps_of_the_diagram_lead_to_table_9_2():
    unit_axes, mortar_axes, ratio_axes, *_ = design_diagram().axes
    unit_cov, mortar_cov = (
        next(np.interp(0.55, *line.get_data()) for line in axes.lines if line.get_label() == "n = 6")
        for axes in (unit_axes, mortar_axes)
    )
    contours = ratio_axes.collections[0]
    crossings = [
        (np.interp(mortar_cov, *path.vertices[np.argsort(path.vertices[:, 1])].T[::-1]), level)
        for level, path in zip(contours.levels, contours.get_paths(), strict=True)
        if 0.2 < level < 0.4
    ]
    assert np.interp(unit_cov, *np.array(sorted(crossings)).T) == pytest.approx(0.304, abs=0.004)


@pytest.mark.parametrize(("tests", "prior"), [("masonry", "none"), ("units", "historic-brick")])
def test_one_step_diagrams_fall_with_the_scatter(tests, prior):
    lines = design_diagram(tests, prior).axes[0].lines
    assert len(lines) >= 5
    assert all(np.all(np.diff(line.get_ydata()) <= 0) for line in lines)
