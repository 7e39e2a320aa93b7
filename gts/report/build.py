"""Runs each analysis once, and sets the results in the order in which a reviewer wants them."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from gts.errors import GtsError, listing
from gts.report import assumptions, flights, rankings, structure
from gts.report.frames import frames
from gts.report.over_time import over_time
from gts.report.parts import Part, Section
from gts.report.result import Report
from gts.report.subject import Subject
from gts.report.verdicts import NOT_COMPUTED, Finding, judge_clauses, judge_condition
from gts.system.expressions import BOOLEAN
from gts.system.flat import SEVERITIES
from gts.system.top import Top
from gts.version import __version__

_MOST_IN_DETAIL = 12
_NO_CONDITION = Part(problem=["there is no hazard or observer to analyse; --top gives a condition"])

_INTRODUCTIONS = {
    "architecture": "The components of the model, and what flows between them.",
    "causes": "How failures lead to a hazard, and how likely that is.",
    "trees": "How failures combine into each condition.",
    "cutsets": "The smallest combinations of failures that cause each condition. "
    "Marked rows need no second failure. The figures are for the end of the mission, so a "
    "failure that is soon repaired or tested for weighs less here than in the verdict.",
    "fmea": "Each failure mode alone, with its effects. Marked rows are single points of failure.",
    "importance": "Criticality is the share of the risk in which a failure is decisive. RAW is the "
    "factor by which the risk grows once it has occurred, and RRW that by which the risk falls "
    "if it never does. The risk here is that the condition holds when the mission ends.",
    "time": "How the risk builds up over the mission.",
    "controllability": "Which rotor failures leave the craft able to hover: those with an index "
    "above zero.",
    "flights": "The single faults that come nearest to a threshold, or pass it furthest.",
    "tests": "Each scenario flown many times, and the risk of passing its limits.",
    "assumptions": "What the figures rest on. They are as good as the model and these data.",
}


def build(subject: Subject) -> Report:
    names = _names(subject)
    findings = [judge_condition(subject, name) for name in names]
    tops = _tops(subject, names)
    # A condition that holds with nothing failed is no harm that a failure could cause.
    benign = {f.name for f in findings if f.kind != "hazard" and f.lowest_order == 0}
    harms = [top for top in tops if top.name not in benign]
    modes, worst = _failure_modes(subject, harms)
    if unjudged := sorted(set(names) - {top.name for top in harms}):
        omission = f"The modes are not judged against {listing(unjudged)}: see the verdicts."
        modes = replace(modes, omissions=[omission])
    tests, clauses = _flight_tests(subject)
    share = 1 / min(len(tops) or 1, _MOST_IN_DETAIL)
    each = partial(_for_each, subject, tops)
    listed = [
        ("architecture", "Architecture", [_untitled(subject, structure.architecture)]),
        ("causes", "Trees, cut sets, importance and curves", [_NO_CONDITION] * (not tops)),
        ("trees", "Fault trees", each(partial(structure.tree, share=share))),
        ("cutsets", "Minimal cut sets", each(partial(rankings.cut_sets, share=share))),
        ("fmea", "Failure modes and effects", [modes]),
        ("importance", "Importance", each(partial(rankings.importance, share=share))),
        ("time", "Probability over time", each(partial(over_time, findings=findings))),
        ("controllability", "Controllability", frames(subject)),
        ("flights", "Worst single faults", worst),
        ("tests", "Flight tests", tests),
        ("assumptions", "Assumptions", _assumptions(subject)),
    ]
    if flown := subject.flattened and subject.flattened.meanings.compiler.flights:
        subject.warnings += flown.warnings
    warnings = tuple({w.headline: w for w in subject.warnings}.values())
    return Report(
        subject.system.name,
        __version__,
        (*findings, *clauses),
        assumptions.settings(subject),
        assumptions.hashes(subject),
        tuple(Section(k, title, _INTRODUCTIONS[k], parts) for k, title, parts in listed if parts),
        tuple(subject.lines(warnings)),
        subject.top,
        subject.time,
        warnings=warnings,
    )


def _names(subject: Subject) -> list[str]:
    """The hazards, the gravest first; with none, the Boolean observers or the top gates."""
    if subject.top is not None:
        return [subject.conditions.top(subject.top).name]  # A wrong --top is the user's error.
    ranks = {severity: rank for rank, severity in enumerate((*SEVERITIES, None))}
    hazards = sorted(subject.system.hazards, key=lambda hazard: ranks[hazard.severity])
    observers = [o.name for o in subject.system.observers if o.type is BOOLEAN]
    return [hazard.name for hazard in hazards] or observers


def _tops(subject: Subject, names: Sequence[str]) -> list[Top]:
    tops = []
    for name in names:
        with suppress(GtsError):  # Its verdict tells what is wrong.
            tops.append(subject.conditions.top(name))
    return tops


def _untitled(subject: Subject, make: Callable[[Subject], Part]) -> Part:
    return subject.attempt("", partial(make, subject))


def _for_each(
    subject: Subject, tops: Sequence[Top], make: Callable[[Subject, Top], Part]
) -> list[Part]:
    parts = [subject.attempt(t.name, partial(make, subject, t)) for t in tops[:_MOST_IN_DETAIL]]
    omission = f"Only the first {len(parts)} of {len(tops)} conditions; --top reports on any other."
    return parts + [Part(omissions=[omission])] * (len(parts) < len(tops))


def _failure_modes(subject: Subject, tops: Sequence[Top]) -> tuple[Part, list[Part]]:
    """The FMEA, and the flights that it singles out."""
    try:
        modes = rankings.failure_modes(subject, tops)
    except GtsError as error:
        failed = Part(problem=subject.lines(error.diagnostics))
        return failed, [failed] * bool(subject.system.dynamics and tops)
    return rankings.fmea_part(subject, modes), flights.worst_faults(subject, tops, modes)


def _flight_tests(subject: Subject) -> tuple[list[Part], list[Finding]]:
    if not subject.system.scenarios:
        return [], []
    if subject.top is not None:
        return [Part(problem=["--top chose one condition, so no scenario was flown"])], []
    try:
        test = flights.run_tests(subject)
    except GtsError as error:
        problem = tuple(subject.lines(error.diagnostics))
        names = dict.fromkeys(s.clause or s.name for s in subject.system.scenarios)
        failed = [
            Finding(name=n, kind="clause", verdict=NOT_COMPUTED, problem=problem) for n in names
        ]
        return [Part(problem=problem)], failed
    return [subject.attempt("", partial(flights.tests_part, subject, test))], judge_clauses(test)


def _assumptions(subject: Subject) -> list[Part]:
    parts = [subject.attempt("Events and their laws", partial(assumptions.events, subject))]
    if flattened := subject.flattened:
        make = partial(assumptions.parameters, subject, flattened)
        parts.append(subject.attempt("Parameters", make))
    return parts
