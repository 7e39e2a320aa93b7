"""What all results share: JSON, and a table for the terminal, a notebook or a file."""

import html
import itertools
import math
import textwrap
from abc import ABC, abstractmethod
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field, fields, is_dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from gts.errors import Diagnostic, GtsError, printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Cell = str | int | float | bool | None
Verdict = Literal["met", "not met", "inconclusive"]


class Table(NamedTuple):
    """`summary` goes above the rows, `notes` below."""

    summary: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()
    flagged: Container[int] = ()
    """The rows that need attention."""

    def numeric(self, column: int) -> bool:
        return not any(isinstance(row[column], str | bool) for row in self.rows)


@dataclass(frozen=True)
class Estimate:
    """A value with its 95% interval."""

    value: float
    lower: float
    upper: float

    def __str__(self) -> str:
        return f"{self.value:.4g} [{self.lower:.4g}, {self.upper:.4g}]"


@dataclass(frozen=True, repr=False)
class Result(ABC):
    warnings: tuple[Diagnostic, ...] = field(default=(), kw_only=True)

    @abstractmethod
    def table(self) -> Table: ...

    def full_table(self) -> Table:
        """The table for a file, which has room for every column."""
        return self.table()

    def figure(self) -> "Figure":
        """The result as a picture, if it has one."""
        raise GtsError("this result has no picture")

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        found: dict[str, Any] = _plain(self)
        found["warnings"] = found.pop("warnings")
        return found

    def __str__(self) -> str:
        return as_text(self.table())

    def __repr__(self) -> str:
        return "\n".join([*(warning.headline for warning in self.warnings), str(self)])

    def _repr_html_(self) -> str:
        table = self.table()
        above = [*(warning.headline for warning in self.warnings), table.summary]
        rows = [_tags("th", table.columns), *(_tags("td", row) for row in table.rows)]
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        return f"{_tags('p', above)}<table>{body}</table>{_tags('p', table.notes)}"


def _tags(tag: str, cells: Sequence[Cell]) -> str:
    return "".join(f"<{tag}>{html.escape(show_cell(cell))}</{tag}>" for cell in cells)


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value)
    if isinstance(value, Diagnostic):
        return value.headline
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    if is_dataclass(value):
        return {f.name: _plain(getattr(value, f.name)) for f in fields(value) if f.name[0] != "_"}
    return value


def show_cell(cell: Cell) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return f"{cell:.5e}" if 0 < abs(cell) < 0.001 else f"{cell:.6g}"
    return "-" if cell is None else str(cell)


def as_text(table: Table, width: int | None = None) -> str:
    """Aligned columns; with a `width`, the widest are wrapped to fit it."""
    lines = [table.summary]
    if table.rows:
        rows = [list(table.columns), *([show_cell(cell) for cell in row] for row in table.rows)]
        widths = _widths(rows, width)
        pads = [str.rjust if table.numeric(i) else str.ljust for i in range(len(widths))]
        lines.append("")
        for row in rows:
            wrapped = [
                [cell] if len(cell) <= most else textwrap.wrap(cell, most, break_on_hyphens=False)
                for cell, most in zip(row, widths, strict=True)
            ]
            for parts in itertools.zip_longest(*wrapped, fillvalue=""):
                cells = [pad(p, most) for pad, p, most in zip(pads, parts, widths, strict=True)]
                lines.append(("  " + "  ".join(cells)).rstrip())
    lines += [*[""] * bool(table.notes), *table.notes]
    return "\n".join(map(printable, lines))


def _widths(rows: list[list[str]], width: int | None) -> list[int]:
    columns = list(zip(*rows, strict=True))
    widths = [max(map(len, column)) for column in columns]
    if width is None:
        return widths
    least = [max(map(len, " ".join(column).split()), default=0) for column in columns]
    widths = [min(own, max(width, word)) for own, word in zip(widths, least, strict=True)]
    while sum(widths) + 2 * len(widths) > width and widths != least:
        widths[max(range(len(widths)), key=lambda i: widths[i] - least[i])] -= 1
    return widths


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def within_ceiling(lower: float, upper: float, most: float) -> Verdict:
    return "met" if upper <= most else "not met" if lower > most else "inconclusive"


def gravest(verdicts: Iterable[Verdict]) -> Verdict:
    return max(verdicts, key=("met", "inconclusive", "not met").index)
