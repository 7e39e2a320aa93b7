"""The frame behind each `controllable(...)` of a model, and the failures that it survives."""

import threading
from functools import partial

from gts.errors import GtsError, Span
from gts.flatten import flatten
from gts.flatten.extensions import EXTENSIONS, Arguments
from gts.multirotor import operator
from gts.report.parts import EXACT, Part
from gts.report.pictures import plotted
from gts.report.subject import Subject
from gts.results import Table
from gts.system.expressions import BOOLEAN, INTEGER, SYMBOL, Expr

_NAME = "controllable"
_MOST_FRAMES = 8
_MOST_FAILURES = 3
_listening = threading.Lock()


def frames(subject: Subject) -> list[Part]:
    """One part for each different frame: a call in a loop is made many times over."""
    if not subject.flattened or not any(_NAME in source.text for source in subject.sources):
        return []
    distinct: dict[str, Arguments] = {}
    try:
        for call in _calls(subject):
            distinct.setdefault(_identity(call), call)
    except GtsError as error:
        return [Part(problem=subject.lines(error.diagnostics))]
    parts = [
        subject.attempt(_title(call), partial(_part, call))
        for call in list(distinct.values())[:_MOST_FRAMES]
    ]
    if len(distinct) > _MOST_FRAMES:
        omission = f"The first {_MOST_FRAMES} of {len(distinct)} different frames are shown."
        parts.append(Part(omissions=[omission]))
    return parts


def _calls(subject: Subject) -> list[Arguments]:
    """Flattening leaves only a formula of each call, so it is done again, with a listener."""
    calls, thread = [], threading.get_ident()

    def listen(call: Arguments) -> Expr:
        calls.extend([call] * (threading.get_ident() == thread))
        return operator.expand(call)

    with _listening:
        EXTENSIONS[_NAME] = listen
        try:
            flatten(*subject.origin, subject.limits)
        finally:
            EXTENSIONS[_NAME] = operator.expand
    return calls


def _identity(call: Arguments) -> str:
    if "cases" in call:
        return repr((len(call.operands()), call.lists("cases", INTEGER)))
    return repr((operator._frame(call, _rotors(call)), _keeps_yaw(call)))


def _rotors(call: Arguments) -> int:
    return len(call.operands())


def _keeps_yaw(call: Arguments) -> bool:
    return call.constant("yaw", BOOLEAN) is not False


def _title(call: Arguments) -> str:
    span = call.error("").diagnostics[0].span
    assert isinstance(span, Span)
    name = "Listed cases" if "cases" in call else call.constant("spins", SYMBOL)
    return f"{name}, called at line {span.line}"


def _part(call: Arguments) -> Part:
    from gts.multirotor.survey import survey

    if "cases" in call:
        cases = [[", ".join(map(str, case))] for case in call.lists("cases", INTEGER) or []]
        return Part(
            summary=f"Of {_rotors(call)} rotors, the model itself lists which may fail together",
            table=Table("", ["controllable without the rotors"], cases),
            notes=["It gives no geometry, so there is nothing to plot or to check."],
            method="listed in the model",
            exactness="assumed",
        )
    name, frame = str(call.constant("spins", SYMBOL)), operator._frame(call, _rotors(call))
    result = survey(name, frame, _keeps_yaw(call), _MOST_FAILURES, [])
    table = result.full_table()
    return Part(
        summary=table.summary,
        pictures=[plotted(result.figure(), "The frame, and the index after two failures")],
        table=table,
        table_title=f"Every case of up to {_MOST_FAILURES} failures",
        notes=table.notes,
        method="control authority index in hover",
        exactness=EXACT,
    )
