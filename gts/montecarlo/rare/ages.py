"""The chance that a running clock ends within a span of time, and when it does."""

import math

from gts.montecarlo.clocks import SAME_INSTANT
from gts.native.jit import inline
from gts.native.program import LOGNORMAL, NORMAL, UNIFORM, WEIBULL, Ints

# The entries of an *age*: a clock's law, or `UNBIASED`; the law's arguments as they were when the
# delay was drawn; when it would have started had it never paused; when it last paused.
KIND, A, B, C, ORIGIN, PAUSED, AGE_SIZE = range(7)
UNBIASED = -1
_HALVINGS = 60


@inline
def chance_between(age: Ints, start: float, end: float) -> float:
    """Given that it has not ended by the instant `start`."""
    gained = _hazard(age, end) - _hazard(age, start * SAME_INSTANT)
    return -math.expm1(-gained) if gained > 0 else 0.0


@inline
def time_between(age: Ints, start: float, end: float, chance: float) -> float:
    """The inverse of `chance_between` in its last argument."""
    wanted = _hazard(age, start * SAME_INSTANT) - math.log1p(-chance)
    for _ in range(_HALVINGS):
        middle = (start + end) / 2
        if _hazard(age, middle) < wanted:
            start = middle
        else:
            end = middle
    return end


@inline
def _hazard(age: Ints, time: float) -> float:
    """Minus the logarithm of the chance of lasting until then, up to a constant."""
    law, a, b, c, x = age[KIND], age[A], age[B], age[C], max(time - age[ORIGIN], 0.0)
    if law == WEIBULL:
        return math.pow(x / a, b)
    if law in (NORMAL, LOGNORMAL):
        z = ((x if law == NORMAL else math.log(x)) - a) / (b * math.sqrt(2))
        return -math.log1p(-math.erfc(-z) / 2) if z < 0 else -math.log(math.erfc(z) / 2)
    if x <= a:
        return 0.0
    if law == UNIFORM:
        return -math.log1p(-min((x - a) / (b - a), 1.0))
    if x < b:
        return -math.log1p(-((x - a) ** 2) / ((c - a) * (b - a)))
    return -math.log((c - x) ** 2 / ((c - a) * (c - b))) if x < c else math.inf
