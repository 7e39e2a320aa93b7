"""Stochastic expressions once read: numbers, or functions of the mission time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from gts.errors import Diagnostic, GtsError, NoExactMethod, Span
from gts.formats.openpsa.operations import LAWS, OPERATIONS, Number, number
from gts.graphs import strong_components
from gts.system.expressions import Const
from gts.system.flat import Curve, Delay
from gts.system.operations import Undefined

# An undefined result is a value, and no exception, because `ite` and `switch` may discard it.
Result = Number | Diagnostic


@dataclass(frozen=True, eq=False, slots=True)
class Timed:
    """An operation that depends on the mission time. `lifetime`: it is a law without repair."""

    name: str
    args: tuple["Term", ...] = field(default=(), repr=False)
    span: Span | None = None
    lifetime: bool = False


Term = Result | Timed
MISSION_TIME = Timed("system-mission-time")
_CHOICES = ("ite", "switch")


def combine(name: str, args: Sequence[Term], span: Span) -> Term:
    """The operation on these terms, computed at once if the time plays no part."""
    known = [arg for arg in args if not isinstance(arg, Timed)]
    if len(known) == len(args):
        return _apply(name, known, span)
    if name not in _CHOICES and (error := _first_error(known)):
        return error
    # Trying a law at time 0 finds a bad rate now, and not only when a probability is asked for.
    if _is_law_of_time(name, args) and (
        error := _first_error([_apply(name, [*known, number(0)], span)])
    ):
        return error
    return Timed(name, tuple(args), span, _is_lifetime(name, args))


def as_probability(result: Result, event: str, span: Span | None, when: str = "") -> Result:
    if isinstance(result, Number) and not 0 <= result.value <= 1:
        problem = f"the probability of '{event}' must lie between 0 and 1"
        return Diagnostic(f"{problem}, but it is {result.value:.15g}{when}", span)
    return result


def delay(term: Number | Timed, event: str, span: Span) -> Delay | Curve:
    """The law of the event that has this probability."""
    match term:
        case Number(probability):
            return Delay("constant", (Const(probability),), span)
        case Timed("exponential", (Number(rate), time)) if time is MISSION_TIME:
            return Delay("exponential", (Const(rate),), span)
        case Timed("Weibull", (Number(scale), Number(shape), Number(0), time)) if (
            time is MISSION_TIME
        ):
            return Delay("Weibull", (Const(scale), Const(shape)), span)
    return Curve(_Function(term, event, span).at, term.lifetime, term)


def up_and_down(term: Number | Timed, event: str, time: float) -> tuple[float, float]:
    """The probabilities at one time, for an event that has this term."""
    if isinstance(term, Number):
        return term.complement, term.value
    return _Function(term, event, None).at(time)


@dataclass(frozen=True)
class _Function:
    """The probability of an event as a function of time."""

    term: Timed
    event: str
    span: Span | None

    @cached_property
    def steps(self) -> list[Timed]:
        """Each operation after its arguments: a chain of parameters is too long for recursion."""
        components = strong_components(
            [self.term], lambda step: (arg for arg in step.args if isinstance(arg, Timed))
        )
        return [step for (step,) in components if step is not MISSION_TIME]

    def at(self, time: float) -> tuple[float, float]:
        forever = math.isinf(time)
        if forever and not all(map(_has_limit, self.steps)):
            raise self._no_limit()
        results: dict[Timed, Result] = {MISSION_TIME: number(time)}
        for step in self.steps:
            args = [results[arg] if isinstance(arg, Timed) else arg for arg in step.args]
            results[step] = _apply(step.name, args, step.span, forever)
        if forever and isinstance(results[self.term], Diagnostic):
            raise self._no_limit()
        result = as_probability(results[self.term], self.event, self.span, f" at time {time:g}")
        if isinstance(result, Diagnostic):
            raise GtsError([result])
        return min(max(result.complement, 0.0), 1.0), result.value

    def _no_limit(self) -> NoExactMethod:
        problem = f"no long-run value is known for the probability of '{self.event}'"
        return NoExactMethod(f"{problem}; give a finite time", self.span)


def _apply(name: str, args: Sequence[Result], span: Span | None, forever: bool = False) -> Result:
    if name in _CHOICES:
        args = [_select(args)]
    if error := _first_error(args):
        return error
    try:
        result = OPERATIONS[name].compute(*args)
        if math.isfinite(result.value) or (forever and math.isinf(result.value)):
            return result
        raise OverflowError
    except Undefined as undefined:
        problem = str(undefined)
    except ZeroDivisionError:
        problem = "division by zero"
    except OverflowError:
        problem = "the result is too large"
    except ValueError:
        values = ", ".join(f"{arg.value:g}" for arg in args if isinstance(arg, Number))
        problem = f"it is undefined for {values}"
    return Diagnostic(f"<{name}>: {problem}", span)


def _select(cases: Sequence[Result]) -> Result:
    """`cases` is `condition, value, condition, value, ..., default`."""
    for condition, value in zip(cases[:-1:2], cases[1::2], strict=True):
        if isinstance(condition, Diagnostic):
            return condition
        if condition.value:
            return value
    return cases[-1]


def _first_error(results: Sequence[Result]) -> Diagnostic | None:
    return next((result for result in results if isinstance(result, Diagnostic)), None)


def _is_law_of_time(name: str, args: Sequence[Term]) -> bool:
    """Whether this is a built-in law in which only the last argument, the time, varies."""
    return name in LAWS and not any(isinstance(arg, Timed) for arg in args[:-1])


def _has_limit(step: Timed) -> bool:
    if step.name in LAWS and not _is_law_of_time(step.name, step.args):
        return False
    return OPERATIONS[step.name].continuous


def _is_lifetime(name: str, args: Sequence[Term]) -> bool:
    if name == "mul":
        # A share of a lifetime law, as in a common-cause group: the rest never fails.
        return all(
            arg.lifetime
            if isinstance(arg, Timed)
            else isinstance(arg, Number) and 0 <= arg.value <= 1
            for arg in args
        )
    if not _is_law_of_time(name, args) or args[-1] is not MISSION_TIME:
        return False
    return name in ("exponential", "Weibull") or (name == "GLM" and args[2] == number(0))
