"""95% intervals that stay honest when few histories, or none, show anything."""

import math

from scipy import special

from gts.results import Estimate

_TAIL = 0.025


def proportion(hits: float, runs: float) -> Estimate:
    """The exact interval of Clopper and Pearson."""
    lower = special.betaincinv(hits, runs - hits + 1, _TAIL) if hits else 0.0
    upper = special.betaincinv(hits + 1, runs - hits, 1 - _TAIL) if hits < runs else 1.0
    return Estimate(hits / runs, float(lower), float(upper))


def positive_mean(total: float, squares: float, largest: float, runs: int) -> Estimate:
    """For a quantity that is never negative, and may be 0 in most histories.

    This is the gamma interval of Fay and Feuer ("Confidence intervals for directly standardized
    rates"). Its upper end allows for one more history of the `largest` value; with many hits it
    becomes the normal interval.
    """
    spread = _spread(total, squares, runs)
    # Values that are all alike still leave room for a history that shows nothing.
    lower = _gamma(total, spread, _TAIL) if spread else total * _TAIL ** (1 / runs)
    upper = _gamma(total + largest, spread + largest**2, 1 - _TAIL)
    return Estimate(total / runs, min(lower, total) / runs, max(upper, total) / runs)


def any_mean(total: float, squares: float, runs: int) -> Estimate:
    """Student's interval."""
    if runs < 2:
        return Estimate(total, -math.inf, math.inf)
    half = float(special.stdtrit(runs - 1, 1 - _TAIL)) * math.sqrt(_spread(total, squares, runs))
    return Estimate(total / runs, (total - half) / runs, (total + half) / runs)


def within(estimate: Estimate, precision: float) -> bool:
    reach = max(estimate.upper - estimate.value, estimate.value - estimate.lower)
    return reach <= precision * abs(estimate.value)


def _spread(total: float, squares: float, runs: int) -> float:
    """The variance of the total."""
    return max(0.0, squares - total**2 / runs) * runs / (runs - 1) if runs > 1 else 0.0


def _gamma(mean: float, variance: float, level: float) -> float:
    if not mean:
        return 0.0
    return float(special.gammaincinv(mean**2 / variance, level)) * variance / mean
