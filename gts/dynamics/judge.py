"""Judges many states against a condition that reads flights."""

from collections.abc import Hashable, Sequence

from gts.dynamics.conditions import flown_in, reflown, without_flights
from gts.dynamics.flights import Flights, Measure
from gts.errors import Diagnostic
from gts.system.dynamics import Flown, Metric, shown
from gts.system.expressions import Value
from gts.system.semantics import Semantics, State
from gts.system.top import Top


class Judge:
    """States are those of `top.system`. `halved` halves the step; unless `reduced`, nothing
    flown before is used, and no flight serves two configurations.
    """

    def __init__(self, top: Top, *, halved: bool = False, reduced: bool = True) -> None:
        system, nodes = top.system, flown_in(top.system, [top.variable])
        own = {node.metric: node for node in nodes}
        if nodes and (halved or not reduced):
            flights = _flights(nodes[0]) if reduced else _flights(nodes[0]).other(reduced=False)
            own = {metric: _again(flights, node, halved) for metric, node in own.items()}
            system = reflown(system, lambda node: own.get(node.metric, node))
        self._own = own
        self._semantics, self._plain = Semantics(system), Semantics(without_flights(top.system))
        self._holds = self._semantics.evaluator(top.variable)
        self._slots = {
            _flights(node).verdicts(node.metric): [self._plain.slots[v] for v in node.inputs]
            for node in own.values()
        }

    @property
    def warnings(self) -> list[Diagnostic]:
        return [warning for verdicts in self._slots for warning in verdicts.warnings]

    @property
    def flights(self) -> int:
        return sum(verdicts.flights for verdicts in self._slots)

    def holds(self, states: Sequence[State]) -> list[bool]:
        """Flies what is not known yet, on all cores."""
        inputs = [self._inputs(state) for state in states]
        for i, verdicts in enumerate(self._slots):
            verdicts.fly_all(found[i] for found in inputs)
        return [bool(self._holds(self._semantics.values(state))) for state in states]

    def readings(self, state: State) -> dict[Metric, float]:
        values, slots = self._plain.values(state), self._plain.slots
        return {
            metric: shown(node.measure(tuple(values[slots[v]] for v in node.inputs)))
            for metric, node in self._own.items()
        }

    def identity(self, state: State) -> Hashable:
        """Equal for states whose flights are provably the same."""
        pairs = zip(self._slots, self._inputs(state), strict=True)
        return tuple(verdicts.identity(inputs) for verdicts, inputs in pairs)

    def _inputs(self, state: State) -> list[tuple[Value, ...]]:
        values = self._plain.values(state)
        return [tuple([values[slot] for slot in slots]) for slots in self._slots.values()]


def _flights(node: Flown) -> Flights:
    assert isinstance(node.measure, Measure)
    return node.measure.flights


def _again(flights: Flights, node: Flown, halved: bool) -> Flown:
    flight = node.metric.flight.halved() if halved else node.metric.flight
    return flights.flown(node.metric.kind, node.metric.subject, flight, node.span)
