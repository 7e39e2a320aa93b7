"""Random numbers and delays. Each history has a stream of its own, whoever runs it.

The generator is xoshiro256++, seeded through SplitMix64 (Blackman and Vigna, "Scrambled Linear
Pseudorandom Number Generators").
"""

import math
from typing import Any

import numpy as np

from gts.native.jit import inline
from gts.native.program import CONSTANT, DIRAC, LOGNORMAL, NORMAL, UNIFORM, WEIBULL, Ints

STREAM_SIZE = 4
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


@inline
def _scrambled(bits: Any) -> Any:
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return bits ^ bits >> np.uint64(31)


@inline
def _rotated(bits: Any, by: int) -> Any:
    return bits << np.uint64(by) | bits >> np.uint64(64 - by)


@inline
def open_stream(stream: Ints, seed: int, history: int) -> None:
    counter = _scrambled(np.uint64(seed) + _GOLDEN) + np.uint64(STREAM_SIZE * history) * _GOLDEN
    for i in range(STREAM_SIZE):
        counter += _GOLDEN
        stream[i] = _scrambled(counter)


@inline
def uniform(stream: Ints) -> float:
    """Strictly between 0 and 1."""
    a, b, c, d = stream[0], stream[1], stream[2] ^ stream[0], stream[3] ^ stream[1]
    bits = _rotated(a + stream[3], 23) + a
    stream[0], stream[1] = a ^ d, b ^ c
    stream[2], stream[3] = c ^ b << np.uint64(17), _rotated(d, 45)
    return (float(np.int64(bits >> np.uint64(12))) + 0.5) / 2.0**52


@inline
def exponential(stream: Ints) -> float:
    return -math.log(uniform(stream))


@inline
def _normal(stream: Ints) -> float:
    return math.sqrt(2 * exponential(stream)) * math.cos(2 * math.pi * uniform(stream))


@inline
def delay(stream: Ints, law: int, a: float, b: float, c: float) -> float:
    """A draw from any law but the exponential; NaN where `laws.complaint` would object."""
    if law == DIRAC:
        return a if a >= 0 else math.nan
    if law == CONSTANT:
        return (0.0 if uniform(stream) < a else math.inf) if 0 <= a <= 1 else math.nan
    if law == UNIFORM:
        return a + (b - a) * uniform(stream) if 0 <= a <= b else math.nan
    if law == WEIBULL:
        return a * math.pow(exponential(stream), 1 / b) if a > 0 and b > 0 else math.nan
    if law == LOGNORMAL:
        return math.exp(a + b * _normal(stream)) if b > 0 else math.nan
    if law == NORMAL:
        drawn = -1.0 if a >= 0 and b > 0 else math.nan
        while drawn < 0:
            drawn = a + b * _normal(stream)
        return drawn
    if not (0 <= a <= b <= c and a < c):
        return math.nan
    level = uniform(stream)
    if level * (c - a) < b - a:
        return a + math.sqrt(level * (c - a) * (b - a))
    return c - math.sqrt((1 - level) * (c - a) * (c - b))
