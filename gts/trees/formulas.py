"""The laws of delays as Open-PSA expressions of the mission time.

SCRAM checks the range of each expression by interval arithmetic, so those whose range is not
obvious are clamped, and no divisor may reach zero.
"""

import math
from collections.abc import Sequence
from functools import cache

from gts.formats.openpsa.operations import number
from gts.formats.openpsa.terms import MISSION_TIME as TIME
from gts.formats.openpsa.terms import Timed
from gts.system.flat import Curve, Event
from gts.trees.nodes import Chance, Formula

FITTED_LAWS = ("normal", "lognormal")
"""Open-PSA has no error function, so these get a fitted formula."""

_TINY = 1e-300
_NEARLY_EQUAL = 1e-6
_SERIES_TERMS = 18
_FIT_DEGREE = 20


def op(name: str, *args: Formula | float) -> Timed:
    return Timed(name, tuple(number(a) if isinstance(a, int | float) else a for a in args))


def clamped(formula: Formula) -> Timed:
    return op("min", 1, op("max", 0, formula))


def ratio(part: Formula, whole: Formula) -> Timed:
    return clamped(op("div", part, op("max", whole, _TINY)))


def constant(probability: float) -> Chance:
    return Chance(number(probability), f"p = {probability:.4g}")


def lifetime(event: Event, arguments: Sequence[float]) -> Chance:
    """That a delay which starts at time 0 has ended."""
    if isinstance(event.delay, Curve):
        term = event.delay.expression
        if not isinstance(term, Timed):
            return Chance(None, "no probability")
        return Chance(term, term.name if term.name in ("GLM", "periodic-test") else "p = f(t)")
    if event.law is None:
        return Chance(number(1), "no delay: p = 1")
    if event.law == "constant":
        return constant(*arguments)
    text = f"{event.law}({', '.join(f'{a:.4g}' for a in arguments)})"
    if event.law == "exponential":
        text = f"λ = {arguments[0]:.4g}/h"
    return Chance(_distribution(event.law, arguments), text)


def repairable(rate: float, repair: float) -> Chance:
    return Chance(op("GLM", 0, rate, repair, TIME), f"λ = {rate:.4g}, μ = {repair:.4g}")


def tested(rate: float, period: float) -> Chance:
    """At the instant of a test the model is renewed already, and Open-PSA's law is not yet."""
    nearest = op("mul", period, op("floor", op("add", op("div", TIME, period), 0.5)))
    at_test = op("leq", op("abs", op("sub", TIME, nearest)), op("mul", math.ulp(2.0), TIME))
    law = op("periodic-test", rate, period, period, TIME)
    return Chance(op("ite", at_test, 0, law), f"λ = {rate:.4g}, τ = {period:.4g}")


def in_a_row(rates: Sequence[float]) -> Formula:
    """That up to two exponential delays, one after the other, have ended."""
    if len(rates) < 2:
        return op("exponential", rates[0], TIME) if rates else number(1)
    slow, fast = sorted(rates)
    gap = fast - slow
    if gap > _NEARLY_EQUAL * fast:
        between = op("div", op("exponential", gap, TIME), gap)
    else:
        # SCRAM's `exponential` loses the digits of a tiny argument, so the midpoint stands in.
        between = op("mul", TIME, op("exp", op("mul", -gap / 2, TIME)))
    waiting = op("mul", slow, op("exp", op("mul", -slow, TIME)), between)
    closed = op("sub", op("exponential", slow, TIME), waiting)
    # Early on the closed form cancels, and its power series converges quickly.
    share, x = slow / fast, op("mul", fast, TIME)
    coefficients = [
        (-1) ** k * math.fsum(share**i for i in range(1, k + 2)) / math.factorial(k + 2)
        for k in range(_SERIES_TERMS)
    ]
    return op("ite", op("lt", x, 1), op("mul", x, x, _polynomial(coefficients, x)), closed)


def _distribution(law: str, arguments: Sequence[float]) -> Timed:
    match law, arguments:
        case "exponential", [rate]:
            return op("exponential", rate, TIME)
        case "Weibull", [scale, shape]:
            return op("Weibull", scale, shape, 0, TIME)
        case "uniform", [low, high] if low < high:
            return clamped(op("div", op("sub", TIME, low), high - low))
        case "triangular", [low, mode, high]:
            return _triangular(low, mode, high)
        case "normal", [mean, deviation]:
            negative = math.erfc(mean / deviation / math.sqrt(2)) / 2
            below = _normal(op("div", op("sub", TIME, mean), deviation))
            return clamped(op("div", op("sub", below, negative), 1 - negative))
        case "lognormal", [mu, sigma]:
            logarithm = op("log", op("max", TIME, _TINY))
            return clamped(_normal(op("div", op("sub", logarithm, mu), sigma)))
    return op("ite", op("geq", TIME, arguments[0]), 1, 0)


def _triangular(low: float, mode: float, high: float) -> Timed:
    rising = op("max", 0, op("sub", op("min", TIME, mode), low))
    falling = op("max", 0, op("sub", op("min", TIME, high), mode))
    areas = [op("div", op("mul", rising, rising), mode - low)] if low < mode else []
    if mode < high:
        areas.append(op("mul", falling, op("sub", 2, op("div", falling, high - mode))))
    return clamped(op("div", op("add", 0, *areas), high - low))


def _normal(x: Timed) -> Timed:
    """The standard normal distribution. With s = 2 / (2 + |x|), its tail is
    s exp(P(2s - 1) - x^2 / 2) for a smooth P, which keeps the relative error small far out.
    """
    s = op("div", 2, op("add", 2, op("max", 0, x, op("neg", x))))
    exponent = _polynomial(_tail_coefficients(), op("sub", op("mul", 2, s), 1))
    tail = op("mul", s, op("exp", op("min", 0, op("sub", exponent, op("mul", 0.5, x, x)))))
    return op("ite", op("lt", x, 0), tail, op("sub", 1, tail))


@cache
def _tail_coefficients() -> list[float]:
    import numpy as np
    from scipy.special import erfcx

    points = np.polynomial.chebyshev.chebpts1(_FIT_DEGREE + 1)
    s = (points + 1) / 2
    values = np.log(erfcx((2 / s - 2) / math.sqrt(2)) / (2 * s))
    return [float(c) for c in np.polynomial.polynomial.polyfit(points, values, _FIT_DEGREE)]


def _polynomial(coefficients: Sequence[float], x: Timed) -> Formula:
    total: Formula = number(coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        total = op("add", coefficient, op("mul", x, total))
    return total
