"""The frame behind each `controllable(...)` of a model, and the failures that it survives."""

from functools import partial

from gts.flatten.extensions import Arguments
from gts.multirotor import operator
from gts.report.parts import EXACT, Part
from gts.report.pictures import plotted
from gts.report.subject import Subject
from gts.results import Table
from gts.system.expressions import BOOLEAN, INTEGER, SYMBOL

_MOST_FRAMES = 8
_MOST_FAILURES = 3


def frames(subject: Subject) -> list[Part]:
    """One part for each different frame: a call in a loop is made many times over."""
    calls = subject.flattened.expanded if subject.flattened else ()
    distinct: dict[str, Arguments] = {}
    for call in calls:
        if call.name == "controllable":
            distinct.setdefault(_identity(call), call)
    parts = [
        subject.attempt(_title(call), partial(_part, call))
        for call in list(distinct.values())[:_MOST_FRAMES]
    ]
    if len(distinct) > _MOST_FRAMES:
        omission = f"The first {_MOST_FRAMES} of {len(distinct)} different frames are shown."
        parts.append(Part(omissions=[omission]))
    return parts


def _identity(call: Arguments) -> str:
    if "cases" in call:
        return repr((len(call.operands()), call.lists("cases", INTEGER)))
    return repr((operator.frame_of(call), _keeps_yaw(call)))


def _keeps_yaw(call: Arguments) -> bool:
    return call.constant("yaw", BOOLEAN) is not False


def _title(call: Arguments) -> str:
    name = "Listed cases" if "cases" in call else call.constant("spins", SYMBOL)
    return f"{name}, called at line {call.span.line}"


def _part(call: Arguments) -> Part:
    from gts.multirotor.survey import survey

    if "cases" in call:
        cases = [[", ".join(map(str, case))] for case in call.lists("cases", INTEGER) or []]
        rotors = len(call.operands())
        return Part(
            summary=f"Of {rotors} rotors, the model itself lists which may fail together",
            table=Table("", ["controllable without the rotors"], cases),
            notes=["It gives no geometry, so there is nothing to plot or to check."],
            method="listed in the model",
            exactness="assumed",
        )
    name, frame = str(call.constant("spins", SYMBOL)), operator.frame_of(call)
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
