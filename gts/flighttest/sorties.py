"""Flies a scenario many times, and keeps only the extremes of each flight."""

import hashlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gts.dynamics.draws import draw
from gts.dynamics.simulator import Course, Draws, Floats, Simulator
from gts.errors import Diagnostic, GtsError, listing, note, warning
from gts.flying.schedule import Fault, Schedule, Scheduler
from gts.montecarlo.batches import Batch, Stopped, run_batches
from gts.montecarlo.plan import Plan
from gts.native.program import Ints
from gts.system.evaluation import evaluator
from gts.system.expressions import variables_in
from gts.system.flat import System
from gts.system.scenarios import Limit, Scenario

Flags = NDArray[np.bool_]

_CHECKED = 16
# At half the step, an extreme may move by this share of the fault-free margin to the limit.
_NOTICEABLE = 0.02
# A flight's step is about as much work as this many firings.
_FIRINGS_PER_STEP = 10


class Log(NamedTuple):
    """A row for each flight. `extremes` and `applies` have a column for each limit."""

    extremes: Floats
    applies: Flags
    diverged: Flags
    outside: Flags
    """A column for each signal that has a valid range: whether the flight left it."""

    def rows(self, chosen: Flags) -> "Log":
        return Log(
            self.extremes[chosen], self.applies[chosen], self.diverged[chosen], self.outside[chosen]
        )

    def passed(self, limits: Sequence[Limit]) -> Flags:
        signs = np.array([-1.0 if limit.lower else 1.0 for limit in limits])
        beyond: Flags = signs * self.extremes > signs * [limit.bound for limit in limits]
        return self.applies & beyond

    def unknown(self, limits: Sequence[Limit]) -> Flags:
        """The flights that passed no limit, but whose outcome the model cannot tell."""
        found: Flags = (self.diverged | self.outside.any(axis=1)) & ~self.passed(limits).any(axis=1)
        return found

    def lost(self, limits: Sequence[Limit]) -> Flags:
        found: Flags = self.passed(limits).any(axis=1) | self.unknown(limits)
        return found


class Sorties:
    """The flights with the first `depth` of a scenario's faults.

    Flight number `i` has the same draws and noise at every depth, and in every scenario.
    """

    def __init__(
        self, system: System, scenario: Scenario, depth: int, scheduler: Scheduler, seed: int
    ) -> None:
        self._scenario, self._scheduler, self._seed = scenario, scheduler, seed
        self._limits = scenario.limits
        self._simulator = Simulator(
            system, scenario.flight, [x.metric.subject for x in self._limits]
        )
        self.ranged = self._simulator.ranged
        given = [*scenario.instants[:depth], *(limit.when for limit in self._limits)]
        read = {*variables_in(*given), *(drawn.variable for drawn in self._simulator.drawn)}
        assert system.dynamics is not None
        self._drawn = [drawn for drawn in system.dynamics.drawn if drawn.variable in read]
        slots = {drawn.variable: i for i, drawn in enumerate(self._drawn)}
        self._instants = [evaluator(instant, slots) for instant in scenario.instants[:depth]]
        self._whens = [evaluator(limit.when, slots) for limit in self._limits]
        self._relative = any(limit.metric.kind == "deviation" for limit in self._limits)

    def fly(self, plan: Plan) -> Log:
        logs: list[Log] = []

        def absorb(batch: Batch[Log], _: int) -> bool:
            logs.append(batch.found)
            return False

        if run_batches(self, plan, absorb).interrupted:
            raise KeyboardInterrupt
        return Log(*map(np.concatenate, zip(*logs, strict=True)))

    def run(self, first: int, count: int, stop: Ints) -> Batch[Log]:
        shape = count, len(self._limits)
        log = Log(
            np.zeros(shape),
            np.zeros(shape, bool),
            np.zeros(count, bool),
            np.zeros((count, len(self.ranged)), bool),
        )
        for row in range(count):
            if stop[0]:
                raise Stopped
            seed, drawn = self._draw(first + row)
            course, log.extremes[row] = self._flown(
                self._simulator, self._schedule(drawn), drawn, seed
            )
            log.applies[row] = [when(list(drawn.values())) for when in self._whens]
            log.diverged[row] = course.diverged is not None
            log.outside[row] = [name in course.outside for name in self.ranged]
        return Batch(count, 0, count * self._scenario.flight.steps * _FIRINGS_PER_STEP, log)

    def check(self) -> list[Diagnostic]:
        """The fault-free loop; then, for the first few flights, the limits and the step."""
        simulator, flight = self._simulator, self._scenario.flight
        doubts, halved = simulator.check(self._draw(0)[1]), simulator.finer(2)
        tight, moved = [], []
        for seed, drawn in map(self._draw, range(_CHECKED)):
            schedule = self._schedule(drawn)
            trials = (simulator, ()), (simulator, schedule), (halved, schedule)
            readings = (self._flown(*trial, drawn, seed)[1] for trial in trials)
            for limit, when, free, old, new in zip(
                self._limits, self._whens, *readings, strict=True
            ):
                if when(list(drawn.values())):
                    tight += [limit.name] * (
                        free < limit.bound if limit.lower else free > limit.bound
                    )
                    room = _NOTICEABLE * max(
                        abs(limit.bound - free), min(abs(old - free), abs(new - free))
                    )
                    moved += [limit.name] * (abs(new - old) > room)
        if tight:
            message = f"flights with no fault pass these limits too: {listing(tight)}"
            doubts.append(warning(message, self._scenario.span))
        if moved:
            message = (
                f"halving the step of {flight.step:g} s moves the extremes of {listing(moved)}"
            )
            doubts.append(
                warning(f"{message}; lower it with --set {flight.name}.step=SECONDS", flight.span)
            )
        return doubts

    def _draw(self, number: int) -> tuple[int, Draws]:
        digest = hashlib.blake2b(f"{self._seed} {number}".encode(), digest_size=7).digest()
        seed = int.from_bytes(digest)
        return seed, {drawn.variable: draw(drawn, seed) for drawn in self._drawn}

    def _schedule(self, drawn: Draws) -> Schedule:
        scenario = self._scenario
        instants = [float(instant(list(drawn.values()))) for instant in self._instants]
        if instants != sorted(instants):
            times = " s, then ".join(f"{instant:g}" for instant in instants)
            raise GtsError(f"the faults must come in their order, not at {times} s", scenario.span)
        try:
            return self._scheduler.schedule(map(Fault, scenario.faults, instants), scenario.flight)
        except GtsError as error:
            error.add(note(f"in the scenario '{scenario.name}'", scenario.span))
            raise

    def _flown(
        self, simulator: Simulator, schedule: Schedule, drawn: Draws, seed: int
    ) -> tuple[Course, list[float]]:
        course = simulator.fly(schedule, drawn, seed)
        fault_free = simulator.fly((), drawn, seed) if self._relative else course
        kinds = enumerate(limit.metric.kind for limit in self._limits)
        return course, [course.reading(row, kind, fault_free) for row, kind in kinds]
