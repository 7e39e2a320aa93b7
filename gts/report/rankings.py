"""The parts that are tables: cut sets, importance and the FMEA."""

from collections.abc import Sequence
from dataclasses import replace

from gts.errors import LimitError
from gts.faulttree.flown import any_cut_sets
from gts.faulttree.flown_importance import any_importance
from gts.report.grid import MOST_ROWS
from gts.report.parts import BOUNDS, EXACT, Part
from gts.report.subject import Subject
from gts.results import Cell
from gts.review.fmea import fmea
from gts.review.fmea_table import Fmea
from gts.system.top import Top

_MOST_CUT_SETS = 500
_FALLBACK_ORDER = 3


def cut_sets(subject: Subject, top: Top, share: float) -> Part:
    time, limit = subject.time_of(top), max(50, int(_MOST_CUT_SETS * share))
    order, omissions = None, []
    try:
        result = any_cut_sets(top, time, order, limit, subject.limits)
    except LimitError as error:
        order, omissions = _FALLBACK_ORDER, [f"Not all orders: {error.diagnostics[0].message}."]
    if order:
        result = any_cut_sets(top, time, order, limit, subject.limits)
    table = subject.noted(result).table()
    if len(result.cut_sets) < result.count:
        omissions.append(
            f"{len(result.cut_sets):,} of the {result.count:,} cut sets are listed, and only those "
            "are sorted and filtered; 'gts cutsets --limit' lists more."
        )
    singles = {i for i, found in enumerate(result.cut_sets) if len(found.events) < 2}
    return Part(
        summary=table.summary,
        table=table._replace(flagged=singles),
        notes=[
            note.replace("--max-order", "'gts cutsets' with --max-order")
            for note in table.notes
            if "--limit" not in note
        ],
        omissions=omissions,
        method=result.method,
        exactness="complete" if result.complete else f"only up to order {result.max_order}",
        command=subject.command(
            "cutsets", top=top.name, time=subject.time, max_order=order, limit=limit
        ),
    )


def importance(subject: Subject, top: Top, share: float) -> Part:
    result = subject.noted(any_importance(top, subject.needed_time(top), subject.limits, True))
    most = int(MOST_ROWS * share / 2)
    # A component with one failure mode has that mode's figures, and would double the table.
    alike = {
        name
        for event, measures in result.events.items()
        if result.components.get(name := event.rpartition(".")[0]) == measures
    }
    components = [item for item in result.components.items() if item[0] not in alike]
    events = list(result.events.items())
    kept = replace(result, events=dict(events[:most]), components=dict(components[:most]))
    table = kept.table()
    repeated = ["A component whose figures are those of one of its events is not repeated."]
    omissions = [f"Only the {most:,} most critical events, and as many components, are listed."]
    return Part(
        summary=table.summary,
        table=table,
        notes=[*table.notes, *repeated * bool(alike)],
        omissions=omissions * (max(len(events), len(components)) > most),
        method=result.method,
        exactness=EXACT if result.exact else BOUNDS,
        command=subject.command("importance", top=top.name, time=subject.time),
    )


def failure_modes(subject: Subject, tops: Sequence[Top]) -> Fmea:
    times = {subject.time_of(top) for top in tops}
    time = times.pop() if len(times) == 1 else subject.time
    return subject.noted(fmea(subject.system, tops, time, subject.limits))


def fmea_part(subject: Subject, result: Fmea) -> Part:
    """The terminal's table, with the descriptions and probabilities that it has no room for."""
    table = result.table()
    columns, rows = list(table.columns), [list(row) for row in table.rows]
    if result.time is not None and "probability" not in columns:
        _insert(columns, rows, 2, "probability", [row.probability for row in result.rows])
    _insert(columns, rows, 1, "description", [row.description for row in result.rows])
    notes = list(table.notes)
    notes += result.about_probabilities() * (not result.dynamics)
    partial = f"only up to order {result.max_order}" if result.max_order else "not complete"
    return Part(
        summary=table.summary,
        table=table._replace(
            columns=columns,
            rows=rows,
            flagged={i for i, row in enumerate(result.rows) if row.single_point},
        ),
        notes=notes,
        method="each mode fired in turn; consequences from the minimal cut sets",
        exactness="complete" if result.complete else partial,
        command=subject.command("fmea", top=subject.top, time=subject.time),
    )


def _insert(
    columns: list[str], rows: list[list[Cell]], at: int, title: str, cells: Sequence[Cell]
) -> None:
    columns.insert(at, title)
    for row, cell in zip(rows, cells, strict=True):
        row.insert(at, cell)
