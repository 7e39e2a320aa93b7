"""Delays as numbers: exact fixed ones, and the distribution functions of random ones."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

Split = tuple[float, float]
"""The probabilities of "not yet" and "already", each computed for itself to keep its digits."""


@lru_cache(maxsize=1024)
def exact(time: float) -> Fraction:
    """The number that was meant, so that three delays of 0.1 end together with one of 0.3."""
    for meant in Fraction(f"{time:.12g}"), Fraction(time).limit_denominator(10_000):
        if abs(float(meant) - time) <= 2 * math.ulp(time):
            return meant
    return Fraction(time)


def is_fixed(law: str, args: tuple[float, ...]) -> bool:
    return law == "Dirac" or (law == "uniform" and args[0] == args[1])


class Lifetime(NamedTuple):
    """A law that has a density, with its arguments."""

    law: str
    args: tuple[float, ...]

    def split(self, time: float) -> Split:
        if time == 0:
            return 1.0, 0.0
        if time == math.inf:
            return 0.0, 1.0
        return _SPLITS[self.law](time, *self.args)


def _exponential(time: float, rate: float) -> Split:
    return math.exp(-rate * time), -math.expm1(-rate * time)


def _weibull(time: float, scale: float, shape: float) -> Split:
    try:
        return _exponential(math.pow(time / scale, shape), 1.0)
    except OverflowError:
        return 0.0, 1.0


def _uniform(time: float, low: float, high: float) -> Split:
    time = min(max(time, low), high)
    return (high - time) / (high - low), (time - low) / (high - low)


def _triangular(time: float, low: float, mode: float, high: float) -> Split:
    if not low < time < high:
        return _uniform(time, low, high)
    if time > mode:
        return _triangular(-time, -high, -mode, -low)[::-1]
    rising = (time - low) / (mode - low)
    left = (high - mode) + (mode - time) * (1 + rising)
    return left / (high - low), (time - low) * rising / (high - low)


def _lognormal(time: float, mu: float, sigma: float) -> Split:
    score = (math.log(time) - mu) / sigma
    return normal_below(-score), normal_below(score)


def _normal(time: float, mean: float, deviation: float) -> Split:
    start, score = -mean / deviation, (time - mean) / deviation
    if is_narrow(start, time / deviation):
        mass = narrow_normal_mass(start, time / deviation)
    else:
        mass = normal_below(score) - normal_below(start)
    kept = normal_below(-start)
    return normal_below(-score) / kept, min(1.0, mass / kept)


def normal_below(score: float) -> float:
    return math.erfc(-score / math.sqrt(2)) / 2


def is_narrow(start: float, width: Any) -> Any:
    """Whether the normal distribution function is too alike at both ends to be subtracted."""
    return width * (1 + abs(start)) < 0.1


def narrow_normal_mass(start: float, width: Any) -> Any:
    """The standard normal mass of a narrow interval (or an array of them), by Taylor's series."""
    total, previous, term = 0.0, 0.0, width
    for order in range(1, 14):
        total = total + term / order
        previous, term = term, -(start * term + width * previous) * width / order
    return total * math.exp(-start * start / 2) / math.sqrt(2 * math.pi)


_SPLITS: dict[str, Callable[..., Split]] = {
    "exponential": _exponential,
    "Weibull": _weibull,
    "uniform": _uniform,
    "triangular": _triangular,
    "lognormal": _lognormal,
    "normal": _normal,
}
