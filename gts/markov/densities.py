"""The laws of random delays over arrays of ages, as logarithms so that tails keep their digits."""

import math

import numpy as np

from gts.markov.delays import Lifetime, is_narrow, narrow_normal_mass, normal_below
from gts.markov.matrices import Array

_ROUNDING = 2 * math.ulp(1.0)
"""An age is a rounded sum: this close to the edge of a bounded law, it is on the edge."""
_LOG_ROOT_2_PI = math.log(2 * math.pi) / 2


def log_survival(lifetime: Lifetime, age: Array) -> Array:
    match lifetime:
        case "exponential", (rate,):
            return -rate * age
        case "Weibull", (scale, shape):
            return -((age / scale) ** shape)
        case "lognormal", (mu, sigma):
            return _log_normal_above((np.log(age) - mu) / sigma)
        case "normal", (mean, deviation):
            start, width = -mean / deviation, age / deviation
            kept = normal_below(-start)
            early = np.log1p(-narrow_normal_mass(start, width) / kept)
            late = _log_normal_above((age - mean) / deviation) - math.log1p(-normal_below(start))
            return np.where(is_narrow(start, width), early, late)
    pending, done = _bounded_split(lifetime.args, age)
    return np.where(done < 0.5, np.log1p(-done), np.log(pending))


def log_density(lifetime: Lifetime, age: Array) -> Array:
    match lifetime:
        case "exponential", (rate,):
            return math.log(rate) - rate * age
        case "Weibull", (scale, shape):
            scaled = np.log(age) - math.log(scale)
            return math.log(shape / scale) + (shape - 1) * scaled - (age / scale) ** shape
        case "lognormal", (mu, sigma):
            logarithm = np.log(age)
            return -(((logarithm - mu) / sigma) ** 2) / 2 - logarithm - _log_spread(sigma)
        case "normal", (mean, deviation):
            kept = normal_below(mean / deviation)
            return -(((age - mean) / deviation) ** 2) / 2 - _log_spread(deviation * kept)
    return np.log(_bounded_density(lifetime.args, age))


def _log_spread(deviation: float) -> float:
    return math.log(deviation) + _LOG_ROOT_2_PI


def _log_normal_above(score: Array) -> Array:
    from scipy.special import log_ndtr

    return log_ndtr(-score)


def _clipped(age: Array, low: float, high: float) -> Array:
    inside = np.where(age < high * (1 - _ROUNDING), age, high)
    return np.where(age > low * (1 + _ROUNDING), inside, low)


def _bounded_split(args: tuple[float, ...], age: Array) -> tuple[Array, Array]:
    """For a uniform law, which has two arguments, or a triangular one."""
    low, high = args[0], args[-1]
    age, span = _clipped(age, low, high), high - low
    if len(args) == 2:
        return (high - age) / span, (age - low) / span
    mode = args[1]
    rising, falling = (age - low) / (mode - low), (high - age) / (high - mode)
    early = (age <= mode) & (low < mode)
    pending = np.where(early, high - mode + (mode - age) * (1 + rising), (high - age) * falling)
    done = np.where(early, (age - low) * rising, mode - low + (age - mode) * (1 + falling))
    return pending / span, done / span


def _bounded_density(args: tuple[float, ...], age: Array) -> Array:
    low, high = args[0], args[-1]
    age = _clipped(age, low, high)
    height = np.ones_like(age)
    if len(args) == 3:
        height = 2 * np.minimum((age - low) / (args[1] - low), (high - age) / (high - args[1]))
    return np.where((low < age) & (age < high), height / (high - low), 0.0)
