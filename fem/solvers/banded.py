"""A banded Cholesky factor, found in double precision and applied in single."""

import numpy as np
from scipy.linalg.lapack import dpbtrf

from wythe.materials.compiled import kernel
from wythe.materials.contract import Array


@kernel
def _lay_out(factor: Array, rows: Array, columns: Array) -> None:
    """Keep L by rows and by columns, so that both substitutions are dot products."""
    unknowns, width = rows.shape
    for j in range(unknowns):
        for k in range(1, factor.shape[1]):
            columns[j, k - 1] = factor[j, k] / factor[j, 0]
        for k in range(1, min(factor.shape[1], unknowns - j)):
            rows[j + k, width - k] = columns[j, k - 1]


@kernel
def _substitute(rows: Array, columns: Array, pivots: Array, x: Array) -> None:
    """Solve L D Lᵀ x = x. x has a band's width of zeros at both ends."""
    unknowns, width = np.uint64(rows.shape[0]), np.uint64(rows.shape[1])
    one = np.uint64(1)
    for j in range(unknowns):
        known = np.float32(0.0)
        for k in range(width):
            known += rows[j, k] * x[j + k]
        x[j + width] -= known
    for i in range(unknowns):
        row = unknowns - one - i
        known = np.float32(0.0)
        for k in range(width):
            known += columns[row, k] * x[row + width + one + k]
        x[row + width] = x[row + width] * pivots[row] - known


class Banded:
    def __init__(self, unknowns: int, bandwidth: int) -> None:
        # Row j holds the matrix's column j from the diagonal down.
        self.matrix = np.zeros((unknowns, bandwidth + 1))
        # Whole blocks of 32 leave the vectorised loops no remainder.
        self._width = -(-bandwidth // 32) * 32
        self._rows, self._columns = (np.zeros((unknowns, self._width), np.float32) for _ in range(2))
        self._pivots = np.zeros(unknowns, np.float32)

    def factorise(self) -> bool:
        """Whether the matrix is positive definite. It is overwritten."""
        if dpbtrf(self.matrix.T, lower=1, overwrite_ab=1)[1] != 0:
            return False
        _lay_out(self.matrix, self._rows, self._columns)
        self._pivots[:] = self.matrix[:, 0] ** -2.0
        return True

    def solve(self, forces: Array) -> Array:
        x = np.zeros(len(forces) + 2 * self._width, np.float32)
        x[self._width : -self._width] = forces
        _substitute(self._rows, self._columns, self._pivots, x)
        return x[self._width : -self._width].astype(np.float64)
