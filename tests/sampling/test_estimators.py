import numpy as np
import pytest
from scipy import stats

from wythe.sampling.allocation import relative_cost
from wythe.sampling.control_variates import ControlVariates, VarianceSplit
from wythe.sampling.estimators import estimate_cov, estimate_fractile, estimate_mean
from wythe.sampling.regression import Regression

VALUES = stats.weibull_min(20, scale=1e6).rvs(200, random_state=1)


def test_the_mean_interval_equals_scipys():
    expected = stats.ttest_1samp(VALUES[:9], 0).confidence_interval(0.9)
    assert estimate_mean(VALUES[:9], 0.9).interval == pytest.approx(tuple(expected))


@pytest.mark.parametrize("count", [72, 100, 200])
def test_the_fractile_interval_equals_scipys(count):
    expected = stats.quantile_test(VALUES[:count], p=0.05).confidence_interval(0.95)
    assert estimate_fractile(VALUES[:count], 0.95).interval == tuple(expected)


def test_the_interval_of_few_results_holds_the_exact_lognormal_one():
    logs, z = np.log(VALUES[:12]), stats.norm.ppf(0.95)
    exact = np.exp(logs.mean() - stats.nct.ppf([0.975, 0.025], 11, z * 12**0.5) / 12**0.5 * logs.std(ddof=1))
    low, high = estimate_fractile(VALUES[:12], 0.95).interval
    assert low < exact[0] and high > 0.999 * exact[1]


def test_equal_results_have_no_scatter():
    same = np.full(30, 1365000.1)
    samples = ControlVariates(same[:8], 1.1 * np.tile(same, 2), np.ones((100, 2)))
    for estimate in (estimate_cov(same, 0.95), samples.cov(0.95)):
        assert (estimate.value, estimate.interval) == (0, (0, 0))
    for estimate in (
        estimate_mean(same, 0.95),
        estimate_fractile(same, 0.95),
        samples.mean(0.95),
        samples.fractile(0.95),
    ):
        assert estimate.interval == pytest.approx((same[0], same[0]))
    assert samples.correlation is None


def test_regression_equals_scipys_and_ignores_useless_regressors():
    x, y = VALUES[:15], VALUES[:15] + VALUES[15:30]
    theirs, ours = stats.linregress(x, y), Regression.fit(np.column_stack([x, 2 * x, np.ones(15)]), y)
    assert ours.degrees_of_freedom == 13
    assert ours.predict(np.array([5.0, 10.0, 1.0])) == pytest.approx(theirs.intercept + 5 * theirs.slope)
    assert ours.residual_variance == pytest.approx(theirs.stderr**2 * 15 * x.var())


def test_a_coarse_model_that_is_off_by_a_factor_gives_the_statistics_of_all_samples():
    samples = ControlVariates(VALUES[:8], 1.3 * VALUES, np.zeros((200, 0)))
    assert samples.mean(0.95).interval == pytest.approx(estimate_mean(VALUES, 0.95).interval)
    assert samples.cov(0.95).value == pytest.approx(estimate_cov(VALUES, 0.95).value)
    assert samples.fractile(0.95).value == pytest.approx(np.quantile(VALUES, 0.05, method="hazen"), rel=1e-3)


def test_relative_cost_is_the_least_over_all_mixtures():
    coarse_per_fine = np.linspace(1, 50, 5000)
    costs = (0.19 + 0.81 / coarse_per_fine) * (1 + 0.04 * coarse_per_fine)
    assert relative_cost(VarianceSplit(0.19, 0.81, 0.0), 0.04) == pytest.approx(costs.min())
