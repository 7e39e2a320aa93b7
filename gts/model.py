"""The Python interface: `load` a model, then call one method for each command."""

import gc
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from gts.conditions import Conditions
from gts.errors import Diagnostic, GtsError
from gts.files import read_source
from gts.limits import Limits
from gts.montecarlo.plan import Plan, Progress
from gts.report.origin import Origin
from gts.results import Result
from gts.system.expressions import Value
from gts.system.flat import System
from gts.system.printing import show_system
from gts.system.top import Top
from gts.times import Time, hours

if TYPE_CHECKING:
    from gts.drawing.pictures import Drawing
    from gts.faulttree.check import Check
    from gts.faulttree.cutsets import CutSets
    from gts.faulttree.importance import Importance
    from gts.faulttree.probability import Probability
    from gts.fitting.result import Lifetime
    from gts.flatten import Flattened
    from gts.flighttest.result import FlightTest
    from gts.flying.result import Response
    from gts.montecarlo.results import Simulation
    from gts.report.result import Report
    from gts.review.fmea_table import Fmea
    from gts.review.sequences import Sequences
    from gts.review.verify import Verification
    from gts.stepper.session import Session
    from gts.trees.result import FaultTree

File = str | os.PathLike[str]
R = TypeVar("R", bound=Result)


