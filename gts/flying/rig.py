"""A flight set up once, to be flown with many schedules and judged by the conditions."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from gts.dynamics.conditions import flown_in, reflown, thresholds
from gts.dynamics.flights import core_of
from gts.dynamics.simulator import Course, Simulator
from gts.errors import GtsError, did_you_mean, listing
from gts.flying.margins import Margin, worst
from gts.flying.schedule import Configuration, Schedule
from gts.system.dynamics import ZERO, Flight, Flown, Metric, finite, shown
from gts.system.expressions import REAL, Expr, Role, Variable
from gts.system.flat import System
from gts.system.groups import relevant_part
from gts.system.semantics import Semantics
from gts.system.top import Top


def flown_by(tops: Sequence[Top]) -> list[Flown]:
    return [node for top in tops for node in flown_in(top.whole, [top.variable])]


def choose_flight(system: System, tops: Sequence[Top], name: str | None) -> Flight:
    """The flight of that name; else the only one that the conditions read, or that there is."""
    flights = {flight.name: flight for flight in system.dynamics.flights} if system.dynamics else {}
    if not flights:
        example = "flight Cruise (duration = 20, step = 0.002, injectAt = 4);"
        raise GtsError(f"the model declares no flight, such as: {example}")
    if name is None:
        names = {node.metric.flight.name for node in flown_by(tops)} or set(flights)
        if len(names) > 1:
            raise GtsError(f"choose the flight with --flight: {listing(flights, 30)}")
        name = names.pop()
    if name not in flights:
        advice = did_you_mean(name, flights) or f"; the model has: {listing(flights, 30)}"
        raise GtsError(f"there is no flight '{name}'{advice}")
    return flights[name]


class Recorder:
    """Flies some signals. The fault-free course has the same noise and drawn parameters."""

    def __init__(
        self, system: System, flight: Flight, signals: Mapping[str, Expr], seed: int
    ) -> None:
        self.rows = {name: row for row, name in enumerate(signals)}
        self.simulator = Simulator(system, flight, list(signals.values()))
        self.drawn: dict[Variable, float] = self.simulator.draw(seed)
        self._seed = seed
        self.warnings = self.simulator.check(self.drawn)
        self.fault_free = self.fly(())

    def fly(self, schedule: Schedule) -> Course:
        return self.simulator.fly(schedule, self.drawn, self._seed)

    def reading(self, course: Course, signal: str, kind: str) -> float:
        return course.reading(self.rows[signal], kind, self.fault_free)


class Outcome(NamedTuple):
    hazards: dict[str, bool]
    readings: dict[Metric, float]
    margins: list[Margin]

    @property
    def gravity(self) -> tuple[bool, tuple[bool, float]]:
        nearest = worst(self.margins)
        return any(self.hazards.values()), nearest.gravity if nearest else (False, 0.0)


class Rig:
    """Records just what the conditions read, so that no other signal can sway their verdicts."""

    def __init__(self, system: System, tops: Sequence[Top], flight: Flight, seed: int) -> None:
        nodes = {node.metric: node for node in flown_by(tops)}
        self.metrics = [metric for metric in nodes if metric.flight.name == flight.name]
        self.elsewhere = [node for metric, node in nodes.items() if metric not in self.metrics]
        self.thresholds = [
            (top.name, threshold)
            for top in tops
            for threshold in thresholds(top.whole, top.variable)
            if threshold.metric in self.metrics
        ]
        self.recorders = [Recorder(system, flight, s, seed) for s in _apart(system, self.metrics)]
        self._verdicts = {top.name: _Verdict(top) for top in tops}
        self._fault_free = self._readings(())

    def judge(self, schedule: Schedule) -> Outcome:
        readings, last = self._readings(schedule), schedule[-1][1]
        margins = [
            Margin.of(
                name, threshold, readings[threshold.metric], self._fault_free[threshold.metric]
            )
            for name, threshold in self.thresholds
        ]
        readings |= {node.metric: _as_in_a_hazard(node, last) for node in self.elsewhere}
        hazards = {name: verdict.holds(last, readings) for name, verdict in self._verdicts.items()}
        return Outcome(hazards, readings, margins)

    def _readings(self, schedule: Schedule) -> dict[Metric, float]:
        courses = [(recorder, recorder.fly(schedule)) for recorder in self.recorders]
        return {
            metric: recorder.reading(course, metric.signal, metric.kind)
            for recorder, course in courses
            for metric in self.metrics
            if metric.signal in recorder.rows
        }


def _apart(system: System, metrics: Sequence[Metric]) -> list[dict[str, Expr]]:
    """The signals, grouped as hazards fly them: a loop that diverges takes no other with it."""
    groups: dict[frozenset[Variable], dict[str, Expr]] = {}
    for metric in metrics:
        assert system.dynamics is not None
        core = core_of(system.dynamics, metric.subject)
        groups.setdefault(core, {})[metric.signal] = metric.subject
    return list(groups.values())


class _Verdict:
    """A condition as a function of the discrete state and of readings that it is given."""

    def __init__(self, top: Top) -> None:
        self._given = {
            node.metric: Variable(node.metric.text, REAL, Role.STATE, 0.0)
            for node in flown_by([top])
        }
        system = reflown(top.system, lambda node: self._given.get(node.metric, ZERO))
        system = replace(system, states=(*top.system.states, *self._given.values()), transitions=())
        self._semantics = Semantics(relevant_part(system, [top.variable]))
        self._slot = self._semantics.slots[top.variable]

    def holds(self, last: Configuration, readings: Mapping[Metric, float]) -> bool:
        given = {v: finite(readings[m]) for m, v in self._given.items()}
        state = tuple(given[v] if v in given else last[v] for v in self._semantics.system.states)
        return bool(self._semantics.values(state)[self._slot])


def _as_in_a_hazard(node: Flown, last: Configuration) -> float:
    """A reading of another flight, with all the faults at that flight's own `injectAt`."""
    return shown(node.measure(tuple(last[variable] for variable in node.inputs)))
