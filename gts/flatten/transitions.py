"""Collects transitions, and expands each synchronisation into plain ones."""

import itertools
import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from gts.errors import GtsError, Span
from gts.flatten.expressions import Compiler
from gts.flatten.instructions import Instructions, conditioned
from gts.flatten.objects import Leaf, Scope
from gts.graphs import strong_components
from gts.syntax import tree
from gts.system.expressions import BOOLEAN, TRUE, Expr, Role, conjunction, disjunction, negation
from gts.system.flat import Assignment


class Move(NamedTuple):
    guard: Expr
    action: Sequence[Assignment]
    span: Span


class _Part(NamedTuple):
    event: Leaf
    mandatory: bool


class _Joint(NamedTuple):
    """One alternative of a synchronisation: parts that fire together."""

    parts: tuple[_Part, ...]
    span: Span


class Transitions:
    def __init__(self, compiler: Compiler) -> None:
        self._compiler, self._report = compiler, compiler.report
        self._actions = Instructions(compiler, Role.STATE)
        self._declared: dict[Leaf, list[Move | _Joint]] = defaultdict(list)
        self.hidden: set[Leaf] = set()
        self.synchronised: set[Leaf] = set()

    def add(self, node: tree.Statement, scope: Scope) -> None:
        if isinstance(node, tree.Transition):
            guard: Expr = TRUE
            with self._report.recovering():
                guard = self._compiler.checked(node.guard, scope, BOOLEAN, "a guard")
            move = Move(guard, self._actions.compile(node.action, scope), node.span)
            self._declared[self._event(node.event, scope)].append(move)
        elif isinstance(node, tree.Synchronisation):
            joints = [_Joint(parts, node.span) for parts in self._alternatives(node.body, scope)]
            self._declared[self._event(node.event, scope)] += joints
        elif isinstance(node, tree.Hide):
            self.hidden.update(e for path in node.events for e in self._events(path, scope))
        elif isinstance(node, tree.For | tree.Sequence):
            self._add_all(node, scope)
        else:
            message = "this instruction belongs to no transition: enclose an action of several"
            raise GtsError(
                f"{message} in {{ }}, or start an 'assertion' or 'dynamics' section", node.span
            )

    def moves(self) -> dict[Leaf, list[Move]]:
        """The plain transitions of each event that has any."""
        moves: dict[Leaf, list[Move]] = defaultdict(list)
        for events in strong_components(list(self._declared), self._parts_of):
            event = events[-1]
            if len(events) > 1 or event in self._parts_of(event):
                cycle = " needs ".join(e.name for e in [*events[::-1], event])
                raise GtsError(f"circular synchronisation: {cycle}", self._declared[event][0].span)
            for item in self._declared[event]:
                moves[event] += [item] if isinstance(item, Move) else self._expand(item, moves)
        return moves

    def _add_all(self, node: tree.For | tree.Sequence, scope: Scope) -> None:
        self._report.descend(node.span)
        if isinstance(node, tree.For):
            for inner in self._compiler.counting(node, scope):
                self.add(node.body, inner)
        else:
            for statement in node.statements:
                self.add(statement, scope)
        self._report.depth -= 1

    def _events(self, path: tree.Path, scope: Scope) -> list[Leaf]:
        events = []
        for found in self._compiler.find(path, scope):
            if not isinstance(found, Leaf) or found.node.kind != "event":
                raise GtsError(f"'{found.name}' is not an event", path.span)
            events.append(found)
        return events

    def _event(self, path: tree.Path, scope: Scope) -> Leaf:
        events = self._events(path, scope)
        if len(events) != 1:
            raise GtsError(f"this names {len(events)} events, where one is needed", path.span)
        return events[0]

    def _alternatives(
        self, node: tree.Part | tree.Combination, scope: Scope
    ) -> list[tuple[_Part, ...]]:
        if isinstance(node, tree.Part):
            events = self._events(node.event, scope)
            self.synchronised.update(events)
            return [tuple(_Part(event, node.mandatory) for event in events)]
        self._report.descend(node.span)
        operands = [self._alternatives(operand, scope) for operand in node.operands]
        self._report.depth -= 1
        if not node.together:
            return [parts for operand in operands for parts in operand]
        count = math.prod(map(len, operands))
        size = sum(count // len(each) * sum(len(parts) or 1 for parts in each) for each in operands)
        self._report.grow(size, node.span)
        return [tuple(itertools.chain(*parts)) for parts in itertools.product(*operands)]

    def _parts_of(self, event: Leaf) -> list[Leaf]:
        joints = (item for item in self._declared[event] if isinstance(item, _Joint))
        return [part.event for joint in joints for part in joint.parts]

    def _expand(self, joint: _Joint, moves: dict[Leaf, list[Move]]) -> list[Move]:
        """One transition for each way to pick a transition of every part."""
        options = [
            moves[part.event] if part.mandatory else _optional(moves[part.event], joint.span)
            for part in joint.parts
        ]
        guards = [move.guard for part in joint.parts for move in moves[part.event]]
        some = TRUE if any(part.mandatory for part in joint.parts) else disjunction(guards)
        size = sum(len(move.action) + 1 for option in options for move in option)
        self._report.grow(size * math.prod(map(len, options)), joint.span)
        expanded = []
        for picked in itertools.product(*options):
            guard = conjunction([some, *(move.guard for move in picked)])
            action = [assignment for move in picked for assignment in move.action]
            self._compiler.count(joint.span, guard, *(a.condition for a in action))
            expanded.append(Move(guard, action, joint.span))
        return expanded


def _optional(moves: list[Move], span: Span) -> list[Move]:
    """A `?` part fires one of its enabled transitions, and stays out only if it has none.

    The first option doubles as staying out, so a part with one transition adds no alternative.
    """
    if not moves:
        return [Move(TRUE, (), span)]
    first, *others = moves
    no_other = negation(disjunction([move.guard for move in others]))
    guard = disjunction([first.guard, no_other])
    return [Move(guard, conditioned(first.guard, first.action), span), *others]