@contextmanager
def _bulk() -> Iterator[None]:
    """Pause the cycle collector, which rescans a growing model many times and frees nothing."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_bulk()
def load(
    path: File | Sequence[File],
    root: str | None = None,
    parameters: Mapping[str, Value] | None = None,
    limits: Limits | None = None,
) -> "Model":
    """Read a model or an Open-PSA fault tree, from one file or several.

    `root` names the block or class to analyse, and `parameters` overrides parameters by flat name.
    """
    limits = limits or Limits()
    limits.reserve_stack()
    paths = [path] if isinstance(path, str | os.PathLike) else path
    sources = [read_source(Path(file), limits) for file in paths]
    if empty := [source.name for source in sources if not source.text.strip()]:
        raise GtsError(f"'{empty[0]}' is empty")
    kinds = {source.text.lstrip().startswith("<") for source in sources}
    if len(kinds) != 1:
        raise GtsError("give one or more models, or one or more Open-PSA files, but not both")
    origin = Origin(sources, root, dict(parameters or {}))
    if kinds == {True}:
        from gts.formats import openpsa

        if root is not None:
            raise GtsError("a fault tree has no root block: choose its gate with --top")
        return Model(*openpsa.read(sources, parameters or {}, limits), limits, origin=origin)
    from gts.flatten import flatten

    try:
        flattened = flatten(sources, root, parameters or {}, limits)
    except GtsError as error:
        error.add(*(doubt for source in sources for doubt in source.doubts))
        raise
    return Model(flattened.system, flattened.warnings, limits, flattened, origin)


class Model:
    """A loaded model. Analyses are imported when called, so that each pays only for itself.

    `top` is a hazard, an observer, a gate or a Boolean expression. A `time` is a number of hours,
    or text such as `"22min"`; it defaults to the hazard's own.
    """

    def __init__(
        self,
        system: System,
        warnings: Iterable[Diagnostic],
        limits: Limits,
        flattened: "Flattened | None" = None,
        origin: Origin | None = None,
    ) -> None:
        self._origin = origin or Origin()
        self._system, self._limits, self._flattened = system, limits, flattened
        self._conditions = Conditions(system, flattened, limits)
        self._top = self._conditions.top
        self.warnings = tuple(warnings)

    def __repr__(self) -> str:
        return f"<gts.Model {self._system.name}>"

    @_bulk()
    def check(self) -> "Check":
        """Count the parts of the model, and look for contradictions and doubtful conditions."""
        from gts.faulttree.check import check

        names = self._conditions.unwanted() if self._flattened else []
        tops = [Top(self._system, self._system.variables[name]) for name in names]
        return self._warned(check(self._system, tops, self._limits))

    def flatten(self) -> str:
        """The flat model, as text that is itself a valid model."""
        if self._flattened is None:
            raise GtsError("an Open-PSA tree is flat already, and has no form as a model")
        return show_system(self._system)

    @_bulk()
    def cutsets(
        self,
        top: str | None = None,
        *,
        time: Time | None = None,
        max_order: int | None = None,
        limit: int = 1000,
        check_step: bool = False,
    ) -> "CutSets":
        """Count the minimal cut sets up to `max_order`, and list the `limit` likeliest.

        `check_step` repeats every flight at half its step, and tells which verdicts change.
        """
        from gts.faulttree.flown import any_cut_sets

        _refuse_negative(max_order=max_order, limit=limit)
        condition = self._top(top)
        at = _one_time(time, condition.default_time)
        result = any_cut_sets(condition, at, max_order, limit, self._limits, check_step)
        return self._warned(result, condition)

    @_bulk()
    def probability(
        self,
        top: str | None = None,
        *,
        time: Time | Iterable[Time] | None = None,
        ever: bool = False,
    ) -> "Probability":
        """The probability that the condition holds at each time or, with `ever`, has held by it."""
        from gts.faulttree.probability import probability

        condition = self._top(top)
        times = _times(time, condition.default_time)
        return self._warned(probability(condition, times, ever, self._limits), condition)

    @_bulk()
    def importance(
        self, top: str | None = None, *, time: Time | None = None, fussell_vesely: bool = True
    ) -> "Importance":
        """How much each event and each component matters to the condition at a time."""
        from gts.faulttree.flown_importance import any_importance

        condition = self._top(top)
        at = _needed(_one_time(time, condition.default_time))
        result = any_importance(condition, at, self._limits, fussell_vesely)
        return self._warned(result, condition)

    @_bulk()
    def sequences(
        self, top: str | None = None, *, max_order: int | None = None, limit: int = 10_000
    ) -> "Sequences":
        """The `limit` shortest of the minimal ordered paths to the condition."""
        from gts.review.sequences import sequences

        _refuse_negative(max_order=max_order, limit=limit)
        condition = self._top(top)
        return self._warned(sequences(condition, max_order, limit, self._limits), condition)

    @_bulk()
    def tree(self, top: str | None = None) -> "FaultTree":
        """The fault tree of the condition; its `write` saves it as .xml, .svg or .dot."""
        from gts.trees.build import fault_tree

        condition = self._top(top)
        return self._warned(fault_tree(condition, self._limits), condition)

    @_bulk()
    def fmea(self, top: str | None = None, *, time: Time | None = None) -> "Fmea":
        """Every failure mode with its effects, judged against all hazards or only `top`."""
        from gts.review.fmea import fmea

        tops = [self._top(name) for name in (self._conditions.unwanted() if top is None else [top])]
        at = _one_time(time, _the_only(condition.default_time for condition in tops))
        return self._warned(fmea(self._system, tops, at, self._limits), *tops)

    @_bulk()
    def verify(
        self,
        top: str | None = None,
        *,
        time: Time | None = None,
        runs: float | None = None,
        seed: int | None = None,
        progress: Progress | None = None,
    ) -> "Verification":
        """Judge all hazards, or only `top`, by their requirements; `time` replaces their own.

        `runs` and `seed` apply where only simulation can decide.
        """
        from gts.review.verify import verify

        tops = self._conditions.hazards(top)
        plan = Plan(runs, seed=seed, progress=progress)
        return self._warned(verify(tops, _one_time(time, None), plan, self._limits), *tops)

    def simulate(
        self,
        top: str | None = None,
        *,
        time: Time | Iterable[Time] | None = None,
        runs: float | None = None,
        precision: float | None = None,
        seed: int | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        rare: bool = False,
        curves: bool = False,
        progress: Progress | None = None,
    ) -> "Simulation":
        """Estimate every observer, and `top`, by Monte Carlo; with `rare`, only `top` ever holding.

        With `curves`, the result's `figure()` shows the whole course and not only the given times.
        """
        plan = Plan(runs, precision, seed, workers, scheduler, progress)
        if rare:
            from gts.montecarlo.rare import simulate_rare

            condition = self._top(top)
            times = _times(time, condition.default_time)
            return self._warned(simulate_rare(condition, times, plan, self._limits), condition)
        from gts.montecarlo.simulate import simulate

        tops = [] if top is None else [self._top(top)]
        own = [hazard.time for hazard in self._system.hazards] or [self._system.default_time]
        default = (tops[0].default_time if tops else None) or _the_only(own)
        times = _times(time, default)
        result = simulate(self._system, next(iter(tops), None), times, curves, plan, self._limits)
        return self._warned(result, *tops)

    def lifetime(
        self,
        top: str | None = None,
        *,
        time: Time | None = None,
        interval: Time | None = None,
        runs: float | None = None,
        precision: float | None = None,
        seed: int | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
    ) -> "Lifetime":
        """Simulate times to the condition, censored at `time` if given, and fit laws to them."""
        from gts.fitting.lifetime import lifetime

        condition = self._top(top)
        plan = Plan(runs, precision, seed, workers, scheduler, progress)
        horizon, period = _one_time(time, None), _one_time(interval, None)
        return self._warned(lifetime(condition, horizon, period, plan, self._limits), condition)

    def fly(
        self,
        top: str | None = None,
        *,
        fault: str | Iterable[str] = (),
        flight: str | None = None,
        signal: str | Iterable[str] = (),
        seed: int | None = None,
        sweep: bool = False,
        start: float | None = None,
        end: float | None = None,
        every: float | None = None,
    ) -> "Response":
        """Fly with each `fault`, `"EVENT"` or `"EVENT@SECONDS"`, and judge all hazards or `top`.

        With `sweep`, or its `start`, `end` or spacing `every`, the faults that have no instant
        are tried at many, and the result is the worst flight.
        """
        from gts.flying.pilot import Pilot
        from gts.flying.schedule import Fault, Scheduler
        from gts.flying.sweep import instants, sweep_faults

        faults = [Fault.parse(text) for text in _several(fault)]
        tops = [self._top(name) for name in (self._conditions.unwanted() if top is None else [top])]
        signals = {text.strip(): self._conditions.names.signal(text) for text in _several(signal)}
        pilot, scheduler = Pilot(self._system, tops, flight, signals, seed), Scheduler(self._system)
        if sweep or (start, end, every) != (None, None, None):
            times = instants(pilot.flight, start, end, every)
            return self._warned(sweep_faults(pilot, scheduler, faults, times), *tops)
        return self._warned(pilot.respond(scheduler.schedule(faults, pilot.flight), faults), *tops)

    def flighttest(
        self,
        scenario: str | Iterable[str] = (),
        *,
        runs: float | None = None,
        seed: int | None = None,
        age: Time | None = None,
        workers: int | None = None,
        progress: Progress | None = None,
    ) -> "FlightTest":
        """Fly all scenarios, or those named, `runs` times each, and judge them by their clauses.

        `age` replaces the service age at which a Weibull law gives its rate.
        """
        from gts.flighttest.judging import flight_test

        plan = Plan(runs, seed=seed, workers=workers, progress=progress)
        return self._warned(
            flight_test(self._system, _several(scenario), _one_time(age, None), plan)
        )

    def draw(self) -> "Drawing":
        """The architecture; its `write` saves it as .svg or .drawio."""
        from gts.drawing.architecture import Architecture
        from gts.drawing.pictures import Drawing

        if self._flattened is None:
            raise GtsError("a fault tree has no architecture; 'gts tree' draws it")
        return self._warned(Drawing(Architecture(self._flattened)))

    def report(
        self,
        top: str | None = None,
        *,
        time: Time | None = None,
        runs: float | None = None,
        seed: int | None = None,
        progress: Progress | None = None,
    ) -> "Report":
        """Every analysis of all hazards, or only of `top`; its `write` saves one HTML page."""
        from gts.report.build import build
        from gts.report.subject import Subject

        loaded = self._system, self._flattened, self._conditions, self._origin, self._limits
        plan = Plan(runs, seed=seed, progress=progress)
        return build(Subject(*loaded, top, _one_time(time, None), plan, list(self.warnings)))

    def export(self, top: str | None = None) -> str:
        """The model as a continuous-time Markov chain in the PRISM language."""
        from gts.formats.prism import to_prism

        return to_prism(self._system, None if top is None else self._top(top), self._limits)

    @_bulk()
    def step(self) -> "Session":
        """A stepper in the initial state."""
        from gts.stepper.session import Session

        return Session(self._system, self._conditions.names.expression, self._limits)

    def _warned(self, result: R, *tops: Top) -> R:
        """Every result carries the model's warnings before its own."""
        places = {warning.span for warning in self.warnings}
        unset = [w for top in tops for w in self._conditions.unset_flows(top)]
        more = [warning for warning in unset if warning.span not in places]
        flights = self._flattened and self._flattened.meanings.compiler.flights
        more += [w for w in flights.warnings if w not in result.warnings] if flights else []
        return replace(result, warnings=(*self.warnings, *more, *result.warnings))


