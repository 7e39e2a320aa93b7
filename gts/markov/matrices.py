"""Markov chains as dense matrices. Only non-negative numbers are added, so none loses digits."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from gts.markov.long_run import LARGEST_WEIGHT, Row, checked_rate

Array = NDArray[np.float64]

_BLOCK = 64


def dense(rows: Sequence[Row], width: int) -> Array:
    matrix = np.zeros((len(rows), width))
    for i, row in enumerate(rows):
        for j, value in row:
            matrix[i, j] += value
    return matrix


def stochastic(matrix: Array) -> Array:
    """Rows scaled to sum to 1. Otherwise each squaring would double their rounding error."""
    scaled: Array = matrix / matrix.sum(axis=-1, keepdims=True)
    return scaled


def exponential(rows: Sequence[Row], time: float) -> Array:
    """The probability of going from each state to each other in `time`.

    With the diagonal shifted to be non-negative, `2**s` steps of Taylor's series to order `m` err
    in each entry by the fraction `reach * (reach / 2**s)**m / (m + 1)!` at most, where `reach`
    is the number of states plus the number of jumps expected at the fastest rate.
    """
    size = len(rows)
    step = dense(rows, size)
    exits = step.sum(axis=1)
    fastest = float(exits.max())
    np.fill_diagonal(step, fastest - exits)
    squarings = squarings_for(size, fastest, time)
    step *= math.ldexp(time, -squarings)
    order = 1
    while math.log(2) * (squarings - 2 * order) - math.lgamma(order + 2) > math.log(1e-16):
        order += 1
    result = identity = np.eye(size)
    for term in range(order, 0, -1):
        result = identity + step @ result / term
    result = stochastic(result)
    for _ in range(squarings):
        result = stochastic(result @ result)
    return result


def squarings_for(size: int, fastest: float, time: float) -> int:
    """Enough that `reach / 2**s` is at most a quarter."""
    jumps = math.log2(fastest) + math.log2(time) if fastest and time else 0
    return 3 + math.ceil(max(math.log2(size), jumps))


def repeated(vector: Array, matrix: Array, times: int) -> Array:
    """`vector @ matrix ** times`, for a stochastic matrix."""
    while times:
        times, odd = divmod(times, 2)
        if odd:
            vector = vector @ matrix
        matrix = stochastic(matrix @ matrix)
    return vector


def stationary(rows: Sequence[Row]) -> list[float]:
    """Weights proportional to the long run, by the elimination of `long_run`, in blocks."""
    size = len(rows)
    rates, exits = dense(rows, size), np.ones(size)
    for end in range(size, 1, -_BLOCK):
        first = max(1, end - _BLOCK)
        for k in range(end - 1, first - 1, -1):
            done = slice(k + 1, end)
            rates[k, :k] += rates[k, done] @ rates[done, :k]
            rates[:k, k] += rates[:k, done] @ rates[done, k]
            exits[k] = checked_rate(rates[k, :k].sum())
            rates[k, :k] /= exits[k]
        rates[:first, :first] += rates[:first, first:end] @ rates[first:end, :first]
    weights = np.ones(size)
    for k in range(1, size):
        weights[k] = weights[:k] @ rates[:k, k] / exits[k]
        if weights[k] > LARGEST_WEIGHT:
            weights[: k + 1] /= weights[k]
    return [float(weight) for weight in weights]
