"""Closed forms for the commonest groups: one variable that fails, and is perhaps repaired."""

import math
from collections.abc import Callable
from functools import partial

from gts.errors import GtsError, NoExactMethod
from gts.markov.delays import Lifetime, Split, exact, is_fixed
from gts.markov.solution import GroupSolution
from gts.system.evaluation import evaluator
from gts.system.expressions import REAL, TRUE, Const, Expr, Value
from gts.system.flat import Curve, Delay, Event, System, Transition
from gts.system.laws import LAWS
from gts.system.semantics import Semantics

_NO_STEP = ()
_ONE_WAY = ((0, 1),)
_BOTH_WAYS = ((0, 1), (1, 0))


def closed_form(system: System, absorbing: Expr | None) -> GroupSolution | None:
    """None for any other group, and for an erroneous one: exploring it words the error."""
    if len(system.states) != 1 or not 1 <= len(system.transitions) <= 2:
        return None
    first = system.transitions[0].event
    if len(system.transitions) == 1 and isinstance(first.delay, Curve):
        return _from_curve(system, first, first.delay, absorbing)
    try:
        return None if system.flows else _fail_and_repair(system, absorbing)
    except GtsError:
        return None


def _from_curve(
    system: System, event: Event, curve: Curve, absorbing: Expr | None
) -> GroupSolution:
    if absorbing is not None:
        if not curve.permanent:
            raise NoExactMethod(
                f"'{event.name}' can be repaired, and is known only by its probability at each "
                "time: that does not tell whether it has ever occurred",
                event.span,
            )
        semantics = Semantics(system)
        if semantics.evaluator(absorbing)(semantics.values((False,))):
            # Only what has failed from the very start was never in the state that absorbs.
            return _solution(False, True, event, _NO_STEP, lambda _: curve.at(0.0))
    return _solution(False, True, event, _ONE_WAY if curve.permanent else _BOTH_WAYS, curve.at)


def _fail_and_repair(system: System, absorbing: Expr | None) -> GroupSolution | None:
    variable = system.states[0]
    slots, up = {variable: 0}, variable.default
    guards = [(t, evaluator(t.guard, slots)) for t in system.transitions]
    absorbs = None if absorbing is None else evaluator(absorbing, slots)
    failures = [transition for transition, guard in guards if guard([up])]
    if len(failures) != 1 or (absorbs and absorbs([up])):
        return None
    event, down, args = failures[0].event, _written(failures[0]), _arguments(failures[0].event)
    if down is None or down == up or args is None:
        return None
    repairs = [transition for transition, guard in guards if guard([down])]
    if not repairs:
        return _unrepaired(up, down, event, args)
    repair, rate = repairs[0], _arguments(repairs[0].event)
    if len(repairs) > 1 or _written(repair) != up or rate is None:
        return None
    if event.law != "exponential" or repair.event.law != "exponential":
        return None
    if rate[0] == 0 or args[0] == 0 or (absorbs and absorbs([down])):
        return _unrepaired(up, down, event, args)
    return _solution(up, down, event, _BOTH_WAYS, partial(_availability, args[0], rate[0]))


def _unrepaired(
    up: Value, down: Value, event: Event, args: tuple[float, ...]
) -> GroupSolution | None:
    law = event.law
    if law == "constant" and 0 < args[0] < 1:
        return _solution(up, down, event, _NO_STEP, lambda _: (1 - args[0], args[0]))
    if law is None or law == "constant" or not any(args):
        return None
    if is_fixed(law, args):
        return _solution(up, down, event, _ONE_WAY, partial(_step, args[0]))
    return _solution(up, down, event, _ONE_WAY, Lifetime(law, args).split)


def _step(delay: float, time: float) -> Split:
    return (0.0, 1.0) if time >= delay or exact(time) == exact(delay) else (1.0, 0.0)


def _availability(failure: float, repair: float, time: float) -> Split:
    total = failure + repair
    return (
        (repair + failure * math.exp(-total * time)) / total,
        failure / total * -math.expm1(-total * time),
    )


def _written(transition: Transition) -> Value | None:
    """The constant that the action assigns, if that is all it does."""
    if len(transition.action) != 1:
        return None
    assignment = transition.action[0]
    if assignment.condition is not TRUE or not isinstance(assignment.value, Const):
        return None
    value = assignment.value.value
    return float(value) if assignment.target.type is REAL else value


def _arguments(event: Event) -> tuple[float, ...] | None:
    """The arguments of the delay, if they and the expectation are valid constants."""
    delay, weight = event.delay, event.expectation
    if not isinstance(delay, Delay) or not isinstance(weight, Const) or float(weight.value) < 0:
        return None
    args = tuple([float(arg.value) for arg in delay.args if isinstance(arg, Const)])
    return args if len(args) == len(delay.args) and LAWS[delay.law].valid(*args) else None


def _solution(
    up: Value,
    down: Value,
    failure: Event,
    steps: tuple[tuple[int, int], ...],
    at: Callable[[float], Split],
) -> GroupSolution:
    return GroupSolution(((up,), (down,)), steps, at, lambda state: [failure.name] * state)
