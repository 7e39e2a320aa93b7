"""The readings of some metrics in each configuration, every distinct flight flown once."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from gts.dynamics.identity import Identities
from gts.dynamics.simulator import Simulator
from gts.dynamics.spot_check import SpotCheck
from gts.errors import Diagnostic, GtsError
from gts.limits import cores
from gts.system.dynamics import Metric, finite
from gts.system.expressions import Value
from gts.system.flat import System

Inputs = tuple[Value, ...]
Readings = dict[Metric, float]
T = TypeVar("T")
R = TypeVar("R")

_CHUNK = 8


class Verdicts:
    """The metrics share a flight and its inputs. Unless `reduced`, no flight serves twice."""

    def __init__(self, system: System, metrics: Sequence[Metric], reduced: bool) -> None:
        self.flight = metrics[0].flight
        subjects = {metric.signal: metric.subject for metric in metrics}
        self._rows = {metric: list(subjects).index(metric.signal) for metric in metrics}
        self._simulator = Simulator(system, self.flight, list(subjects.values()))
        for drawn in self._simulator.drawn[:1]:
            name = drawn.variable.name
            raise GtsError(
                f"'{name}' is drawn at random, so {metrics[0].text} is not decided by the faults "
                f"alone; fix it with --set {name}=VALUE",
                drawn.variable.span,
            )
        self._doubts = self._simulator.check()
        self._fault_free = self._simulator.fly()
        self._spot_check = SpotCheck(self._simulator, self._fault_free, self._rows)
        self._identities = Identities(self._simulator) if reduced else None
        self._known: dict[Inputs, Hashable] = {}
        self._readings: dict[Hashable, Readings] = {}

    @property
    def flights(self) -> int:
        return len(self._readings)

    @property
    def warnings(self) -> list[Diagnostic]:
        return self._doubts + self._spot_check.warnings

    def identity(self, inputs: Inputs) -> Hashable:
        found = self._known.get(inputs)
        if found is None:
            simulator, found = self._simulator, inputs
            values = dict(zip(simulator.inputs, inputs, strict=True))
            if self._identities and simulator.plant.allows(values):
                found = self._identities.of(simulator.settings(values, {}))
            self._known[inputs] = found
        return found

    def readings(self, inputs: Inputs) -> Readings:
        """A diverged flight reads `DIVERGED`."""
        identity = self.identity(inputs)
        if identity not in self._readings:
            values = dict(zip(self._simulator.inputs, inputs, strict=True))
            course = self._simulator.fly([(self.flight.inject_at, values)])
            self._spot_check.look(values, course)
            self._doubts += [w for w in course.doubts(self.flight) if w not in self._doubts]
            self._readings[identity] = {
                metric: finite(course.reading(row, metric.kind, self._fault_free))
                for metric, row in self._rows.items()
            }
        return self._readings[identity]

    def fly_all(self, configurations: Iterable[Inputs]) -> None:
        """Make their readings known, on all cores."""
        listed = list(dict.fromkeys(configurations))
        on_all_cores(self.identity, [inputs for inputs in listed if inputs not in self._known])
        distinct = {self._known[inputs]: inputs for inputs in listed}
        on_all_cores(self.readings, [i for key, i in distinct.items() if key not in self._readings])


def on_all_cores(work: Callable[[T], R], items: Sequence[T]) -> list[R]:
    """For work that mostly releases the GIL."""
    if len(items) <= _CHUNK:
        return list(map(work, items))
    chunks = (items[i : i + _CHUNK] for i in range(0, len(items), _CHUNK))
    executor = ThreadPoolExecutor(cores())
    try:
        return [
            r for done in executor.map(lambda chunk: list(map(work, chunk)), chunks) for r in done
        ]
    finally:
        executor.shutdown(cancel_futures=True)
