"""Sums and products of estimates, and the situation tree that is made of them."""

import math
from collections.abc import Iterable, Sequence

from gts.results import Estimate


def total(terms: Iterable[Estimate], independent: bool = False) -> Estimate:
    """Errors add in squares if the terms are independent, and else in full."""
    listed = list(terms)
    value = math.fsum(term.value for term in listed)
    if not independent:
        return Estimate(value, sum(t.lower for t in listed), sum(t.upper for t in listed))
    below = math.hypot(*(term.value - term.lower for term in listed))
    above = math.hypot(*(term.upper - term.value for term in listed))
    return Estimate(value, max(0.0, value - below), value + above)


def product(*factors: Estimate) -> Estimate:
    """Of independent factors, whose relative errors add in squares."""
    value = math.prod(factor.value for factor in factors)
    lower, upper = math.prod(f.lower for f in factors), math.prod(f.upper for f in factors)
    if value and lower:
        lower = value / math.exp(math.hypot(*(math.log(f.value / f.lower) for f in factors)))
    if value:
        upper = value * math.exp(math.hypot(*(math.log(f.upper / f.value) for f in factors)))
    return Estimate(value, lower, upper)


def exactly(value: float) -> Estimate:
    return Estimate(value, value, value)


def situation_tree(
    rates: Sequence[float], risks: Sequence[Estimate], exposure: float
) -> list[Estimate]:
    """For faults in sequence, the accidents an hour that follow each.

    `risks[k]` is for a flight that has survived the faults before. The terms for two faults are
    `rate1 * risk1` and `rate1 * (1 - risk1) * rate2 * exposure * risk2`: equation 10 of Wang and
    others, with the time in which the second fault may come made explicit.
    """
    reached, terms = exactly(1.0), []
    for depth, (rate, risk) in enumerate(zip(rates, risks, strict=True)):
        reached = product(reached, exactly(min(1.0, rate * exposure) if depth else rate))
        terms.append(product(reached, risk))
        reached = product(reached, Estimate(1 - risk.value, 1 - risk.upper, 1 - risk.lower))
    return terms
