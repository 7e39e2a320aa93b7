"""Flies a system's equations through a schedule of discrete states."""

import copy
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gts.dynamics.conditions import without_flights
from gts.dynamics.draws import draw
from gts.dynamics.flights import cone
from gts.dynamics.integrator import SCHEMES, integrator
from gts.dynamics.plant import Plant
from gts.errors import Diagnostic, GtsError, listing, warning
from gts.system.dynamics import Flight
from gts.system.expressions import Expr, Value, Variable
from gts.system.flat import System
from gts.system.semantics import Semantics

Floats = NDArray[np.float64]
Values = Mapping[Variable, Value]
Schedule = Sequence[tuple[float, Values]]
Draws = Mapping[Variable, float]

# How many numbers a flight may keep for each unit of `max_size`: 200 MB by default.
_VALUES_PER_TERM = 5
# Compiling one operation, for one stage, takes the memory of about this many terms.
_TERMS_PER_OPERATION = 10


@dataclass(frozen=True)
class Course:
    """A row for each watched signal, with a value at each step; NaN after it `diverged`."""

    values: Floats
    diverged: float | None
    outside: tuple[str, ...] = ()
    """The signals that left their `valid` range."""

    def doubts(self, flight: Flight) -> list[Diagnostic]:
        message = f"a flight takes {listing(self.outside)} beyond the range of the model's data"
        return [warning(message, flight.span)] if self.outside else []

    def reading(self, row: int, kind: str, fault_free: "Course") -> float:
        if self.diverged is not None or (kind == "deviation" and fault_free.diverged is not None):
            return -math.inf if kind == "lowest" else math.inf
        values = self.values[row]
        if kind == "deviation":
            return float(np.abs(values - fault_free.values[row]).max())
        return float(values.max() if kind == "highest" else values.min())


class Stretch(NamedTuple):
    """A flight up to a step, which others can go on from."""

    step: int
    memory: Floats
    track: Floats
    lost: int
    """The step in which it diverged, or -1."""


