"""The one reader of users' tables: delimited text and workbooks, as located cells and numbers."""

import itertools
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from gts.decoding import Decoded, lines
from gts.errors import GtsError, Span
from gts.files import read_source
from gts.formats.cells import Cell, evident_mark, header_key, read_number
from gts.formats.delimited import find_delimiter, text_rows
from gts.formats.xlsx import workbook_rows
from gts.limits import Limits

__all__ = ["Cell", "Sheet", "header_key", "read_sheet"]

_MISTYPED = re.compile(r"(?:[<>~]|about |approx\.? )?\d.*|#.*[!?]|#?n/?a|nan|inf", re.IGNORECASE)
_MISSING = re.compile(r"[-\u2014?.]+|unknown|missing|none|null|tbd", re.IGNORECASE)
_NO_UNIT = re.compile(r"[(\[]?(?:[-\u2014#]*|0/1|text|units?:?)[)\]]?", re.IGNORECASE)
_BRACKETED = re.compile(r"\((?=.*[^\d.,\s)]).*\)|\[(?=.*[^\d.,\s\]]).*\]")
_UNIT = re.compile(
    r"m?s|secs?|seconds?|mins?|minutes?|[fk]?h|hrs?|hours?|d|days?|weeks?|months?|y|yrs?|years?"
    r"|cycles|flights|landings|miles|[ckm]?m|in|ft|deg|degrees|rad|k?n|k?gf?|lbf?|kts?|k?pa|psi"
    r"|[%\xb0]|\xb0[cf]|(?:k?m|ft|deg|rad|\xb0)/(?:s[2\xb2]?|min|h)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Sheet:
    """The rows that hold anything, all of one length, without the columns that hold nothing."""

    name: str
    rows: Sequence[Sequence[Cell]]
    source: Decoded | None = None
    delimiter: str | None = None
    decimal: str | None = None

    def split(self) -> tuple[Sequence[Cell] | None, Sequence[Sequence[Cell]]]:
        """The header, if there is one, and the rows of data. Titles above them are left out.

        A row of units is joined to the header, as in `time (min)`.
        """
        first = next((i for i, row in enumerate(self.rows) if _holds_data(row)), None)
        if first is None:
            raise GtsError(f"'{self.name}' holds no numbers")
        if first > 1 and _is_unit_row(*self.rows[first - 2 : first + 1]):
            names = list(map(_with_unit, *self.rows[first - 2 : first]))
            head, *rows = _without_empty_columns([names, *self.rows[first:]])
            return head, rows
        # Of equally full rows the last is the header, and those above it are titles.
        above = range(first - 1, -1, -1)
        header = max(above, key=lambda i: _filled(self.rows[i]), default=None)
        if header is None:
            return None, self.rows
        while header and self._is_stray(header):
            header -= 1
        head, *rows = _without_empty_columns(self.rows[header:]) if header else self.rows
        return head, rows

    def _is_stray(self, index: int) -> bool:
        """A first row of data whose number is missing or mistyped must not pass for the header."""
        row, before = self.rows[index], self.rows[index - 1]
        below = self.rows[index + 1]
        over_numbers = [cell for cell, under in zip(row, below, strict=True) if under.is_number]
        odd = any(_MISTYPED.fullmatch(cell.text) for cell in row) or (
            bool(over_numbers) and all(_MISSING.fullmatch(cell.text) for cell in over_numbers)
        )
        return odd and _filled(before) >= _filled(row)

    def numbers(self, cells: Sequence[Cell]) -> list[float]:
        """The numbers of cells that belong together, such as a column."""
        texts = {cell.text for cell in cells if cell.value is None}
        mark = self.decimal or evident_mark(texts) or self._usual_mark(texts)
        return [self._number(cell, mark) for cell in cells]

    def _usual_mark(self, texts: set[str]) -> str | None:
        others = {cell.text for row in self.rows for cell in row if cell.value is None}
        if mark := evident_mark(others):
            return mark
        # Beside 987, or among semicolons, 1.234 may well be a thousand and more.
        doubtful = self.delimiter == ";" or any(re.fullmatch(r"\d{3}|.*,.*", t) for t in texts)
        return None if doubtful else "."

    def _number(self, cell: Cell, mark: str | None) -> float:
        if cell.value is not None:
            return cell.value
        values = {read_number(cell.text, each) for each in mark or ".,"} - {None}
        if len(values) > 1:
            raise self.error(
                cell,
                f"'{cell.text}' is ambiguous: its mark may set off decimals or thousands; "
                "give --decimal . or --decimal ,",
            )
        if values and (value := values.pop()) is not None:
            return value
        if cell.is_number:
            raise self.error(cell, f"'{cell.text}' does not go with the decimal mark '{mark}'")
        problem = f"'{cell.text}' is not a number" if cell.text else "a number is missing"
        raise self.error(cell, problem)

    def error(self, cell: Cell, problem: str) -> GtsError:
        """An error that points at the cell."""
        if self.source is None:
            from openpyxl.utils import get_column_letter

            place = f"{get_column_letter(cell.column)}{cell.row}"
            return GtsError(f"'{self.name}', cell {place}: {problem}")
        span = next(itertools.islice(lines(self.source), cell.row - 1, None))
        line, start = span.text, span.start
        before = line.split(self.delimiter)[: cell.column - 1] if self.delimiter else []
        field = min(len(line), sum(len(text) + 1 for text in before))
        start += max(field, line.find(cell.text, field))
        doubts = [] if cell.text.isascii() else self.source.doubts
        return GtsError(problem, Span(self.source, start, start + len(cell.text)), doubts)


def read_sheet(
    path: Path, limits: Limits, *, sheet: str | None = None, decimal: str | None = None
) -> Sheet:
    """Read a table. `sheet` picks one of a workbook's, and `decimal` settles the decimal mark."""
    if decimal not in (None, ".", ","):
        raise GtsError(f"--decimal takes . or , and not '{decimal}'")
    if path.suffix.lower() in (".xls", ".ods"):
        raise GtsError(f"cannot read '{path}': save it as .xlsx or .csv")
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        rows = _squared(workbook_rows(path, limits, sheet), str(path), limits)
        return Sheet(str(path), rows, decimal=decimal)
    if sheet is not None:
        raise GtsError(f"'{path}' is not a workbook, so it has no sheet '{sheet}'")
    source = read_source(path, limits)
    delimiter = find_delimiter(source, decimal)
    rows = _squared(text_rows(source, delimiter), source.name, limits)
    return Sheet(source.name, rows, source, delimiter, decimal)


def _filled(row: Sequence[Cell]) -> int:
    return sum(bool(cell.text) for cell in row)


def _holds_data(row: Sequence[Cell]) -> bool:
    return any(cell.is_number for cell in row)


def _is_unit_row(header: Sequence[Cell], row: Sequence[Cell], data: Sequence[Cell]) -> bool:
    """Units stand below a name and above a number. In one column, a unit serves as the heading."""
    units = [i for i, cell in enumerate(row) if not _NO_UNIT.fullmatch(cell.text)]
    return (
        bool(units)
        and _filled(header) > 1
        and all(header[i].text and len(row[i].text) < 40 for i in units)
        and all(
            _BRACKETED.fullmatch(row[i].text)
            or (_UNIT.fullmatch(row[i].text) and data[i].is_number)
            for i in units
        )
    )


def _with_unit(heading: Cell, unit: Cell) -> Cell:
    if _NO_UNIT.fullmatch(unit.text) or f" {heading.key}".endswith(f" {unit.key}"):
        return heading
    return heading._replace(text=f"{heading.text} ({unit.text.strip('()[]')})")


def _squared(rows: Iterable[Sequence[Cell]], name: str, limits: Limits) -> list[Sequence[Cell]]:
    """From the cells that hold anything. A few of them, far apart, can span a vast table."""
    kept, used = [], set[int]()
    for row in filter(None, rows):
        kept.append(row)
        used.update(cell.column for cell in row)
        if len(kept) * len(used) > limits.max_size:
            raise limits.exceeded("max_size", f"'{name}' has too many cells")
    columns = sorted(used)
    return [row if len(row) == len(columns) else _padded(row, columns) for row in kept]


def _padded(row: Sequence[Cell], columns: list[int]) -> list[Cell]:
    given = {cell.column: cell for cell in row}
    return [given.get(column) or Cell("", row[0].row, column) for column in columns]


def _without_empty_columns(rows: Sequence[Sequence[Cell]]) -> list[Sequence[Cell]]:
    used = [i for i in range(len(rows[0])) if any(row[i].text for row in rows)]
    return [[row[i] for i in used] for row in rows]
