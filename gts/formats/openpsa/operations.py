"""What each operation of the stochastic layer computes. A random deviate gives its mean."""

import functools
import itertools
import math
import operator
import sys
from collections.abc import Callable, Sequence
from typing import NamedTuple

from gts.formats.openpsa import laws
from gts.formats.openpsa.laws import require, require_non_negative, require_positive
from gts.formats.openpsa.periodic import periodic_test

ANY = range(1, sys.maxsize)


class Number(NamedTuple):
    """A value with `1 - value`, each with all its digits: `1 - exp(-x)` is a common way to write
    a probability, and its subtraction would lose them."""

    value: float
    complement: float


def number(value: float) -> Number:
    return Number(float(value), 1.0 - value)


class Operation(NamedTuple):
    """`continuous` says that at an infinite time it turns its arguments' limits into its own."""

    compute: Callable[..., Number]
    counts: Sequence[int]
    continuous: bool = True


def _plain(function: Callable[..., float]) -> Callable[..., Number]:
    return lambda *numbers: number(function(*(n.value for n in numbers)))


def _law(function: Callable[..., laws.DownUp]) -> Callable[..., Number]:
    return lambda *numbers: Number(*function(*(n.value for n in numbers)))


def _chain(step: Callable[[Number, Number], Number]) -> Callable[..., Number]:
    return lambda *numbers: functools.reduce(step, numbers)


def _subtract(a: Number, b: Number) -> Number:
    near_one = abs(a.complement) < 0.5 and abs(b.complement) < 0.5
    value = b.complement - a.complement if near_one or not a.complement else a.value - b.value
    return Number(value, a.complement + b.value if abs(a.value) <= 1 else 1 - value)


def _multiply(a: Number, b: Number) -> Number:
    if 0 <= a.value <= 1 and 0 <= b.value <= 1:
        return Number(a.value * b.value, a.complement + a.value * b.complement)
    return number(a.value * b.value)


def _exp(x: Number) -> Number:
    return Number(math.exp(x.value), -math.expm1(x.value))


def _power(base: Number, exponent: Number) -> Number:
    if abs(base.complement) < 1e-3:
        return _exp(number(exponent.value * math.log1p(-base.complement)))
    value = math.pow(base.value, exponent.value)
    if base.value <= 0:
        return number(value)
    return Number(value, -math.expm1(exponent.value * math.log(base.value)))


def _size(n: Number) -> tuple[float, float]:
    return n.value, -n.complement


def _modulo(dividend: float, divisor: float) -> float:
    """Tools disagree on the sign of the result, so no operand may have one."""
    require_non_negative(dividend=dividend)
    require_positive(divisor=divisor)
    return dividend % divisor


def _uniform(low: float, high: float) -> float:
    require(low <= high, f"the upper bound must be at least {low:g}", high)
    return (low + high) / 2


def _normal(mean: float, deviation: float) -> float:
    require_non_negative(standard_deviation=deviation)
    return mean


def _lognormal(*arguments: float) -> float:
    if len(arguments) == 2:
        mu, sigma = arguments
        require_non_negative(standard_deviation=sigma)
        return math.exp(mu + sigma**2 / 2)
    mean, error_factor, level = arguments
    require_positive(mean=mean)
    require(error_factor >= 1, "the error factor must be at least 1", error_factor)
    laws.require_probability(confidence_level=level)
    return mean


def _gamma(shape: float, scale: float) -> float:
    require_positive(shape=shape, scale=scale)
    return shape * scale


def _beta(alpha: float, beta: float) -> float:
    require_positive(first_shape=alpha, second_shape=beta)
    return alpha / (alpha + beta)


def _histogram(start: float, *bins: float) -> float:
    """`bins` is `upper bound, value, upper bound, value, ...`."""
    widths = [high - low for low, high in itertools.pairwise((start, *bins[::2]))]
    require_positive(width_of_each_bin=min(widths))
    return math.fsum(map(operator.mul, widths, bins[1::2])) / math.fsum(widths)


_FUNCTIONS = ("acos", "asin", "atan", "cos", "cosh", "log", "log10", "sin", "sinh", "tan", "tanh")
_COMPARISONS = {
    "eq": operator.eq,
    "df": operator.ne,
    "lt": operator.lt,
    "gt": operator.gt,
    "leq": operator.le,
    "geq": operator.ge,
}

LAWS = {
    "exponential": Operation(_law(laws.exponential), [2]),
    "GLM": Operation(_law(laws.glm), [4]),
    "Weibull": Operation(_law(laws.weibull), [4]),
    "periodic-test": Operation(_law(periodic_test), [4, 5, 11], continuous=False),
}

OPERATIONS = {
    **LAWS,
    **{name: Operation(_plain(getattr(math, name)), [1]) for name in (*_FUNCTIONS, "sqrt")},
    "pi": Operation(lambda: number(math.pi), [0]),
    "neg": Operation(_plain(operator.neg), [1]),
    "abs": Operation(_plain(abs), [1]),
    "exp": Operation(_exp, [1]),
    "add": Operation(_plain(lambda *values: math.fsum(values)), ANY),
    "sub": Operation(_chain(_subtract), ANY),
    "mul": Operation(_chain(_multiply), ANY),
    "div": Operation(_chain(_plain(operator.truediv)), ANY),
    "min": Operation(lambda *numbers: min(numbers, key=_size), ANY),
    "max": Operation(lambda *numbers: max(numbers, key=_size), ANY),
    "mean": Operation(_plain(lambda *values: math.fsum(values) / len(values)), ANY),
    "pow": Operation(_power, [2], continuous=False),
    "mod": Operation(_plain(_modulo), [2], continuous=False),
    "ceil": Operation(_plain(math.ceil), [1], continuous=False),
    "floor": Operation(_plain(math.floor), [1], continuous=False),
    **{name: Operation(_plain(f), [2], continuous=False) for name, f in _COMPARISONS.items()},
    "not": Operation(_plain(operator.not_), [1], continuous=False),
    "and": Operation(_plain(lambda *values: all(values)), ANY, continuous=False),
    "or": Operation(_plain(lambda *values: any(values)), ANY, continuous=False),
    # These two are given only the value that their conditions select.
    "ite": Operation(lambda selected: selected, [3], continuous=False),
    "switch": Operation(lambda selected: selected, ANY, continuous=False),
    "uniform-deviate": Operation(_plain(_uniform), [2]),
    "normal-deviate": Operation(_plain(_normal), [2]),
    "lognormal-deviate": Operation(_plain(_lognormal), [2, 3]),
    "gamma-deviate": Operation(_plain(_gamma), [2]),
    "beta-deviate": Operation(_plain(_beta), [2]),
    "histogram": Operation(_plain(_histogram), range(2, sys.maxsize)),
}
