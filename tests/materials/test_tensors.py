import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from wythe.materials.compiled import compiled
from wythe.materials.lanes import load_six, store, where
from wythe.materials.tensors import all_below, principal

SPECTRA = [
    (3.0, 1.0, -2.0),
    (1.0, 0.0, -1.0),
    (2.0, 2.0, -1.0),
    (2.0, -1.0, -1.0),
    (0.0, 0.0, -9.0),
    (4.0, 4.0, 4.0),
    (0.0, 0.0, 0.0),
    (1.0 + 1e-9, 1.0, -5.0),
    (1.0 + 1e-13, 1.0, 1.0 - 1e-13),
    (1e6, 1.0, 1e-6),
    (3e-30, 1e-30, -2e-30),
]


@compiled
def decompose(tensors, values, axes, below):
    for e in range(len(tensors)):
        tensor = load_six(tensors, e, 0)
        found, directions = principal(tensor)
        store(below, (e,), where(all_below(tensor, 1.5), 1.0, 0.0))
        for i in range(3):
            store(values, (e, i), found[i])
            for j in range(3):
                store(axes, (e, i, j), directions[i][j])


def check(spectra, turns):
    matrices = np.einsum("nij,nj,nkj->nik", turns, spectra, turns)
    tensors = matrices[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]].reshape(-1, 8, 6).transpose(0, 2, 1).copy()
    values, axes, below = (np.empty((len(tensors), *shape, 8)) for shape in ((3,), (3, 3), ()))
    decompose(tensors, values, axes, below)
    values, axes = np.moveaxis(values, -1, 1).reshape(-1, 3), np.moveaxis(axes, -1, 1).reshape(-1, 3, 3)
    close = 1e-13 * np.abs(spectra).max()
    assert np.abs(values - np.linalg.eigvalsh(matrices)[:, ::-1]).max() <= close
    assert np.abs(axes @ axes.transpose(0, 2, 1) - np.eye(3)).max() < 1e-13
    assert np.abs(np.einsum("nji,nj,njk->nik", axes, values, axes) - matrices).max() <= close
    assert np.array_equal(below.ravel(), spectra.max(axis=1) < 1.5)


@pytest.mark.parametrize("spectrum", SPECTRA)
def test_principal_values_and_axes_also_where_values_are_equal(spectrum):
    turns = np.r_[Rotation.create_group("O").as_matrix().round(), Rotation.random(200, rng=1).as_matrix()]
    check(np.tile(spectrum, (len(turns), 1)), turns)


def test_principal_values_and_axes_of_random_tensors():
    check(np.random.default_rng(1).normal(size=(4000, 3)), Rotation.random(4000, rng=2).as_matrix())
