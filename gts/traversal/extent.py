"""Whether a system reads flights, and whether so few that the exact engines can fly them all."""

import math
from collections import defaultdict

from gts.dynamics.conditions import flown_in, without_flights
from gts.errors import LimitError
from gts.explore.routes import find_routes
from gts.graphs import reachable
from gts.limits import Limits
from gts.system.dynamics import Flown
from gts.system.expressions import BOOLEAN, Const, Expr, Op, Role, Variable
from gts.system.flat import System
from gts.system.groups import relevant_part

# These take a second or two, one after the other.
_FEW_CONFIGURATIONS = 500
_FEW_STATES = 1000


def flights_read(system: System) -> list[Flown]:
    """A node for each metric that a flow or a transition reads."""
    return flown_in(system, [*system.flows, *_in_transitions(system)]) if system.dynamics else []


def flies(system: System) -> bool:
    return bool(flights_read(system))


def is_steered(system: System) -> bool:
    """Whether a transition reads a flight, so that even finding the states takes flights."""
    return system.dynamics is not None and bool(flown_in(system, _in_transitions(system)))


def is_enumerable(system: System, limits: Limits) -> bool:
    return most_configurations(system) <= min(_FEW_CONFIGURATIONS, limits.max_configurations)


def most_configurations(system: System) -> float:
    """No flight is given more different inputs than this."""
    if not (nodes := flights_read(system)):
        return 0
    written: dict[Variable, list[Expr]] = defaultdict(list)
    for transition in system.transitions:
        for assignment in transition.action:
            written[assignment.target].append(assignment.value)

    def values(node: Expr) -> float:
        if isinstance(node, Const):
            return 1
        if isinstance(node, Op):
            return math.prod(map(values, node.args))
        if node.role is not Role.STATE:
            read = reachable([node], lambda variable: system.inputs.get(variable, ()))
            return min(_domain(node), math.prod(values(v) for v in read if v.role is Role.STATE))
        constants = [value.value for value in written[node] if isinstance(value, Const)]
        known = len(constants) == len(written[node])
        if known:
            return float(len({node.default, *constants}))
        return _domain(node) if _domain(node) < math.inf else _explored(system, node)

    return max(map(values, nodes))


def _explored(system: System, variable: Variable) -> float:
    """How many values a number takes, such as a counter, if a short search finds them all."""
    part = without_flights(relevant_part(system, [variable]))
    try:
        routes = find_routes(part, Limits(max_states=_FEW_STATES))
    except LimitError:
        return math.inf
    slot = part.states.index(variable)
    return math.inf if routes.order is not None else len({state[slot] for state in routes.states})


def _domain(variable: Variable) -> float:
    return 2.0 if variable.type is BOOLEAN else float(len(variable.type.constants)) or math.inf


def _in_transitions(system: System) -> list[Expr]:
    found: list[Expr] = []
    for transition in system.transitions:
        found += transition.guard, transition.event.expectation, *transition.event.arguments
        found += (part for a in transition.action for part in (a.condition, a.value))
    return found
