"""The distribution of a sparse chain after some time.

Every state jumps at one pace, mostly to itself, and the result is a sum over the number of jumps.
The jumps go in blocks. If a block multiplies every entry by a factor between `a` and `b`, so does
each later one, because the matrix has no negative entry. Once those factors are close enough for
all the blocks that remain, one more block can stand for them all.
"""

import math

import numpy as np
from scipy.sparse import csr_array, diags_array

from gts.markov.matrices import Array, stochastic
from gts.markov.sparse import Inflows, ratios
from gts.markov.transient import JUMP_OVERHEAD, most_jumps, too_long
from gts.native.program import Ints

_MAX_JUMPS = 10_000_000
"""Each adds a rounding error; this many keep even the worst sum near 1e-9."""
_MAX_COST = 3e11
_BLOCK = 512
_TOLERANCE = 1e-11
_NEGLIGIBLE = 1e-290


def uniformised(rates: csr_array, start: Array, time: float) -> Array:
    exits = rates.sum(axis=1)
    # The margin keeps the chance of staying put clear of cancellation.
    pace = 1.02 * float(exits.max())
    if not pace * time:
        return start
    if most_jumps(pace * time) > _MAX_JUMPS:
        raise too_long(len(start))
    # A state that is never left holds only what has just arrived, so that it too can settle.
    final = exits == 0
    jump = Inflows(rates / pace + diags_array(np.where(final, 0, 1 - exits / pace)))
    exactly = _poisson(pace * time)
    at_least = np.cumsum(exactly[::-1])[::-1]
    return stochastic(_Series(jump, start, np.flatnonzero(final)).summed(exactly, at_least))


def longest_time(rates: csr_array) -> float:
    """A time that `uniformised` does not refuse for its number of jumps."""
    return _MAX_JUMPS / 2 / float(rates.sum(axis=1).max())


class _Series:
    def __init__(self, jump: Inflows, start: Array, final: Ints) -> None:
        self.jump, self.final = jump, final
        self.current, self.spare = start.copy(), np.empty_like(start)
        self.total, self.arrived = np.zeros_like(start), np.zeros(len(final))

    def summed(self, exactly: Array, at_least: Array) -> Array:
        for first in range(0, len(exactly), _BLOCK):
            if first * (self.jump.cost + JUMP_OVERHEAD) > _MAX_COST:
                raise too_long(len(self.total))
            before, end = self.current.copy(), first + _BLOCK
            self._add(exactly[first:end], at_least[first:end])
            blocks = math.ceil((len(exactly) - end) / _BLOCK)
            if blocks <= 0 or at_least[end] < 1e-14 * self._result().min():
                break
            low, high = ratios(self.current, before, _NEGLIGIBLE)
            if (high - low) * blocks <= _TOLERANCE * low:
                powers = np.power((low + high) / 2, np.arange(blocks, dtype=float))
                self._add(_folded(exactly[end:], powers), _folded(at_least[end:], powers))
                break
        return self._result()

    def _add(self, exactly: Array, at_least: Array) -> None:
        for weight, tail in zip(exactly, at_least, strict=True):
            if weight:
                self.total += np.multiply(self.current, weight, out=self.spare)
            self.arrived += tail * self.current[self.final]
            self.jump.multiply(self.current, self.spare)
            self.current, self.spare = self.spare, self.current

    def _result(self) -> Array:
        self.total[self.final] = self.arrived
        return self.total


def _folded(weights: Array, powers: Array) -> Array:
    return powers @ np.pad(weights, (0, -len(weights) % _BLOCK)).reshape(-1, _BLOCK)


def _poisson(mean: float) -> Array:
    mode = int(mean)
    below = np.cumprod(np.arange(mode, 0, -1) / mean)[::-1]
    above = np.cumprod(mean / np.arange(mode + 1, most_jumps(mean)))
    weights = stochastic(np.concatenate([below, [1.0], above]))
    return np.trim_zeros(np.where(weights > _NEGLIGIBLE, weights, 0.0), "b")
