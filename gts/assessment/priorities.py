"""Weights from pairwise comparisons: Saaty's analytic hierarchy process."""

import itertools
import math
from collections.abc import Sequence

Matrix = Sequence[Sequence[float]]

# By the number of criteria, from Saaty's "The Analytic Hierarchy Process".
RANDOM_INDEX = dict(
    enumerate((0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49, 1.51, 1.48, 1.56, 1.57, 1.59), 3)
)
# With entries from 1/9 to 9, each step shrinks the error by 80/82 at worst (Birkhoff's bound).
_MOST_STEPS = 2000


def priorities(matrix: Matrix) -> tuple[list[float], float]:
    """The principal eigenvector, summing to one, and the consistency ratio."""
    size = len(matrix)
    weights = [1 / size] * size
    for _ in range(_MOST_STEPS):
        image = [math.fsum(a * w for a, w in zip(row, weights, strict=True)) for row in matrix]
        eigenvalue = math.fsum(image)
        before, weights = weights, [x / eigenvalue for x in image]
        if math.dist(before, weights) < 1e-15:
            break
    if size < 3 or eigenvalue - size < 1e-12:
        return weights, 0.0
    return weights, (eigenvalue - size) / (size - 1) / RANDOM_INDEX[size]


def worst_triple(matrix: Matrix) -> tuple[int, int, int]:
    """The i, j, k for which i over j, times j over k, most exceeds i over k."""
    # Each rotation of a triple is as bad; the one whose premises are strongest reads best.
    *_, triple = max(
        (
            round(matrix[i][j] * matrix[j][k] / matrix[i][k], 9),
            min(matrix[i][j], matrix[j][k]),
            (i, j, k),
        )
        for i, j, k in itertools.permutations(range(len(matrix)), 3)
    )
    return triple


def merged(weights: Matrix, familiarities: Matrix) -> list[float]:
    """Equations 1 and 2 of Wang et al. Both arguments have a row for each assessor."""
    scores = [
        math.fsum(a * y for a, y in zip(own, trust, strict=True)) / math.fsum(trust)
        for own, trust in zip(
            zip(*weights, strict=True), zip(*familiarities, strict=True), strict=True
        )
    ]
    return [score / math.fsum(scores) for score in scores]
