"""A banded L D Lᵀ factor in blocks of 8 × 8, found in double precision and applied in single.

On bands as narrow as a wall's, LAPACK's dpbtrf and its substitutions take three times as long.
`blocks[j, k, c]` is column c of the block that lies k blocks under the diagonal block j.
"""

import numpy as np

from wythe.fem.elements.solids import aligned_zeros
from wythe.materials.compiled import inlined, kernel
from wythe.materials.contract import Array
from wythe.materials.lanes import WIDTH, load, store, total


@inlined
def add_entry(blocks: Array, row: int, column: int, value: float) -> None:
    """For entries on or under the diagonal."""
    i, j = np.uint32(row), np.uint32(column)
    blocks[j >> 3, np.uint32((i >> 3) - (j >> 3)), j & 7, i & 7] += value


@inlined
def _invert_diagonal(blocks: Array, j: int) -> bool:
    """Gauss–Jordan, in place. The pivots tell whether the block is positive definite."""
    for c in range(WIDTH):
        for r in range(c):
            blocks[j, 0, c, r] = blocks[j, 0, r, c]
    for c in range(WIDTH):
        pivot = blocks[j, 0, c, c]
        if not pivot > 0.0:
            return False
        blocks[j, 0, c, c] = 1.0
        column = load(blocks, (j, 0, c)) * (1.0 / pivot)
        for other in range(WIDTH):
            share = blocks[j, 0, other, c]
            blocks[j, 0, other, c] = 0.0
            store(blocks, (j, 0, other), load(blocks, (j, 0, other)) - column * share)
        store(blocks, (j, 0, c), column)
    return True


@inlined
def _eliminate(blocks: Array, row: Array, j: int, k: int, c: int) -> None:
    """Four columns from c on, which is as many as the processor's registers hold."""
    first, second = load(blocks, (j, k, c)), load(blocks, (j, k, c + 1))
    third, fourth = load(blocks, (j, k, c + 2)), load(blocks, (j, k, c + 3))
    for m in range(1, min(len(row) - k, j + 1)):
        for d in range(WIDTH):
            column, shares = load(blocks, (j - m, k + m, d)), row[np.uint32(m), d]
            first -= column * shares[c]
            second -= column * shares[c + 1]
            third -= column * shares[c + 2]
            fourth -= column * shares[c + 3]
    store(blocks, (j, k, c), first)
    store(blocks, (j, k, c + 1), second)
    store(blocks, (j, k, c + 2), third)
    store(blocks, (j, k, c + 3), fourth)


@kernel
def _factorise(blocks: Array, row: Array, factor: Array) -> bool:
    """`factor` gets D⁻¹ in its diagonal blocks and L under them. `row` is room for one row of L."""
    for j in range(len(blocks)):
        for m in range(1, min(len(row), j + 1)):
            for c in range(WIDTH):
                column = load(blocks, (j - m, m, 0)) * blocks[j - m, 0, c, 0]
                for d in range(1, WIDTH):
                    column += load(blocks, (j - m, m, d)) * blocks[j - m, 0, c, d]
                store(row, (m, c), column)
                store(factor, (j - m, m, c), column)
        for k in range(len(row)):
            _eliminate(blocks, row, j, k, 0)
            _eliminate(blocks, row, j, k, 4)
        if not _invert_diagonal(blocks, j):
            return False
        for c in range(WIDTH):
            store(factor, (j, 0, c), load(blocks, (j, 0, c)))
    return True


@kernel
def _substitute(factor: Array, x: Array) -> None:
    """Solve L D Lᵀ x = x. x ends with a band's width of zeros."""
    count, width = factor.shape[:2]
    for j in range(count):
        known = x[j, 0], x[j, 1], x[j, 2], x[j, 3], x[j, 4], x[j, 5], x[j, 6], x[j, 7]
        for k in range(1, width):
            rest = load(x, (j + k,))
            for c in range(WIDTH):
                rest -= load(factor, (j, k, c)) * known[c]
            store(x, (j + k,), rest)
    for j in range(count - 1, -1, -1):
        own = load(x, (j,))
        for c in range(0, WIDTH, 4):
            first, second = load(factor, (j, 0, c)) * own, load(factor, (j, 0, c + 1)) * own
            third, fourth = load(factor, (j, 0, c + 2)) * own, load(factor, (j, 0, c + 3)) * own
            for k in range(width - 1, 0, -1):
                below = load(x, (j + k,))
                first -= load(factor, (j, k, c)) * below
                second -= load(factor, (j, k, c + 1)) * below
                third -= load(factor, (j, k, c + 2)) * below
                fourth -= load(factor, (j, k, c + 3)) * below
            x[j, c], x[j, c + 1] = total(first), total(second)
            x[j, c + 2], x[j, c + 3] = total(third), total(fourth)


class Banded:
    """Fill `blocks` by `add_entry`, then factorise."""

    def __init__(self, unknowns: int, bandwidth: int) -> None:
        self.unknowns = unknowns
        shape = (-(-unknowns // WIDTH), -(-bandwidth // WIDTH) + 1, WIDTH, WIDTH)
        self.blocks, self._factor = aligned_zeros(shape, np.float64), aligned_zeros(shape, np.float32)
        self._row = aligned_zeros(shape[1:], np.float64)
        self._x = aligned_zeros((shape[0] + shape[1], WIDTH), np.float32)
        self._spare = np.arange(unknowns, shape[0] * WIDTH) % WIDTH

    def factorise(self) -> bool:
        """Whether the matrix is positive definite. It is overwritten."""
        self.blocks[-1, 0, self._spare, self._spare] = 1.0
        return bool(_factorise(self.blocks, self._row, self._factor))

    def solve(self, forces: Array) -> Array:
        x = self._x.reshape(-1)
        x[: self.unknowns], x[self.unknowns :] = forces, 0.0
        _substitute(self._factor, self._x)
        return x[: self.unknowns].astype(np.float64)