class Simulator:
    """Any number of threads may `fly` at once."""

    def __init__(
        self, system: System, flight: Flight, watched: Sequence[Expr], pruned: bool = True
    ) -> None:
        self.system, self.watched = system, tuple(watched)
        assert system.dynamics is not None
        read = filter(None, map(system.dynamics.equations.get, cone(system.dynamics, watched)))
        self._ranges = {signal.variable: signal.valid for signal in read if signal.valid}
        self.ranged = [variable.name for variable in self._ranges]
        self.plant = Plant(system, flight, [*watched, *self._ranges], pruned)
        self.inputs, self.drawn = self.plant.inputs, self.plant.drawn
        semantics = Semantics(without_flights(system))
        values = semantics.values(semantics.initial)
        self.initial: Values = {v: values[semantics.slots[v]] for v in self.inputs}
        self._time(flight)
        self._code = integrator(self.plant, flight)

    def _time(self, flight: Flight) -> None:
        self.flight, self.times = flight, np.arange(flight.steps + 1) * flight.step
        self._ring = self._ring_size()
        self._refuse_if_vast()
        self._kept: tuple[object, Stretch] | None = None
        vars(self).pop("_unpruned", None)

    def _refuse_if_vast(self) -> None:
        assert self.system.dynamics is not None
        limits, plant = self.system.dynamics.limits, self.plant
        stages = len(SCHEMES[self.flight.method].weights)
        if len(plant.live) * stages * _TERMS_PER_OPERATION > limits.max_size:
            raise limits.exceeded(
                "max_size", "this flight has too many equations", self.flight.span
            )
        remembered = len(plant.delays) * self._ring * stages
        if remembered + len(plant.watched) * len(self.times) > _VALUES_PER_TERM * limits.max_size:
            problem = "this flight keeps too much, in its records and its delays"
            raise limits.exceeded("max_size", problem, self.flight.span)

    def draw(self, seed: int) -> dict[Variable, float]:
        return {drawn.variable: draw(drawn, seed) for drawn in self.drawn}

    def check(self, drawn: Draws | None = None) -> list[Diagnostic]:
        """Refuse a fault-free loop that is unstable, or that the step is too coarse for."""
        from gts.dynamics.stability import check

        return check(self, self.draw(self.flight.seed) if drawn is None else drawn)

    def finer(self, factor: int) -> "Simulator":
        """With a step so many times smaller, and the same machine code."""
        finer = copy.copy(self)
        finer._time(replace(self.flight, step=self.flight.step / factor))
        return finer

    def fly(
        self, schedule: Schedule = (), drawn: Draws | None = None, seed: int | None = None
    ) -> Course:
        """The initial state, then from each instant on the given values of the `inputs`."""
        if not all(self.plant.allows(values) for _, values in schedule):
            return self._unpruned.fly(schedule, drawn, seed)
        seed = self.flight.seed if seed is None else seed
        drawn = self.draw(seed) if drawn is None else drawn
        changes = sorted(schedule, key=lambda change: change[0])
        # A step beyond the end, since each step records the instant at which it starts.
        steps = [*(self.flight.step_at(seconds) for seconds, _ in changes), len(self.times)]
        if not 0 <= steps[0] <= steps[-1] == max(steps):
            raise GtsError(f"a fault must come within the flight's {self.flight.duration:g} s")
        step, memory, before, lost = self.fault_free(steps[0], drawn, seed)
        stretch = Stretch(step, memory.copy(), before.copy(), lost)
        for (_, values), end in zip(changes, steps[1:], strict=True):
            stretch = self._on(stretch, end, self.settings(values, drawn), seed)
        return self._course(stretch)

    def settings(self, values: Values, drawn: Draws) -> Floats:
        given = [*(values[v] for v in self.inputs), *(drawn[d.variable] for d in self.drawn)]
        return np.array(self.plant.settings(given), np.float64)

    def fault_free(self, step: int, drawn: Draws, seed: int) -> Stretch:
        """The last one is kept, as flight after flight starts with the same."""
        key, kept = (step, seed, [drawn[d.variable] for d in self.drawn]), self._kept
        if kept is None or kept[0] != key:
            settings = self.settings(self.initial, drawn)
            track = np.empty((len(self.plant.watched), len(self.times)))
            start = Stretch(0, self._start(settings.tolist()), track, -1)
            self._kept = kept = key, self._on(start, step, settings, seed)
        return kept[1]

    def rings(self, memory: Floats) -> Floats:
        """A row for each delay, with all that it remembers."""
        size = self._ring * len(SCHEMES[self.flight.method].weights)
        return memory[len(self.plant.states) + len(self.plant.holds) :].reshape(-1, size)

    def _on(self, stretch: Stretch, end: int, settings: Floats, seed: int) -> Stretch:
        step, memory, track, lost = stretch
        if lost < 0 and step < end:
            arrays = memory.ctypes.data, settings.ctypes.data, track.ctypes.data
            counts = len(self.times), step, end, seed, self._ring
            lost = self._code.run(*arrays, *counts, self.flight.step)
        return Stretch(end, memory, track, lost)

    def _course(self, stretch: Stretch) -> Course:
        track, lost = stretch.track, stretch.lost
        whole = lost < 0 or (lost == self.flight.steps and np.isfinite(track[:, -1]).all())
        if not whole:
            track[:, lost + 1 :] = np.nan
        watched, ranged = track[: len(self.watched)], track[len(self.watched) :]
        outside = [
            variable.name
            for (variable, (low, high)), values in zip(self._ranges.items(), ranged, strict=True)
            if (values < low).any() or (values > high).any()
        ]
        return Course(watched, None if whole else float(self.times[lost]), tuple(outside))

    def _start(self, settings: list[float]) -> Floats:
        plant, stages = self.plant, len(SCHEMES[self.flight.method].weights)
        states, delays = (
            [plant.steady(plant.cells[number].start, settings) for number in numbers]
            for numbers in (plant.states, plant.delays)
        )
        rings = np.repeat(np.array(delays, np.float64), self._ring * stages)
        return np.concatenate([states, np.zeros(len(plant.holds)), rings])

    def _ring_size(self) -> int:
        """A power of two with room for the longest delay, which is at most the whole flight."""
        plant, flight = self.plant, self.flight
        lengths = [plant.nodes[plant.nodes[number].args[0]] for number in plant.delays]
        seconds = [node.key if node.name == "constant" else math.inf for node in lengths]
        return 1 << (flight.step_at(min(max(seconds, default=0), flight.duration)) + 3).bit_length()

    @cached_property
    def _unpruned(self) -> "Simulator":
        return Simulator(self.system, self.flight, self.watched, pruned=False)
