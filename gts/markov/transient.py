"""The distribution of a Markov chain after some time, by the cheaper of two methods."""

import math
from functools import lru_cache

import numpy as np

from gts.markov.long_run import Row, TooHard
from gts.markov.matrices import Array, exponential, squarings_for

Rates = tuple[Row, ...]

SMALL = 256
"""Up to this many states a chain is always a dense matrix, and the matrix is kept."""
_MAX_DENSE = 4000
_MAX_JUMPS = 500_000
"""Past this many, rounding errors add up in the sparse method, and the dense one is preferred."""
_DENSE_SPEED_UP = 20
JUMP_OVERHEAD = 10_000

_small_exponential = lru_cache(maxsize=256)(exponential)


def evolve(rates: Rates, start: Array, time: float) -> Array:
    """`start` is a distribution, or a matrix with one in each row."""
    if time == 0 or not any(rates):
        return start
    if len(rates) <= SMALL:
        return start @ _small_exponential(rates, time)
    if is_dense(*_measures(rates), time):
        return start @ exponential(rates, time)
    from gts.markov.sparse import from_rows
    from gts.markov.uniformisation import uniformised

    matrix = from_rows(rates)
    return np.apply_along_axis(lambda row: uniformised(matrix, row, time), -1, start)


def cost(rates: Rates, time: float) -> float:
    """The work of `evolve`, in sparse multiplications or their equivalent."""
    return min(_costs(*_measures(rates), time)) if any(rates) else len(rates)


def is_dense(size: int, moves: int, fastest: float, time: float) -> bool:
    dense, sparse = _costs(size, moves, fastest, time)
    return dense < sparse


def most_jumps(mean: float) -> float:
    """A Poisson count exceeds this with a probability that no float can hold."""
    return mean + 40 * math.sqrt(mean) + 300


def too_long(size: int) -> TooHard:
    return TooHard(
        f"following {size:,} states for so long, at the pace of their fastest events, "
        "would take too long; try --time inf, or 'gts simulate'"
    )


def _measures(rates: Rates) -> tuple[int, int, float]:
    return len(rates), sum(map(len, rates)), max(sum(rate for _, rate in row) for row in rates)


def _costs(size: int, moves: int, fastest: float, time: float) -> tuple[float, float]:
    """Of the dense method, and of the sparse one."""
    products, jumps = 15 + squarings_for(size, fastest, time), most_jumps(fastest * time)
    return (
        products * size**3 / _DENSE_SPEED_UP if size <= _MAX_DENSE else math.inf,
        jumps * (moves + 4 * size + JUMP_OVERHEAD) if jumps <= _MAX_JUMPS else math.inf,
    )
