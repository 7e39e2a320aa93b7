"""Results as files. Users' text stays text in each format."""

import csv
import io
import json
import re
from collections.abc import Callable
from pathlib import Path

from gts.errors import inert
from gts.files import pick_format, write_text
from gts.results import Cell, Result, Table, show_cell

PICTURES = (".svg", ".png", ".pdf")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def as_json(result: Result) -> str:
    return json.dumps(result.to_dict(), allow_nan=False, indent=2)


def as_csv(table: Table) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(map(_csv_cell, row) for row in (table.columns, *table.rows))
    # The mark tells a spreadsheet that the file is UTF-8; plain ASCII needs none.
    return "\ufeff" * (not text.getvalue().isascii()) + text.getvalue()


def _csv_cell(cell: Cell) -> Cell:
    if isinstance(cell, str):
        # Without the apostrophe, a spreadsheet would run it as a formula.
        return "'" * cell.lstrip(" \n").startswith(_FORMULA_STARTS) + inert(cell)
    return show_cell(cell) if isinstance(cell, bool) else cell


def as_markdown(table: Table, about: list[str]) -> str:
    def line(cells: list[str]) -> str:
        return f"| {' | '.join(cells)} |"

    lines = [_escaped(table.summary)]
    if table.columns:
        rule = line(["---:" if table.numeric(i) else "---" for i in range(len(table.columns))])
        rows = [line([_escaped(show_cell(cell)) for cell in row]) for row in table.rows]
        lines.append("\n".join([line(list(map(_escaped, table.columns))), rule, *rows]))
    return "\n\n".join([*lines, *map(_escaped, about)]) + "\n"


def _escaped(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$#])", r"\\\1", inert(" ".join(text.split())))


def _about(result: Result) -> list[str]:
    """A file is read without the terminal beside it, so it carries the warnings too."""
    return [*result.full_table().notes, *(warning.headline for warning in result.warnings)]


def _write_workbook(result: Result, path: Path) -> None:
    from gts.formats.workbook import write_workbook

    write_workbook(result.full_table(), _about(result), path)


def _write_figure(result: Result, path: Path) -> None:
    from gts.plots import save_figure

    save_figure(result.figure(), path)


_WRITERS: dict[str, Callable[[Result, Path], None]] = {
    ".csv": lambda result, path: write_text(path, as_csv(result.full_table())),
    ".json": lambda result, path: write_text(path, as_json(result) + "\n"),
    ".md": lambda result, path: write_text(path, as_markdown(result.full_table(), _about(result))),
    ".txt": lambda result, path: write_text(path, f"{result}\n"),
    ".xlsx": _write_workbook,
    **dict.fromkeys(PICTURES, _write_figure),
}


def writer(path: Path) -> Callable[[Result, Path], None]:
    return pick_format(path, _WRITERS)
