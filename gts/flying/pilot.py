"""One flight in full: its signals, its thresholds, and the check at half the step."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import NamedTuple

import numpy as np

from gts.dynamics.simulator import Course, Floats
from gts.errors import Diagnostic, GtsError, listing, warning
from gts.flying.margins import Margin
from gts.flying.result import Check, Extremes, Halved, Response, Series
from gts.flying.rig import Outcome, Recorder, Rig, choose_flight, flown_by
from gts.flying.schedule import Fault, Schedule
from gts.montecarlo.plan import Plan
from gts.system.dynamics import METRICS, Metric
from gts.system.expressions import Expr
from gts.system.flat import System
from gts.system.top import Top

# At half the step, a reading may move by this share of its size or of its threshold.
_NOTICEABLE = 0.02
_MOST_UNASKED = 12


class _Pair(NamedTuple):
    """A reading at the step and at half of it, and the size that a change is set against."""

    old: float
    new: float
    size: float

    @property
    def moved(self) -> bool:
        if math.isinf(self.old) or math.isinf(self.new):
            return self.old != self.new
        return abs(self.new - self.old) > max(_NOTICEABLE * max(map(abs, self)), 1e-12)


class Pilot:
    """Flies one flight of a model. `signals` are shown beside those that the conditions read."""

    def __init__(
        self,
        system: System,
        tops: Sequence[Top],
        flight: str | None = None,
        signals: Mapping[str, Expr] | None = None,
        seed: int | None = None,
    ) -> None:
        self.flight = choose_flight(system, tops, flight)
        self._seed = Plan(seed=self.flight.seed if seed is None else seed).draw_seed()
        judged = [top for top in tops if self._concerns(top)]
        self.rig = Rig(system, judged, self.flight, self._seed)
        self._finer = Rig(system, judged, self.flight.halved(), self._seed)
        self._warnings = self._remarks([top for top in tops if top not in judged])
        read = {metric.signal for metric in self.rig.metrics}
        more = {name: e for name, e in (signals or {}).items() if name not in read}
        if not read and not more:
            more = self._unasked(system)
        flights = (self.flight, self.flight.halved()) if more else ()
        self._others = [Recorder(system, each, more, self._seed) for each in flights]
        """The signals that no condition reads, at the step and at half of it."""
        self._recorders = [*self.rig.recorders, *self._others[:1]]
        self._warnings += [w for recorder in self._recorders for w in recorder.warnings]

    def respond(self, schedule: Schedule, faults: Iterable[Fault]) -> Response:
        flight, outcome = self.flight, self.rig.judge(schedule)
        courses = [(recorder, recorder.fly(schedule)) for recorder in self._recorders]
        owners = {name: pair for pair in courses for name in pair[0].rows}
        series = {name: _series(name, *pair) for name, pair in owners.items()}
        times = self._recorders[0].simulator.times.astype(float)

        def read(signal: str, kind: str) -> float:
            recorder, course = owners[signal]
            return recorder.reading(course, signal, kind)

        checks = [
            _check(margin, threshold.metric, series[threshold.metric.signal], times)
            for margin, (_, threshold) in zip(outcome.margins, self.rig.thresholds, strict=True)
        ]
        halved, doubts = self.halve(schedule, outcome)
        doubts += [doubt for _, course in courses for doubt in course.doubts(flight)]
        timed = (Fault(fault.event, fault.instant(flight)) for fault in faults)
        return Response(
            flight.name,
            tuple(sorted(timed, key=lambda fault: fault.instant(flight))),
            outcome.hazards,
            {name: read(name, "deviation") for name in series},
            {name: Extremes(read(name, "lowest"), read(name, "highest")) for name in series},
            tuple(checks),
            _earliest(check.first_crossing for check in checks),
            _earliest(course.diverged for _, course in courses),
            *(flight.method, flight.order, flight.step, flight.duration, self._seed),
            {v.name: value for recorder in self._recorders for v, value in recorder.drawn.items()},
            halved,
            times,
            series,
            warnings=tuple(dict.fromkeys(self._warnings + doubts)),
        )

    def halve(self, schedule: Schedule, outcome: Outcome) -> tuple[Halved, list[Diagnostic]]:
        """The same flight at half the step, and a warning if that tells another story."""
        finer, flight = self._finer.judge(schedule), self.flight
        changes = [
            f"'{name}' {'no longer holds' if holds else 'holds'}"
            for name, holds in outcome.hazards.items()
            if holds != finer.hazards[name]
        ]
        pairs = self._other_readings(schedule)
        for metric, old in outcome.readings.items():
            limits = [abs(t.limit) for _, t in self.rig.thresholds if t.metric is metric]
            pairs[metric.text] = _Pair(old, finer.readings[metric], min(limits, default=0.0))
        changes += (
            f"{n} goes from {p.old:.4g} to {p.new:.4g}" for n, p in pairs.items() if p.moved
        )
        readings = {name: pair.new for name, pair in pairs.items()}
        halved = Halved(flight.step / 2, finer.hazards, readings, not changes)
        advice = f"try --set {flight.name}.step={halved.step:g}"
        doubt = warning(f"at half the step, {listing(changes, 4)}; {advice}", flight.span)
        return halved, [doubt] if changes else []

    def _other_readings(self, schedule: Schedule) -> dict[str, _Pair]:
        flown = [(recorder, recorder.fly(schedule)) for recorder in self._others]
        pairs = {}
        for signal in self._others[0].rows if self._others else ():
            old, new = ([r.reading(c, signal, kind) for kind in METRICS] for r, c in flown)
            size = max(map(abs, old))
            for kind, *readings in zip(METRICS, old, new, strict=True):
                pairs[f"{kind}({signal})"] = _Pair(readings[0], readings[1], size)
        return pairs

    def _concerns(self, top: Top) -> bool:
        names = {node.metric.flight.name for node in flown_by([top])}
        return not names or self.flight.name in names

    def _remarks(self, unjudged: Sequence[Top]) -> list[Diagnostic]:
        found = []
        if unjudged:
            names = listing(top.name for top in unjudged)
            found.append(warning(f"not judged, as they read only other flights: {names}"))
        if self.rig.elsewhere:
            names = listing(node.metric.flight.name for node in self.rig.elsewhere)
            found.append(warning(f"in the other flights, all faults come at injectAt: {names}"))
        return found

    def _unasked(self, system: System) -> dict[str, Expr]:
        signals = system.dynamics.signals if system.dynamics else ()
        chosen = [signal for signal in signals if signal.integrated] or signals
        if not chosen:
            raise GtsError("the model has no signal to fly", self.flight.span)
        if len(chosen) > _MOST_UNASKED:
            problem = f"only {_MOST_UNASKED} of {len(chosen)} signals are shown"
            self._warnings.append(warning(f"{problem}; choose with --signal"))
        return {signal.variable.name: signal.variable for signal in chosen[:_MOST_UNASKED]}


def _series(signal: str, recorder: Recorder, course: Course) -> Series:
    row = recorder.rows[signal]
    return Series(course.values[row], recorder.fault_free.values[row])


def _check(margin: Margin, metric: Metric, series: Series, times: Floats) -> Check:
    """Only a reading that time can make worse has a crossing: `highest(x) < 1` has none."""
    crossing = None
    if margin.exceeded and margin.above != (metric.kind == "lowest"):
        values = series.values
        values = np.abs(values - series.fault_free) if metric.kind == "deviation" else values
        # NaN, after divergence, is on neither side and so counts as past the limit.
        inside = values <= margin.limit if margin.above else values >= margin.limit
        crossing = round(float(times[np.argmin(inside)]), 12)
    return Check(**asdict(margin), signal=metric.signal, kind=metric.kind, first_crossing=crossing)


def _earliest(instants: Iterable[float | None]) -> float | None:
    return min((instant for instant in instants if instant is not None), default=None)
