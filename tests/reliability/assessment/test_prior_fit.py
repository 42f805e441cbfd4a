import numpy as np
import pytest
from scipy import stats

from wythe.inputs import InputError
from wythe.reliability.assessment import Prior, fit_prior, masonry_prior


def database(buildings, seed=1, dof=7.7, scale=0.33):
    """Each building draws its own scatter, and then its test results."""
    generator = np.random.default_rng(seed)
    counts = generator.integers(3, 25, buildings)
    sigmas = np.sqrt(stats.invgamma(dof / 2, scale=dof * scale**2 / 2).rvs(buildings, generator))
    return counts, np.array(
        [generator.normal(3, s, n).std(ddof=1) for s, n in zip(sigmas, counts, strict=True)]
    )


def test_the_masonry_prior_follows_from_the_component_priors():
    prior = masonry_prior(Prior(7.7, 0.33), Prior(4.2, 0.40))
    assert (round(prior.dof, 1), round(prior.scale, 2)) == (9.2, 0.28)


def test_known_parameters_are_recovered():
    prior = fit_prior(*database(2000), resamples=100).prior
    assert (prior.dof, prior.scale) == (pytest.approx(7.7, rel=0.1), pytest.approx(0.33, rel=0.02))


@pytest.mark.slow
def test_nine_in_ten_intervals_hold_the_known_parameters():
    fits = [fit_prior(*database(119, seed), resamples=100) for seed in range(40)]
    least = stats.binom(40, 0.9).ppf(0.01)
    assert least <= sum(low < 7.7 < high for low, high in (fit.dof_interval for fit in fits)) < 40
    assert least <= sum(low < 0.33 < high for low, high in (fit.scale_interval for fit in fits)) < 40


def test_the_maximum_is_that_of_scipys_f_distribution():
    stds = database(100)[1]
    _, dof, _, variance = stats.f.fit(stds**2, fdfn=9, floc=0)
    prior = fit_prior([10] * 100, stds, resamples=100).prior
    assert (prior.dof, prior.scale**2) == pytest.approx((dof, variance), rel=1e-3)


def test_errors_are_of_the_size_of_table_7_2():
    fit = fit_prior(*database(119), resamples=200)
    assert fit.dof_error / fit.prior.dof == pytest.approx(0.26, abs=0.1)
    assert fit.scale_error / fit.prior.scale == pytest.approx(0.036, abs=0.01)


def test_equal_scatter_everywhere_is_warned_of():
    assert "no upper limit" in fit_prior([6] * 30, [0.3] * 30, resamples=100).warnings[0]


@pytest.mark.parametrize(
    ("counts", "stds"), [([5, 5], [0.2, 0.3]), ([5, 1, 5], [0.2] * 3), ([5] * 3, [0.2, 0, 0.3])]
)
def test_bad_databases_are_refused(counts, stds):
    with pytest.raises(InputError):
        fit_prior(counts, stds)
