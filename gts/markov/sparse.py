"""Markov chains as sparse matrices, with a row for each source and nothing on the diagonal."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from gts.markov.long_run import Row
from gts.markov.matrices import Array
from gts.native.jit import kernel
from gts.native.program import Ints

_UNDERFLOW = 1e-300
"""Smaller numbers become 0, since processors are slow on the smallest."""


def from_rows(rows: Sequence[Row]) -> csr_array:
    starts = np.cumsum([0, *map(len, rows)])
    targets = np.array([target for row in rows for target, _ in row], np.int32)
    rates = np.array([rate for row in rows for _, rate in row], float)
    return csr_array((rates, targets, starts), shape=(len(rows), len(rows)))


def to_rows(matrix: csr_array) -> tuple[Row, ...]:
    entries = list(zip(matrix.indices.tolist(), matrix.data.tolist(), strict=True))
    return tuple(tuple(entries[first:end]) for first, end in pairwise(matrix.indptr.tolist()))


def sources(matrix: csr_array) -> Ints:
    """The row of each stored entry."""
    return np.repeat(np.arange(matrix.shape[0], dtype=np.int32), np.diff(matrix.indptr))


def only(matrix: csr_array, entries: Ints) -> csr_array:
    kept = matrix.copy()
    kept.data[~entries] = 0
    kept.eliminate_zeros()
    kept.sum_duplicates()
    return kept


def without_loops(matrix: csr_array) -> csr_array:
    return only(matrix, sources(matrix) != matrix.indices)


def normalised(matrix: csr_array) -> csr_array:
    """Each row that is not empty, scaled to sum to 1."""
    shares = matrix.data / matrix.sum(axis=1)[sources(matrix)]
    return csr_array((shares, matrix.indices, matrix.indptr), shape=matrix.shape)


def closed_classes(matrix: csr_array) -> Ints:
    """For each state a number for its class if that is never left, and otherwise -1."""
    count, classes = connected_components(matrix, connection="strong")
    before = classes[sources(matrix)]
    left = np.zeros(count, bool)
    left[before[before != classes[matrix.indices]]] = True
    return np.where(left[classes], -1, classes)


class Inflows:
    """A matrix by columns, for repeated products with a vector."""

    def __init__(self, matrix: csr_array) -> None:
        columns = matrix.tocsc()
        self.cost: int = matrix.nnz + 4 * matrix.shape[0]
        self._arrays = (
            columns.indptr.astype(np.uint32),
            columns.indices.astype(np.uint32),
            columns.data,
        )

    def multiply(self, vector: Array, product: Array) -> None:
        """If both are one array, this is a sweep of Gauss and Seidel."""
        _multiply(*self._arrays, vector, product)


@kernel
def _multiply(starts: Ints, rows: Ints, entries: Array, vector: Array, product: Array) -> None:
    for column in range(len(product)):
        total = 0.0
        for i in range(starts[column], starts[column + 1]):
            total += entries[i] * vector[rows[i]]
        product[column] = total if total > _UNDERFLOW else 0.0


def ratios(later: Array, earlier: Array, negligible: float) -> tuple[float, float]:
    """The least and the greatest factor by which an entry that is not negligible has changed."""
    counted = (later > negligible) | (earlier > negligible)
    with np.errstate(divide="ignore", over="ignore"):
        factors = later[counted] / earlier[counted]
    return (float(factors.min()), float(factors.max())) if factors.size else (0.0, 0.0)
