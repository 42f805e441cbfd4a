import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.special import ndtr
from scipy.stats import qmc

from wythe.sampling.streams import Streams

METHODS = ["mc", "lhs", "sobol"]


def uniforms(streams, count, size, name="x", start=0):
    return ndtr(np.array([streams.scores(name, sample, size) for sample in range(start, start + count)]))


def is_stratified(points):
    strata = np.sort((points * len(points)).astype(int), axis=0)
    return (strata == np.arange(len(points))[:, None]).all()


@settings(derandomize=True, max_examples=15, deadline=None)
@given(st.integers(1, 70), st.integers(0, 2**63 - 1), st.integers(0, 2))
def test_each_block_is_a_latin_hypercube(count, seed, block):
    assert is_stratified(uniforms(Streams("lhs", seed, count), count, 9, start=block * count))


def test_sobol_points_are_a_net_and_as_even_as_scipys():
    points = uniforms(Streams("sobol", 3), 256, 70)
    assert is_stratified(points) and is_stratified(points[:32])
    assert (np.histogram2d(*points[:, :2].T, bins=16, range=[[0, 1]] * 2)[0] == 1).all()
    theirs = qmc.discrepancy(qmc.Sobol(6, seed=1).random(256))
    assert qmc.discrepancy(points[:, :6]) < 1.5 * theirs
    assert qmc.discrepancy(uniforms(Streams("mc", 3), 256, 6)) > 3 * theirs


@pytest.mark.parametrize("method", METHODS)
def test_one_sample_is_independent_normal_past_sobols_usual_limit(method):
    scores = Streams(method, 5, 100_000).scores("x", 99_999, 30_000)
    p_values = [
        stats.kstest(Streams(method, s, 1000).scores("x", 999, 2000), "norm").pvalue for s in range(40)
    ]
    assert stats.kstest(p_values, "uniform").pvalue > 0.01
    assert all(abs(np.corrcoef(scores[:-lag], scores[lag:])[0, 1]) < 0.02 for lag in (1, 2, 32))


@pytest.mark.parametrize("method", METHODS)
def test_variables_and_streams_are_uncorrelated_over_the_samples(method):
    streams = Streams(method, 2, 128)
    points = np.hstack([uniforms(streams, 128, 40, name) for name in ("strength", "modulus")])
    correlations = np.corrcoef(points.T)[np.triu_indices(80, 1)]
    assert np.sqrt((correlations**2).mean()) < 1.15 / np.sqrt(127)
    assert np.abs(np.corrcoef(points.T).diagonal(40)).max() < 0.4


@pytest.mark.parametrize("method", METHODS)
def test_scores_depend_on_seed_name_and_index_alone(method):
    first = Streams(method, 1, 50).scores("x", 17, 100)
    np.testing.assert_array_equal(Streams(method, 1, 50).scores("x", 17, 40), first[:40])
    for seed, name, sample in ((2, "x", 17), (1, "y", 17), (1, "x", 18)):
        assert not np.isin(Streams(method, seed, 50).scores(name, sample, 100), first).any()
