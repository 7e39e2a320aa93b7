"""A study file, read and checked."""

from dataclasses import dataclass
from pathlib import Path

from gts.assessment.classes import Membership
from gts.assessment.criteria import Criterion, read_criteria
from gts.assessment.entries import Entry, parse
from gts.assessment.hazard_line import PLACEHOLDER, expression_fault
from gts.assessment.judgements import read_judgements
from gts.decoding import plain
from gts.errors import Diagnostic, GtsError, Span
from gts.files import read_source
from gts.limits import Limits

FORMAT = 1
_STUDY_KEYS = ("format", "description", "criteria", "conditions")
_CONDITION_KEYS = ("name", "description", "when", "time", "criteria", "votes", "memberships")


@dataclass(frozen=True)
class Condition:
    name: str
    description: str
    when: str
    time: float | None
    criteria: Criterion
    judgements: dict[Criterion, Membership]
    span: Span


@dataclass(frozen=True)
class Study:
    description: str
    conditions: list[Condition]
    warnings: list[Diagnostic]


def read_study(path: Path, limits: Limits) -> Study:
    source = read_source(path, limits)
    # In any other code page than the one guessed, names come out garbled.
    doubts = source.doubts
    try:
        return _study(parse(source, limits), doubts)
    except GtsError as error:
        error.add(*doubts)
        raise


def _study(top: Entry, doubts: list[Diagnostic]) -> Study:
    _check_format(top)
    fields = top.table("a study", _STUDY_KEYS)
    description = _text(fields, "description")
    shared = None
    with top.recovering():
        shared = read_criteria(fields["criteria"]) if "criteria" in fields else None
    conditions: dict[str, Condition] = {}
    for entry in _condition_entries(top, fields):
        with entry.recovering():
            found = _condition(entry, shared, "criteria" in fields)
            if found and conditions.setdefault(found.name, found) is not found:
                entry.report(f"two conditions are named '{found.name}'")
    top.document.raise_errors()
    return Study(description, list(conditions.values()), doubts + top.document.warnings)


def _check_format(top: Entry) -> None:
    """Before all else: in another format, every other message could be wrong."""
    stated = top.table("a study").get("format")
    if stated and (number := stated.number("'format'")) != FORMAT:
        raise stated.error(f"this study has format {number:g}, and this gts reads format {FORMAT}")


def _condition_entries(top: Entry, fields: dict[str, Entry]) -> list[Entry]:
    with top.recovering():
        if "conditions" not in fields or fields["conditions"].value == []:
            raise top.error("the study has no failure condition; add a [[conditions]] table")
        return fields["conditions"].items("'conditions'", "tables, each headed [[conditions]]")
    return []


def _condition(entry: Entry, shared: Criterion | None, has_shared: bool) -> Condition | None:
    fields = entry.table("a condition", _CONDITION_KEYS)
    name = fields["name"].text("'name'") if "name" in fields else ""
    if not name:
        entry.report("this condition needs a 'name'")
    description = _text(fields, "description")
    when, time = PLACEHOLDER, None
    with entry.recovering():
        when = _when(fields["when"]) if "when" in fields else when
    with entry.recovering():
        if "time" in fields and not (time := fields["time"].number("'time', in hours,")):
            fields["time"].report("'time' must be more than zero")
    if "criteria" not in fields and not has_shared:
        raise entry.error(f"'{name}' has no criteria; add a table such as [criteria.crew]")
    criteria = read_criteria(fields["criteria"]) if "criteria" in fields else shared
    if criteria is None:
        return None  # The fault of the shared criteria has been reported.
    judgements = read_judgements(entry, fields, name, criteria)
    return Condition(name, description, when, time, criteria, judgements, entry.span)


def _text(fields: dict[str, Entry], key: str) -> str:
    if key in fields:
        with fields[key].recovering():
            return fields[key].text(f"'{key}'")
    return ""


def _when(entry: Entry) -> str:
    text = plain(entry.text("'when'"))
    if fault := expression_fault(text):
        raise entry.error(f"'when' must be an expression of the modelling language: {fault}")
    return text
