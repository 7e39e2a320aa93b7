"""The tree of all steps taken or tried, and the one place in it whose values are at hand."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from gts.errors import GtsError
from gts.explore.moves import Mover
from gts.stepper.forcing import Forces, forced
from gts.stepper.names import Names
from gts.system.dynamics import shown
from gts.system.evaluation import Values
from gts.system.expressions import Const, Value
from gts.system.flat import Event, System
from gts.system.incremental import Tracker
from gts.system.semantics import Semantics, history
from gts.system.trace import Step

_NO_FORCES = Forces()


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Node:
    """A state, as one step from its parent. `new` and `old` hold the slots that the step changed.

    `instant` says that it fired in a state that was not settled.
    """

    step: Step = field(default=Step("start", ""))
    parent: "Node | None" = None
    depth: int = 0
    new: Mapping[int, Value] = field(default_factory=dict)
    old: Mapping[int, Value] = field(default_factory=dict)
    forces: Forces = _NO_FORCES
    transition: int | None = None
    instant: bool = False
    hazards: list[str] = field(default_factory=list)

    def path(self) -> list["Node"]:
        """The steps from the initial state to here."""
        nodes, node = [], self
        while node.parent:
            nodes.append(node)
            node = node.parent
        return nodes[::-1]


def between(source: Node, target: Node) -> tuple[list[Node], list[Node]]:
    """The steps to take back and those to take then, both oldest first."""
    back, forth = [], []
    while source is not target:
        if source.parent and source.depth >= target.depth:
            back.append(source)
            source = source.parent
        elif target.parent:
            forth.append(target)
            target = target.parent
    return back[::-1], forth[::-1]


class _Rules(Mover):
    """Tries a firing in place, where `Mover` would compute every flow again."""

    def __init__(self, semantics: Semantics, cursor: "Cursor") -> None:
        super().__init__(semantics)
        self.tracker, self._cursor = Tracker(semantics), cursor

    def disabled_by(self, transition: int, others: set[int], values: Values) -> set[int]:
        return self._cursor.disabled_by(transition) & others


class Cursor:
    """Whatever interrupts it, `go` makes it right again: so no caller has to clean up."""

    def __init__(self, system: System) -> None:
        self.system, self.names = system, Names(system)
        self.semantics = Semantics(system)
        """Without the forces; `rules.semantics` has them."""
        self.rules = _Rules(self.semantics, self)
        self._rules_under = {_NO_FORCES: self.rules}
        self._ranks = {t: _rank(e) for t, e in enumerate(self.rules.events) if _may_be_instant(e)}
        self._outranking: dict[float, set[int]] = {}
        self._hazards = {v.name: self.semantics.slots[v] for v in self.names.hazards}
        self.root = self.node = Node()
        self._sound = False
        self.go(self.root)
        self.root.hazards.extend(self._holding())

    @property
    def values(self) -> Values:
        return self.rules.tracker.values

    @property
    def enabled(self) -> set[int]:
        """The transitions whose guards hold."""
        return self.rules.tracker.enabled

    def shown(self, value: Value) -> Value:
        """A value for the user, to whom the reading of a diverged flight is infinite."""
        return shown(value) if self.system.dynamics and isinstance(value, float) else value

    def go(self, target: Node) -> set[int]:
        """Move to a node. If that is one firing ahead, returns the transitions that it disabled."""
        if self._sound and target is self.node:
            return set()
        nearby = self._sound and target.forces == self.node.forces
        back, forth = between(self.node if nearby else self.root, target)
        writes: dict[int, Value] = {}
        for node in reversed(back):
            writes.update(node.old)
        for node in forth:
            writes.update(node.new)
        self._sound, self.node, disabled = False, target, set()
        with self.explaining():
            if nearby:
                disabled = self.rules.tracker.write(writes)
            else:
                self._restart(writes)
        self._sound = True
        return disabled

    def _restart(self, writes: dict[int, Value]) -> None:
        forces, known = self.node.forces, self._rules_under
        if forces not in known:
            rules = _Rules(Semantics(forced(self.system, forces)), self)
            self._rules_under = {_NO_FORCES: known[_NO_FORCES], forces: rules}
        self.rules = self._rules_under[forces]
        state = [writes.get(slot, value) for slot, value in enumerate(self.semantics.initial)]
        self.rules.tracker.restart(tuple(state))

    @contextmanager
    def explaining(self) -> Iterator[None]:
        """Give an error of the model the steps that led to it, once."""
        try:
            yield
        except GtsError as error:
            if len(error.diagnostics) == 1:
                steps = [node.step for node in self.node.path()]
                error.add(
                    history([s.name if s.verb in ("fire", "auto") else str(s) for s in steps])
                )
            raise

    def fire(self, transition: int, verb: str, instant: bool, time: float | None = None) -> None:
        step = Step(verb, self.names.label(transition), time=time)
        self._enter(self._child(step, self._writes(transition), None, transition, instant))

    def intervene(self, step: Step, writes: Mapping[int, Value], forces: Forces) -> None:
        self._enter(self._child(step, writes, forces, None, False))

    def disabled_by(self, transition: int) -> set[int]:
        here, step = self.node, Step("fire", self.names.label(transition))
        disabled = self.go(self._child(step, self._writes(transition), None, transition, False))
        self.go(here)
        return disabled

    def _writes(self, transition: int) -> dict[int, Value]:
        with self.explaining():
            return self.semantics.writes(transition, self.values)

    def _child(
        self,
        step: Step,
        writes: Mapping[int, Value],
        forces: Forces | None,
        transition: int | None,
        instant: bool,
    ) -> Node:
        values, here = self.values, self.node
        new = {slot: value for slot, value in writes.items() if values[slot] != value}
        old = {slot: values[slot] for slot in new}
        forces = here.forces if forces is None else forces
        return Node(step, here, here.depth + 1, new, old, forces, transition, instant)

    def _enter(self, node: Node) -> None:
        self.go(node)
        node.hazards.extend(self._holding())

    def _holding(self) -> list[str]:
        values = self.values
        return [name for name, slot in self._hazards.items() if values[slot]]

    def options(self) -> tuple[bool, list[int], set[int]]:
        """Whether the state is settled, what may fire next, and which firings are automatic."""
        with self.explaining():
            possible = self.rules.switched_on(sorted(self.enabled), self.values)
            return self.rules.allowed(possible, self.values)

    def permitted(self, transitions: list[int]) -> list[int]:
        """Those of the transitions that may fire next."""
        enabled = [t for t in transitions if t in self.enabled]
        if enabled and self.waiting():
            return sorted(set(enabled).intersection(self.options()[1]))
        with self.explaining():
            return self.rules.switched_on(enabled, self.values)

    def waiting(self) -> list[int]:
        """The instant automatic transitions, likeliest first. With none, the state is settled."""
        semantics, values = self.semantics, self.values
        with self.explaining():
            fixed = sorted(self._ranks.keys() & self.enabled)
            instant = [t for t in fixed if not semantics.arguments(t, values)[0]]
            automatic, _ = self.rules.classify(instant, values)
            return sorted(automatic, key=lambda t: (-semantics.weight(t, values), t))

    def still_first(self, transition: int) -> bool:
        """A cheap proof that one that was waiting still is, and that none is likelier."""
        rank = self._ranks[transition]
        if rank not in self._outranking:
            self._outranking[rank] = {t for t, other in self._ranks.items() if other > rank}
        certain = rank < math.inf and transition in self.enabled
        return certain and self._outranking[rank].isdisjoint(self.enabled)


def _may_be_instant(event: Event) -> bool:
    if event.law != "Dirac":
        return False
    return not isinstance(delay := event.arguments[0], Const) or not delay.value


def _rank(event: Event) -> float:
    """The expectation of an instant event; infinite if that, or its delay, depends on the state."""
    weight = event.expectation
    known = isinstance(event.arguments[0], Const)
    return float(weight.value) if known and isinstance(weight, Const) else math.inf
