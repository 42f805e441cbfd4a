import numpy as np
import pytest
from scipy.linalg import solveh_banded

from wythe.fem.solvers.banded import Banded, add_entry


def filled(unknowns, bandwidth, shift):
    """A random band in LAPACK's layout, and the same in blocks."""
    band = np.random.default_rng(unknowns).normal(size=(bandwidth + 1, unknowns))
    band[0] = shift
    banded = Banded(unknowns, bandwidth)
    for (below, column), value in np.ndenumerate(band):
        if column + below < unknowns:
            add_entry.py_func(banded.blocks, column + below, column, value)
    return band, banded


@pytest.mark.parametrize(("unknowns", "bandwidth"), [(3, 2), (8, 7), (17, 1), (64, 8), (61, 9), (150, 47)])
def test_the_blocks_solve_as_lapack_does(unknowns, bandwidth):
    band, banded = filled(unknowns, bandwidth, 6.0 * np.sqrt(bandwidth))
    assert banded.factorise()
    for forces in np.random.default_rng(0).normal(size=(2, unknowns)):
        assert banded.solve(forces) == pytest.approx(solveh_banded(band, forces, lower=True), abs=1e-6)


@pytest.mark.parametrize("shift", [0.5, np.nan])
def test_an_indefinite_matrix_has_no_factor(shift):
    assert not filled(40, 9, shift)[1].factorise()
