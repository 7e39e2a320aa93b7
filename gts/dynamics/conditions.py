"""How the discrete part of a system depends on flights."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from gts.graphs import reachable
from gts.system.dynamics import Flown, Metric
from gts.system.expressions import Const, Expr, Op, Role, Variable
from gts.system.flat import System
from gts.system.stages import stages


class Threshold(NamedTuple):
    """The condition reads `metric > limit`, or `metric < limit` if not `above`."""

    metric: Metric
    limit: float
    above: bool

    def exceeded(self, reading: float) -> bool:
        return reading > self.limit if self.above else reading < self.limit


def flown_in(system: System, roots: Iterable[Expr]) -> list[Flown]:
    """One node for each metric that these variables or expressions are computed from."""

    def parts(node: Expr) -> Iterable[Expr]:
        if isinstance(node, Variable):
            return [e for a in system.definitions.get(node, ()) for e in (a.condition, a.value)]
        return node.args if isinstance(node, Op) else ()

    found: dict[Metric, Flown] = {}
    pending, seen = list(roots)[::-1] if system.dynamics else [], set()
    while pending:
        if (node := pending.pop()) not in seen:
            seen.add(node)
            pending += list(parts(node))[::-1]
            if isinstance(node, Flown):
                found[node.metric] = node
    return list(found.values())


def thresholds(system: System, variable: Variable) -> list[Threshold]:
    """The limits that the condition sets on metrics, each with the side that makes it hold."""
    found: dict[Threshold, None] = {}
    roots: list[tuple[Expr, bool]] = [(variable, True)]
    for node, sign in reachable(roots, lambda signed: _signed_parts(system, *signed)):
        if isinstance(node, Op):
            found |= dict.fromkeys(solved(node, sign, system))
    return list(found)


def solved(test: Op, sign: bool, system: System | None = None) -> Iterator[Threshold]:
    """The thresholds in one comparison, or in its negation. A `system` lets it see further."""
    if test.name in ("<", "<=", ">", ">="):
        above = (test.name[0] == ">") == sign
        left, right = test.args
        for side, other, upward in (left, right, above), (right, left, not above):
            if isinstance(other, Const):
                yield from _solved(system, side, float(other.value), upward)


def _signed_parts(system: System, node: Expr, sign: bool) -> list[tuple[Expr, bool]]:
    if isinstance(node, Variable):
        return [(a.value, sign) for a in system.definitions.get(node, ())]
    if isinstance(node, Const | Flown):
        return []
    return [(arg, sign != (node.name == "not")) for arg in node.args]


def _solved(system: System | None, side: Expr, limit: float, above: bool) -> Iterator[Threshold]:
    """Looks through observers, `min`, `max`, and a scale such as a change of units."""
    while system and isinstance(side, Variable) and side.role is Role.OBSERVER:
        side = system.definitions[side][0].value
    if isinstance(side, Flown):
        yield Threshold(side.metric, limit, above)
    elif system and isinstance(side, Op) and side.name in ("min", "max"):
        for arg in side.args:
            yield from _solved(system, arg, limit, above)
    elif isinstance(side, Op) and side.name == "neg":
        yield from _solved(system, side.args[0], -limit, not above)
    elif isinstance(side, Op) and side.name in ("*", "/"):
        rest = [arg for arg in side.args if not isinstance(arg, Const)]
        scale = 1.0
        for arg in side.args:
            scale *= float(arg.value) if isinstance(arg, Const) else 1.0
        if len(rest) == 1 and scale and (side.name == "*" or rest[0] is side.args[0]):
            limit = limit / scale if side.name == "*" else limit * scale
            yield from _solved(system, rest[0], limit, above == (scale > 0))


def without_flights(system: System) -> System:
    """The same states and transitions, less the flows that need a flight and steer nothing."""
    flying: set[Variable] = set()
    for stage in stages(system):
        parts = [e for a in stage.assignments for e in (a.condition, a.value)]
        if any(isinstance(node, Flown) or node in flying for node in _nodes(parts)):
            flying.update(stage.flows)
    read = [v for t in system.transitions for v in t.timing_reads]
    read += [v for t in system.transitions for a in t.action for v in a.reads]
    dropped = flying.difference(reachable(read, lambda v: system.inputs.get(v, ())))
    return replace(
        system,
        flows=tuple(flow for flow in system.flows if flow not in dropped),
        assertion=tuple(a for a in system.assertion if a.target not in dropped),
        hazards=tuple(hazard for hazard in system.hazards if hazard.observer not in dropped),
    )


def reflown(system: System, change: Callable[[Flown], Expr]) -> System:
    """The system with each metric in its flows replaced."""

    def changed(node: Expr) -> Expr:
        if isinstance(node, Flown):
            return change(node)
        return replace(node, args=tuple(map(changed, node.args))) if isinstance(node, Op) else node

    assertion = [
        replace(a, value=changed(a.value), condition=changed(a.condition)) for a in system.assertion
    ]
    return replace(system, assertion=tuple(assertion))


def _nodes(expressions: Iterable[Expr]) -> list[Expr]:
    found, pending = [], list(expressions)[::-1]
    while pending:
        found.append(node := pending.pop())
        pending += node.args[::-1] if isinstance(node, Op) else ()
    return found
