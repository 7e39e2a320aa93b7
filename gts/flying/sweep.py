"""Moves the instant of injection through a flight, in search of the worst case."""

import math
from collections.abc import Sequence
from dataclasses import fields
from typing import NamedTuple

from gts.dynamics.verdicts import on_all_cores
from gts.errors import GtsError, LimitError, listing, warning
from gts.flying.margins import worst
from gts.flying.pilot import Pilot
from gts.flying.rig import Outcome
from gts.flying.schedule import Fault, Schedule, Scheduler, check_instant
from gts.flying.sweep_result import Case, Point, Sweep
from gts.system.dynamics import Flight

_USUAL_INSTANTS = 100
_MOST_FLIGHTS = 1_000_000


class _Trial(NamedTuple):
    instant: float
    faults: list[Fault]
    schedule: Schedule
    outcome: Outcome


def instants(
    flight: Flight, start: float | None, end: float | None, every: float | None
) -> list[float]:
    """Whole steps from `start` to `end`, and `injectAt` if it lies between them."""
    first, last = start or 0.0, flight.duration - flight.step
    last = last if end in (None, flight.duration) else end or 0.0
    check_instant(first, flight, f"--start {first:g}")
    check_instant(last, flight, f"--end {last:g}")
    if last < first:
        raise GtsError("--end cannot come before --start")
    if every is None:
        every = max(((end or flight.duration) - first) / _USUAL_INSTANTS, flight.step)
    elif not flight.step <= every < math.inf:
        raise GtsError(f"--every must be finite, and at least the step of {flight.step:g} s")
    times = [first + i * every for i in range(int((last - first) / every + 1e-9) + 1)]
    times += [flight.inject_at] * (first <= flight.inject_at <= last)
    return sorted({round(flight.step_at(time) * flight.step, 12) for time in times})


def sweep_faults(
    pilot: Pilot, scheduler: Scheduler, faults: Sequence[Fault], times: Sequence[float]
) -> Sweep:
    """The faults that have no instant move together. With none given, each single fault does."""
    if not pilot.rig.metrics:
        raise GtsError("a sweep needs a hazard that reads this flight, or such a --top")
    if faults and all(fault.time is not None for fault in faults):
        raise GtsError("a sweep moves the faults that have no @SECONDS, and there is none")
    subjects = [faults] if faults else [[Fault(name)] for name in scheduler.single_faults()]
    if not subjects:
        raise GtsError("no fault can occur in the initial state")
    if len(subjects) * len(times) > _MOST_FLIGHTS:
        raise LimitError(f"the sweep has more than {_MOST_FLIGHTS:,} flights: raise --every")
    # Instant by instant, so that the flights of each share their fault-free start.
    planned = [_planned(scheduler, pilot.flight, each, time) for time in times for each in subjects]
    trials = on_all_cores(lambda plan: _Trial(*plan, pilot.rig.judge(plan[2])), planned)
    runs = [trials[i :: len(subjects)] for i in range(len(subjects))]
    worsts = [max(run, key=lambda trial: trial.outcome.gravity) for run in runs]
    cases = [
        Case.of(subject, tuple(map(_point, run)), _point(trial))
        for subject, run, trial in zip(subjects, runs, worsts, strict=True)
    ]
    ranked = sorted(range(len(cases)), key=lambda i: worsts[i].outcome.gravity, reverse=True)
    response = pilot.respond(worsts[ranked[0]].schedule, worsts[ranked[0]].faults)
    shown = {field.name: getattr(response, field.name) for field in fields(response)}
    if doubtful := [cases[i].label for i in ranked[1:] if _hangs_on_the_step(pilot, worsts[i])]:
        problem = f"half the step changes the verdict at the worst instant of {listing(doubtful)}"
        shown["warnings"] += (warning(problem, pilot.flight.span),)
    if cases[0].worst.ratio is None:
        problem = "flights are ranked by verdict alone, so the one shown need not be the worst"
        reason = "no metric is compared with a constant that the fault-free flight keeps within"
        shown["warnings"] += (warning(f"{problem}: {reason}"),)
    return Sweep(**shown, inject_at=pilot.flight.inject_at, sweep=tuple(cases[i] for i in ranked))


def _planned(
    scheduler: Scheduler, flight: Flight, faults: Sequence[Fault], time: float
) -> tuple[float, list[Fault], Schedule]:
    timed = [Fault(fault.event, time) if fault.time is None else fault for fault in faults]
    return time, timed, scheduler.schedule(timed, flight)


def _hangs_on_the_step(pilot: Pilot, trial: _Trial) -> bool:
    return pilot.halve(trial.schedule, trial.outcome)[0].hazards != trial.outcome.hazards


def _point(trial: _Trial) -> Point:
    unsafe, nearest = any(trial.outcome.hazards.values()), worst(trial.outcome.margins)
    if nearest is None:
        return Point(trial.instant, unsafe, None, None)
    return Point(trial.instant, unsafe, nearest.ratio, nearest.metric)