@_bulk()
def judge(model: Model, top: str | None, time: Time | None) -> "tuple[Verification, float | None]":
    """The verdict on any one condition, and the probability that its requirement allows."""
    from gts.review.verify import allowance, verify

    condition = model._top(model._conditions.gravest() if top is None else top)
    at = _one_time(time, condition.default_time)
    verification = model._warned(verify([condition], at, Plan(), model._limits), condition)
    return verification, allowance(condition, at)


def _refuse_negative(**numbers: int | None) -> None:
    for name, number in numbers.items():
        if number is not None and number < 0:
            raise GtsError(f"--{name.replace('_', '-')} cannot be negative")


def _several(texts: str | Iterable[str]) -> list[str]:
    return [texts] if isinstance(texts, str) else list(texts)


def _one_time(time: Time | None, default: float | None) -> float | None:
    if time is None:
        return default
    times = hours(time)
    if len(times) != 1:
        raise GtsError("this analysis takes a single time")
    return times[0]


def _times(time: Time | Iterable[Time] | None, default: float | None) -> list[float]:
    times = hours(_needed(default) if time is None else time)
    if not times:
        raise GtsError("give at least one time")
    return times


def _the_only(times: Iterable[float | None]) -> float | None:
    """The time that all the hazards have, if they agree."""
    distinct = set(times)
    return distinct.pop() if len(distinct) == 1 else None


def _needed(time: float | None) -> float:
    if time is None:
        raise GtsError("give a mission time with --time, or a 'time' to the hazard")
    return time
