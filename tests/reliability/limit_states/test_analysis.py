import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from wythe.inputs import InputError
from wythe.reliability.limit_states import METHODS, MappedVariable, RandomVariable, analyse


def normals(count):
    return [MappedVariable(f"x{i}", lambda u: u) for i in range(count)]


def parabola(x):
    return 2.5 - (x["x0"] + x["x1"]) / math.sqrt(2) + 0.1 * (x["x0"] - x["x1"]) ** 2


def hyperbola(x):
    return 3 - x["x0"] * x["x1"]


def plane(x):
    return 5 * math.sqrt(10) - sum(x.values())


# Problems RP22, RP75 and RP107 of otbenchmark.
@pytest.mark.parametrize(
    ("limit_state", "count", "exact", "method", "samples"),
    [
        (parabola, 2, 4.2073e-3, "importance", None),
        (parabola, 2, 4.2073e-3, "subset", None),
        (parabola, 2, 4.2073e-3, "monte-carlo", None),
        (hyperbola, 2, 9.8193e-3, "importance", None),
        (hyperbola, 2, 9.8193e-3, "subset", None),
        (hyperbola, 2, 9.8193e-3, "monte-carlo", None),
        (plane, 10, 2.8665e-7, "importance", None),
        (plane, 10, 2.8665e-7, "subset", None),
    ],
)
def test_sampling_meets_the_reference_probabilities(limit_state, count, exact, method, samples):
    result = analyse(limit_state, normals(count), method, samples=samples)
    assert result.probability_cov < 0.12
    assert result.probability == pytest.approx(exact, rel=3 * result.probability_cov)


def test_form_and_sorm_meet_the_reference_probabilities():
    assert analyse(plane, normals(10), "form").probability == pytest.approx(2.8665e-7, rel=1e-4)
    assert analyse(plane, normals(10), "sorm").probability == pytest.approx(2.8665e-7, rel=1e-4)
    assert analyse(parabola, normals(2), "form").beta == pytest.approx(2.5, abs=1e-5)
    assert analyse(parabola, normals(2), "sorm").probability == pytest.approx(4.2073e-3, rel=0.015)


def test_form_leaves_a_start_without_slope():
    assert analyse(hyperbola, normals(2), "form").beta == pytest.approx(math.sqrt(6), abs=1e-4)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.floats(0.3, 8), st.floats(0.05, 0.6), st.floats(0.05, 0.6), st.sampled_from([1e-9, 1, 1e9]))
def test_form_is_exact_for_lognormal_variables_in_any_unit(ratio, cov_r, cov_e, unit):
    variables = [
        RandomVariable("R", ratio * unit, cov_r, "lognormal"),
        RandomVariable("E", unit, cov_e, "lognormal"),
    ]
    var_r, var_e = math.log1p(cov_r**2), math.log1p(cov_e**2)
    spread = math.sqrt(var_r + var_e)
    result = analyse(lambda x: x["R"] - x["E"], variables)
    assert result.beta == pytest.approx((math.log(ratio) - var_r / 2 + var_e / 2) / spread, abs=1e-3)
    assert result.sensitivities == pytest.approx(
        {"R": math.sqrt(var_r) / spread, "E": -math.sqrt(var_e) / spread}, abs=5e-3
    )
    assert result.design_point["R"] == pytest.approx(result.design_point["E"], rel=1e-3)


@pytest.mark.parametrize("mean", [3.5, 7])
@pytest.mark.parametrize("method", METHODS)
def test_every_method_agrees_with_integration(method, mean):
    variables = [
        RandomVariable("R", mean, 0.15),
        RandomVariable("E", 4, 0.25, "gumbel"),
        RandomVariable("c", 1, 0),
    ]
    scale = math.sqrt(6) / math.pi
    load = stats.gumbel_r(4 - np.euler_gamma * scale, scale)
    r = np.linspace(-5, 20, 2001)
    exact = integrate.simpson(stats.norm.pdf(r, mean, 0.15 * mean) * load.sf(r), x=r)
    result = analyse(lambda x: x["c"] * x["R"] - x["E"], variables, method, samples=20_000)
    assert result.beta == pytest.approx(-stats.norm.ppf(exact), abs=0.06)
    assert result.sensitivities["R"] > 0 == result.sensitivities["c"] > result.sensitivities["E"]


@pytest.mark.parametrize(
    "method",
    [
        "form",
        "subset",
        "monte-carlo",
        pytest.param("sorm", marks=pytest.mark.slow),
        pytest.param("importance", marks=pytest.mark.slow),
    ],
)
@pytest.mark.parametrize(
    "limit_state",
    [
        lambda x: 1 + x["x0"] ** 2 + x["x1"] ** 2,
        lambda x: 1 + np.exp(x["x0"]),
        lambda x: 1.0,
        lambda x: -1.0,
        lambda x: np.where(x["x0"] > 1, np.nan, 2 - x["x0"]),
    ],
)
def test_no_beta_without_convergence(method, limit_state):
    result = analyse(limit_state, normals(2), method, samples=1000)
    assert (result.status, result.beta, result.probability) == ("not-converged", None, None)
    assert result.message


def test_subset_simulation_gives_no_beta_when_it_follows_the_wrong_mode():
    def series(x):
        first, second = x.values()
        return np.minimum(6.5 - first, 50.0 * (5.5 - second))

    assert analyse(series, normals(2), "importance").beta == pytest.approx(5.5, abs=0.02)
    result = analyse(series, normals(2), "subset")
    assert result.beta is None and "likelier" in result.message


def test_too_few_failures_give_no_beta():
    assert analyse(parabola, normals(2), "monte-carlo", samples=1000).beta is None


def test_the_seed_fixes_the_result():
    first, again, other = (
        analyse(parabola, normals(2), "importance", samples=500, seed=s) for s in (1, 1, 2)
    )
    assert first == again != other


@pytest.mark.parametrize(
    ("family", "shape"),
    [("normal", 0), ("lognormal", 0), ("gumbel", 0), ("weibull", 0), ("gev", 0.073), ("gev", -0.1)],
)
def test_variables_have_their_mean_and_cov(family, shape):
    u, weights = np.polynomial.hermite_e.hermegauss(80)
    values = RandomVariable("x", 3.0, 0.3, family, shape).from_standard(u)
    assert np.all(np.diff(values) > 0)
    assert np.average(values, weights=weights) == pytest.approx(3.0)
    assert np.average((values - 3) ** 2, weights=weights) == pytest.approx(0.9**2)


def test_the_gev_shape_is_scipys():
    standard = stats.genextreme(0.073)
    expected = 1 + 0.1 * (standard.ppf(stats.norm.cdf(3)) - standard.mean()) / standard.std()
    assert RandomVariable("wind", 1, 0.1, "gev", 0.073).from_standard(3) == pytest.approx(expected)


@pytest.mark.parametrize(
    "call",
    [
        lambda: RandomVariable("x", -1, 0.1, "lognormal"),
        lambda: RandomVariable("x", 1, -0.1),
        lambda: RandomVariable("x", math.nan, 0.1),
        lambda: RandomVariable("x", 1, 0.1, "cauchy"),
        lambda: analyse(plane, normals(1) * 2),
        lambda: analyse(plane, [RandomVariable("x", 1, 0)]),
        lambda: analyse(plane, normals(2), "guess"),
        lambda: analyse(plane, normals(2), "subset", samples=10**9),
    ],
)
def test_bad_input_is_refused(call):
    with pytest.raises(InputError):
        call()
