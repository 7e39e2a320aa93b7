"""The parts of a model with dynamics: its worst single faults flown, and its flight tests."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from gts.report.parts import STATISTICAL, Part
from gts.report.pictures import plotted
from gts.report.subject import Subject
from gts.results import counted
from gts.review.fmea_table import Fmea, Row
from gts.system.top import Top

if TYPE_CHECKING:
    from gts.flighttest.result import FlightTest

_MOST_FAULTS = 3
_MOST_FITS = 24


def worst_faults(subject: Subject, tops: Sequence[Top], modes: Fmea) -> list[Part]:
    """The FMEA has flown every mode; those that come nearest a threshold are plotted."""
    flown = [row for row in modes.rows if row.margins and not row.after]
    flown.sort(key=lambda row: row.margins[0].gravity, reverse=True)
    # Channels that fail alike would fill the section with one picture.
    distinct: dict[tuple[str, ...], Row] = {}
    for row in flown:
        distinct.setdefault(tuple(map(str, row.margins)), row)
    worst = list(distinct.values())[:_MOST_FAULTS]
    parts = [subject.attempt(row.event, partial(_flight, subject, tops, row)) for row in worst]
    if len(worst) < len(flown):
        omission = (
            f"Of {counted(len(flown), 'single fault')}, the {len(worst)} worst that fly "
            "differently are plotted; the FMEA has the readings of all."
        )
        parts[0] = replace(parts[0], omissions=[omission])
    return parts


def _flight(subject: Subject, tops: Sequence[Top], row: Row) -> Part:
    from gts.dynamics.conditions import thresholds
    from gts.flying.pilot import Pilot
    from gts.flying.schedule import Fault, Scheduler

    margin = row.margins[0]
    top = next(top for top in tops if top.name == margin.hazard)
    metrics = (threshold.metric for threshold in thresholds(top.system, top.variable))
    flight = next(metric.flight.name for metric in metrics if metric.text == margin.metric)
    pilot, faults = Pilot(subject.system, [top], flight, {}, None), [Fault.parse(row.event)]
    schedule = Scheduler(subject.system).schedule(faults, pilot.flight)
    result = subject.noted(pilot.respond(schedule, faults))
    table = result.table()
    return Part(
        summary=table.summary,
        pictures=[plotted(result.figure(), "The signals with and without the fault")],
        table=table,
        notes=table.notes,
        method=f"{result.method}, step {result.step:g} s, noise seed {result.seed}",
        exactness=f"numerical; half the step {'dis' * (not result.halved.agrees)}agrees",
        command=subject.command(
            "fly", "-o", "flight.svg", top=top.name, fault=row.event, flight=flight
        ),
    )


def run_tests(subject: Subject) -> "FlightTest":
    from gts.flighttest.judging import flight_test

    return subject.noted(flight_test(subject.system, [], None, subject.plan))


def tests_part(subject: Subject, test: "FlightTest") -> Part:
    table = test.table()
    fits = [(scenario, limit) for scenario in test.scenarios for limit in scenario.limits]
    # One picture for each limit, since a page can break only between pictures.
    pictures = [
        plotted(
            replace(test, scenarios=(replace(scenario, limits=(limit,)),)).figure(),
            f"The extremes of {scenario.name} against {limit.name}, and their fit",
        )
        for scenario, limit in fits[:_MOST_FITS]
    ]
    omission = f"The first {_MOST_FITS} of {len(fits)} fits are plotted; 'gts flighttest' has all."
    return Part(
        summary=table.summary,
        pictures=pictures,
        table=table,
        notes=table.notes,
        omissions=[omission] * (len(fits) > _MOST_FITS),
        method=f"{counted(test.runs, 'flight')} for each scenario, seed {test.seed}; "
        "extreme-value fits, or counts",
        exactness=STATISTICAL,
        command=subject.command("flighttest", "-o", "fits.svg", *subject.sampling),
    )
