"""The distribution of a Markov chain after some time, by the cheaper of two methods."""

import math
from functools import lru_cache

import numpy as np

from gts.markov.long_run import Row
from gts.markov.matrices import Array, exponential, squarings_for, stochastic

Rates = tuple[Row, ...]

SMALL = 256
"""Up to this many states a chain is always a dense matrix, and the matrix is kept."""
_MAX_DENSE = 4000
_MAX_JUMPS = 500_000
"""Each jump of the sparse method adds a rounding error; this many keep the sum below 1e-10."""
_DENSE_SPEED_UP = 20
_JUMP_OVERHEAD = 10_000

_small_exponential = lru_cache(maxsize=256)(exponential)


def evolve(rates: Rates, start: Array, time: float) -> Array:
    """`start` is a distribution, or a matrix with one in each row."""
    if time == 0 or not any(rates):
        return start
    if len(rates) <= SMALL:
        return start @ _small_exponential(rates, time)
    if _dense_cost(rates, time) < _sparse_cost(rates, time):
        return start @ exponential(rates, time)
    return _uniformised(rates, start, time)


def cost(rates: Rates, time: float) -> float:
    """The work of `evolve`, in sparse multiplications or their equivalent."""
    return min(_dense_cost(rates, time), _sparse_cost(rates, time)) if any(rates) else len(rates)


def _fastest(rates: Rates) -> float:
    return max(sum(rate for _, rate in row) for row in rates)


def _dense_cost(rates: Rates, time: float) -> float:
    size = len(rates)
    products = 15 + squarings_for(size, _fastest(rates), time)
    return products * size**3 / _DENSE_SPEED_UP if size <= _MAX_DENSE else math.inf


def _sparse_cost(rates: Rates, time: float) -> float:
    jumps = _most_jumps(_fastest(rates) * time)
    per_jump = sum(map(len, rates)) + 4 * len(rates) + _JUMP_OVERHEAD
    return jumps * per_jump if jumps <= _MAX_JUMPS else math.inf


def _most_jumps(mean: float) -> float:
    """A Poisson count exceeds this with a probability that no float can hold."""
    return mean + 40 * math.sqrt(mean) + 300


def _uniformised(rates: Rates, start: Array, time: float) -> Array:
    """Let every state jump at one rate, mostly to itself, and sum over the number of jumps."""
    from scipy import sparse

    # The margin keeps the chance of staying put clear of cancellation.
    size, pace = len(rates), 1.02 * _fastest(rates)
    sources = np.repeat(np.arange(size), [len(row) for row in rates])
    targets = np.array([target for row in rates for target, _ in row])
    chances = np.array([rate for row in rates for _, rate in row]) / pace
    staying = 1 - np.bincount(sources, chances, size)
    moves = sparse.csr_array((chances, (targets, sources)), shape=(size, size))
    jump = moves + sparse.diags_array(staying, format="csr")
    weights = _poisson(pace * time)
    tails = np.cumsum(weights[::-1])[::-1]
    current, total = start.T, np.zeros(start.T.shape)
    for weight, tail in zip(weights, tails, strict=True):
        if tail < 1e-14 and tail <= 1e-14 * total.min():
            break
        if weight:
            total += weight * current
        current = jump @ current
    return stochastic(total.T)


def _poisson(mean: float) -> Array:
    mode = int(mean)
    below = np.cumprod(np.arange(mode, 0, -1) / mean)[::-1]
    above = np.cumprod(mean / np.arange(mode + 1, _most_jumps(mean)))
    return stochastic(np.concatenate([below, [1.0], above]))
