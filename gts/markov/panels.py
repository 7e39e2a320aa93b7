"""The tanh-sinh rule over many intervals at once, each cut into panels at its breaks.

Its nodes crowd towards the ends of a panel, which copes with infinite densities and with rates of
very different sizes there. A break is a complex number whose imaginary part holds what rounding
took from the real part, so that a window of a second keeps its width at the end of a century.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gts.markov.matrices import Array

Pairs = NDArray[np.complex128]


class Rule(NamedTuple):
    """Each node divides its panel in the ratio `odds`; `slopes` weighs their logarithms."""

    odds: Array
    slopes: Array


class Nodes(NamedTuple):
    """The time `base + offset`, with its weight, in the interval number `row`."""

    row: NDArray[np.intp]
    base: Array
    offset: Array
    weight: Array


@lru_cache
def tanh_sinh(fineness: int, decades: float) -> Rule:
    """Nodes that come within `10**-decades` of both ends."""
    last = int(fineness * math.asinh(decades * math.log(10) / math.pi))
    steps = np.arange(-last, last + 1) / fineness
    return Rule(np.exp(math.pi * np.sinh(steps)), math.pi * np.cosh(steps) / fineness)


def exact_sums(times: Array, shifts: Array) -> Pairs:
    """Every time plus every shift, with its rounding error (Knuth's two-sum)."""
    first, second = times[:, None], shifts[None, :]
    total = first + second
    part = total - first
    return total + 1j * ((first - (total - part)) + (second - part))


def nodes(rule: Rule, breaks: Pairs, limit: Array, scale: float) -> Nodes:
    """For each row of breaks, from 0 to its limit. An endless panel is centred on `scale`."""
    end = limit.astype(np.complex128)[:, None]
    inside = np.where((breaks.real > 0) & (breaks < end), breaks, end)
    edges = np.sort(np.hstack([np.zeros_like(end), inside, end]), axis=1)
    row, column = np.nonzero(edges[:, :-1] != edges[:, 1:])
    low, high = edges[row, column, None], edges[row, column + 1, None]
    width = (high.real - low.real) + (high.imag - low.imag)
    before, after = rule.odds / (1 + rule.odds), 1 / (1 + rule.odds)
    endless, early = np.isinf(width), rule.odds <= 1
    distance = np.where(
        endless, (scale + low.real) * rule.odds, width * np.where(early, before, -after)
    )
    weight = np.where(endless, distance, width * before * after) * rule.slopes
    nearest = np.where(endless | early, low, high)
    return Nodes(
        np.repeat(row, len(rule.odds)),
        nearest.real.ravel(),
        (nearest.imag + distance).ravel(),
        weight.ravel(),
    )
