"""The metrics of one model, and the caches that answer them. Nothing is compiled until asked."""

import threading
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from gts.dynamics.conditions import flown_in
from gts.errors import Diagnostic, GtsError, Span, note
from gts.graphs import reachable
from gts.system.dynamics import Dynamics, Flight, Flown, Metric
from gts.system.expressions import Expr, Role, Value, Variable, variables_in
from gts.system.flat import System
from gts.system.printing import natural, show

if TYPE_CHECKING:
    from gts.dynamics.verdicts import Verdicts

_COMPILING = threading.Lock()


class Flights:
    """Metrics that depend on the same integrated signals and inputs come from one flight."""

    def __init__(self, dynamics: Dynamics, reduced: bool = True) -> None:
        self.dynamics, self.reduced = dynamics, reduced
        self._system: System | None = None
        self._nodes: dict[tuple[str, str, Flight], Flown] = {}
        self._cones: dict[Metric, tuple[Flight, frozenset[Variable]]] = {}
        self._verdicts: dict[Metric, Verdicts] = {}

    def __getstate__(self) -> dict[str, Any]:
        """Machine code does not travel; each process makes its own."""
        return {**vars(self), "_verdicts": {}}

    def flown(self, kind: str, subject: Expr, flight: Flight, span: Span | None) -> Flown:
        key = kind, show(subject), flight
        if key not in self._nodes:
            refuse_unconnected(self.dynamics, subject, span)
            metric = Metric(kind, subject, flight, key[1])
            core = core_of(self.dynamics, subject)
            self._cones[metric] = flight, core
            measure = Measure(self, metric)
            self._nodes[key] = Flown(kind, discrete(core), span, metric=metric, measure=measure)
        return self._nodes[key]

    def attach(self, system: System) -> None:
        """The system gives the fault-free configuration. It must not need a flight for that."""
        self._system = system
        values = [signal.value for signal in self.dynamics.signals]
        inputs = discrete(variables_in(*values))
        if nodes := flown_in(system, inputs):
            flow = next(variable for variable in inputs if flown_in(system, [variable]))
            message = f"an equation reads '{flow.name}', which needs a whole flight"
            raise GtsError(message, flow.span, [note("because of this", nodes[0].span)])

    @property
    def warnings(self) -> list[Diagnostic]:
        """From the checks of the fault-free flights so far."""
        return list(dict.fromkeys(w for found in self._verdicts.values() for w in found.warnings))

    def other(self, reduced: bool) -> "Flights":
        """For the same system, with nothing flown yet."""
        flights = Flights(self.dynamics, reduced)
        flights._system = self._system
        return flights

    def verdicts(self, metric: Metric) -> "Verdicts":
        if metric not in self._verdicts:
            with _COMPILING:
                if metric not in self._verdicts:
                    self._compile(metric)
        return self._verdicts[metric]

    def _compile(self, metric: Metric) -> None:
        from gts.dynamics.verdicts import Verdicts

        if self._system is None:
            raise GtsError(f"{metric.text} needs a whole flight, so it cannot be a constant")
        alike = [m for m, read in self._cones.items() if read == self._cones[metric]]
        verdicts = Verdicts(self._system, alike, self.reduced)
        self._verdicts.update(dict.fromkeys(alike, verdicts))


@dataclass(frozen=True, eq=False)
class Measure:
    """A metric as a function of the values of its inputs."""

    flights: Flights
    metric: Metric

    def __call__(self, inputs: tuple[Value, ...]) -> float:
        return self.flights.verdicts(self.metric).readings(inputs)[self.metric]


def cone(dynamics: Dynamics, subjects: Sequence[Expr]) -> list[Variable]:
    """The signals, drawn parameters and discrete variables that the subjects depend on."""

    def reads(variable: Variable) -> list[Variable]:
        if (signal := dynamics.equations.get(variable)) is None:
            return []
        return variables_in(*filter(None, (signal.value, signal.start, signal.lower, signal.upper)))

    return reachable(variables_in(*subjects), reads)


def core_of(dynamics: Dynamics, subject: Expr) -> frozenset[Variable]:
    """Its cone, less the signals that have no memory. Subjects with one core share a flight."""
    equations = dynamics.equations
    read = cone(dynamics, [subject])
    return frozenset(v for v in read if v not in equations or equations[v].integrated)


def discrete(variables: Iterable[Variable]) -> tuple[Variable, ...]:
    found = [v for v in variables if v.role not in (Role.SIGNAL, Role.DRAWN)]
    return tuple(sorted(found, key=lambda variable: natural(variable.name)))


def refuse_unconnected(dynamics: Dynamics, subject: Expr, span: Span | None) -> None:
    for variable in variables_in(subject):
        if variable.role is Role.SIGNAL and variable not in dynamics.equations:
            message = f"the signal '{variable.name}' has no equation: connect it in 'dynamics'"
            raise GtsError(message, span or variable.span)
