"""A table as the page shows it: each number with the key that it sorts by."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from gts.results import Cell, Table, show_cell

MOST_ROWS = 2500

_NUMBER = r"-?(?:inf|\d+\.?\d*(?:e[-+]?\d+)?)"
_FIGURE = re.compile(rf"(?:{_NUMBER} to )?({_NUMBER})")


class Entry(NamedTuple):
    text: str
    key: str | None
    """In a column of numbers, as JavaScript reads them; empty where there is no number."""


class Grid(NamedTuple):
    columns: list[tuple[str, bool]]
    """Each title, and whether it heads numbers."""
    rows: Sequence[tuple[Sequence[Entry], bool]]
    """Each row, and whether it is flagged."""
    left_out: int


def grid(table: Table) -> Grid:
    """A column with nothing in it is left out."""
    rows = table.rows[:MOST_ROWS]
    titles, columns = [], []
    for title, *cells in zip(table.columns, *rows, strict=True):
        if any(cell is not None and cell != "" for cell in cells):
            keys = _keys(cells)
            titles.append((str(title), keys is not None))
            columns.append(
                [Entry(show_cell(c), keys[i] if keys else None) for i, c in enumerate(cells)]
            )
    marked = [(row, i in table.flagged) for i, row in enumerate(zip(*columns, strict=True))]
    return Grid(titles, marked, len(table.rows) - len(rows))


def _keys(cells: Sequence[Cell]) -> list[str] | None:
    """`None` for a column of text. Bounds, as in `1 to 2`, go by the upper one."""
    keys = []
    for cell in cells:
        if cell is None or cell == "":
            keys.append("")
        elif isinstance(cell, int | float) and not isinstance(cell, bool):
            keys.append(_key(cell))
        elif figure := _FIGURE.fullmatch(str(cell)):
            keys.append(_key(float(figure[1])))
        else:
            return None
    return keys if any(keys) else None


def _key(number: float) -> str:
    # Rounded, so that figures that differ only in the order of a product keep their order.
    return "" if math.isnan(number) else f"{number:.12g}".replace("inf", "Infinity")
