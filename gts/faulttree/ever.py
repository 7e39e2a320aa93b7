"""The probability that the top condition has ever held."""

import itertools
import math
from collections.abc import Callable

from gts.errors import LimitError, NoExactMethod, listing, note
from gts.limits import Limits
from gts.markov.group import solve_group
from gts.system.expressions import Expr
from gts.system.flat import Curve, System
from gts.system.semantics import Semantics


def first_passage(system: System, goal: Expr, limits: Limits) -> Callable[[float], float]:
    """Solve the system as one group, with no way out of the goal."""
    curves = [event for event in system.events if isinstance(event.delay, Curve)]
    if mended := [e for e in curves if isinstance(e.delay, Curve) and not e.delay.permanent]:
        raise NoExactMethod(
            "--ever has no exact answer here: these events can be undone, and the tree tells only "
            f"how likely each is at a time: {listing(event.name for event in mended)}",
            mended[0].span,
        )
    try:
        solution = solve_group(system, limits, absorbing=goal)
    except LimitError as error:
        error.add(note("the condition can turn false again, so --ever needs all groups as one"))
        raise
    semantics = Semantics(system)
    holds = semantics.evaluator(goal)
    inside = [holds(semantics.values(state)) for state in solution.states]
    return lambda time: min(1.0, math.fsum(itertools.compress(solution.at(time), inside)))
