"""The one reader of users' tables: delimited text and workbooks, as located cells and numbers."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from gts.errors import GtsError, Source, Span, listing
from gts.files import read_source
from gts.limits import Limits

_SIGNS = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013", "-")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
    | {"\u2019": "'"}
    | {chr(0xFEE0 + code): chr(code) for code in range(0x21, 0x7F)}  # Full-width forms.
)
_LINES_SNIFFED = 1000
_FORMS = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][-+]?\d+)?"
    )
    for mark, group in (".,", ",.")
}


class Cell(NamedTuple):
    """Trimmed text at a row and a column, both counted from 1."""

    text: str
    row: int
    column: int
    value: float | None = None
    """Set where a workbook holds a number, which no locale can change."""

    @property
    def is_number(self) -> bool:
        return self.value is not None or _is_number(self.text)

    @property
    def key(self) -> str:
        return header_key(self.text)


def header_key(text: str) -> str:
    """The words of a heading in lower case: `Time_To_Failure (h)` is `time to failure h`."""
    return " ".join(re.findall(r"[^\W_]+", _clean(text).casefold()))


@dataclass(frozen=True)
class Sheet:
    """The rows that hold anything, all of one length, without the columns that hold nothing."""

    name: str
    rows: Sequence[Sequence[Cell]]
    source: Source | None = None
    delimiter: str | None = None
    decimal: str | None = None

    def split(self) -> tuple[Sequence[Cell] | None, Sequence[Sequence[Cell]]]:
        """The header, if there is one, and the rows of data. Titles above them are left out."""
        first = next((i for i, row in enumerate(self.rows) if _holds_data(row)), None)
        if first is None:
            raise GtsError(f"'{self.name}' holds no numbers")
        # Of equally full rows the last is the header, and those above it are titles.
        above = range(first - 1, -1, -1)
        header = max(above, key=lambda i: _filled(self.rows[i]), default=None)
        if header is None:
            return None, self.rows
        while header and self._is_stray(header):
            header -= 1
        head, *rows = _squared(self.rows[header:]) if header else self.rows
        return head, rows

    def _is_stray(self, index: int) -> bool:
        """A first row of data whose number is missing or mistyped must not pass for the header."""
        row, before = self.rows[index], self.rows[index - 1]
        odd = any(re.fullmatch(r"[<>~]?\d.*|#.*[!?]|#?n/?a|nan|inf", c.text.lower()) for c in row)
        return odd and _filled(before) >= _filled(row)

    def numbers(self, cells: Sequence[Cell]) -> list[float]:
        """The numbers of cells that belong together, such as a column."""
        texts = {cell.text for cell in cells if cell.value is None}
        mark = self.decimal or _evident_mark(texts) or self._usual_mark(texts)
        return [self._number(cell, mark) for cell in cells]

    def _usual_mark(self, texts: set[str]) -> str | None:
        others = {cell.text for row in self.rows for cell in row if cell.value is None}
        if mark := _evident_mark(others):
            return mark
        # Beside 987, or among semicolons, 1.234 may well be a thousand and more.
        doubtful = self.delimiter == ";" or any(re.fullmatch(r"\d{3}|.*,.*", t) for t in texts)
        return None if doubtful else "."

    def _number(self, cell: Cell, mark: str | None) -> float:
        if cell.value is not None:
            return cell.value
        values = {_read(cell.text, each) for each in mark or ".,"} - {None}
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
        lines = self.source.text.split("\n")
        line, start = lines[cell.row - 1], sum(len(text) + 1 for text in lines[: cell.row - 1])
        before = line.split(self.delimiter)[: cell.column - 1] if self.delimiter else []
        field = min(len(line), sum(len(text) + 1 for text in before))
        start += max(field, line.find(cell.text, field))
        return GtsError(problem, Span(self.source, start, start + len(cell.text)))


def read_sheet(
    path: Path, limits: Limits, *, sheet: str | None = None, decimal: str | None = None
) -> Sheet:
    """Read a table. `sheet` picks one of a workbook's, and `decimal` settles the decimal mark."""
    if decimal not in (None, ".", ","):
        raise GtsError(f"--decimal takes . or , and not '{decimal}'")
    if path.suffix.lower() in (".xls", ".ods"):
        raise GtsError(f"cannot read '{path}': save it as .xlsx or .csv")
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        return Sheet(str(path), _squared(_workbook_rows(path, limits, sheet)), decimal=decimal)
    if sheet is not None:
        raise GtsError(f"'{path}' is not a workbook, so it has no sheet '{sheet}'")
    source = read_source(path, limits)
    delimiter = _delimiter(source, decimal)
    return Sheet(source.name, _squared(_text_rows(source, delimiter)), source, delimiter, decimal)


def _clean(text: str) -> str:
    if not text.isascii():
        # Not NFKC throughout, which would turn 10 cubed into 103.
        text = unicodedata.normalize("NFC", text).translate(_SIGNS)
    return " ".join(text.split())


def _is_number(text: str) -> bool:
    return any(form.fullmatch(text) for form in _FORMS.values())


def _read(text: str, mark: str) -> float | None:
    if not _FORMS[mark].fullmatch(text):
        return None
    return float(re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", "."))


def _evident_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark, if some numbers can be read with it alone and none with the other alone."""
    readings = {tuple(m for m, form in _FORMS.items() if form.fullmatch(text)) for text in texts}
    marks = [reading[0] for reading in readings if len(reading) == 1]
    return marks[0] if len(marks) == 1 else None


def _filled(row: Sequence[Cell]) -> int:
    return sum(bool(cell.text) for cell in row)


def _holds_data(row: Sequence[Cell]) -> bool:
    return any(cell.is_number for cell in row)


def _squared(rows: Iterable[Sequence[Cell]]) -> list[Sequence[Cell]]:
    kept = [row for row in rows if any(cell.text for cell in row)]
    used = sorted({i for row in kept for i, cell in enumerate(row) if cell.text})
    return [[row[i] if i < len(row) else Cell("", row[0].row, i + 1) for i in used] for row in kept]


def _is_remark(line: str) -> bool:
    return bool(re.match(r"# |#$|sep=.$", line, re.IGNORECASE)) and not re.match(r"# *[,;]", line)


def _text_rows(source: Source, delimiter: str | None) -> Iterable[list[Cell]]:
    lines = ["" if _is_remark(line) else line for line in source.text.split("\n")]
    if delimiter == " ":
        lines = [line.strip(" ") for line in lines]
    text = io.StringIO("\n".join(lines))
    # No text holds a null, so with that delimiter each line is one cell.
    reader = csv.reader(text, delimiter=delimiter or "\0", skipinitialspace=True, strict=True)
    row = 1
    try:
        for fields in reader:
            yield [Cell(_clean(field), row, i) for i, field in enumerate(fields, 1)]
            row = reader.line_num + 1
    except csv.Error as error:
        raise GtsError(f"'{source.name}', line {row}: check the quotes ({error})") from None


def _delimiter(source: Source, decimal: str | None) -> str | None:
    """What separates the columns, or None if there is only one."""
    if declared := re.match(r"sep=(.)\n", source.text, re.IGNORECASE):
        return declared[1]
    head = source.text.split("\n", _LINES_SNIFFED)[:_LINES_SNIFFED]
    lines = [re.sub(r'"[^"]*"', "x", line) for line in head if not _is_remark(line)]
    lines = [line for line in lines if line.strip()]
    counts = {mark: sum(mark in line for line in lines) for mark in "\t;|,"}
    # Commas also occur in numbers and in prose, so the others need only half their count.
    best = max("\t;|", key=counts.__getitem__)
    if counts[best] and 2 * counts[best] >= counts[","]:
        return best
    lines = [line.strip() for line in lines]
    first = next((i for i, line in enumerate(lines) if re.match(r"[-+.]?\d", line)), len(lines))
    header, body = lines[first - 1] if first else "", lines[first:]
    if body and all(_is_number(_clean(line)) for line in body):
        return _delimiter_among_numbers(source, header, body, decimal)
    widths = {len(line.split()) for line in [header, *body] if line}
    spaced = len(widths) == 1 and widths != {1} and not re.search(r",\s|\s,", "".join(body))
    if body and spaced and "," not in header and all(_is_number(line.split()[0]) for line in body):
        return " "
    return "," if counts[","] else None


def _delimiter_among_numbers(
    source: Source, header: str, body: list[str], decimal: str | None
) -> str | None:
    """Every line could be a single number, as `12,5` and `1 234` could."""
    commas = [line for line in body if "," in line]
    if not commas:
        if all(" " in line for line in body) and len(header.split()) != 1:
            raise _ambiguous(source, body[0], "spaces")
        return None
    if decimal == ",":
        return None
    if "," in header:
        return ","
    if not header or all(line.endswith((",0", ",1")) for line in commas):
        raise _ambiguous(source, commas[0], "commas")
    return None


def _ambiguous(source: Source, line: str, marks: str) -> GtsError:
    start = max(0, source.text.find(line))
    return GtsError(
        f"'{line}' is ambiguous: the {marks} may separate columns or be part of one number; "
        "add a header with one name for each column, separated by commas",
        Span(source, start, start + len(line)),
    )


def _workbook_rows(path: Path, limits: Limits, name: str | None) -> list[list[Cell]]:
    sheets = _workbook_values(path, limits, computed=False)
    names = [title for title in sheets if name is None or header_key(title) == header_key(name)]
    if len(names) != 1:
        choice = f"choose a sheet with --sheet: {listing(sheets)}" if sheets else "it is empty"
        raise GtsError(f"cannot read '{path}': {choice}")
    rows = sheets[names[0]]
    if any(str(value).startswith("=") for row in rows for value in row):
        computed = _workbook_values(path, limits, computed=True).get(names[0], [])
        # A formula that was never computed stays as text, so that it is reported and not skipped.
        for row, values in zip(rows, computed, strict=False):
            row[:] = [own if v is None else v for own, v in zip(row, values, strict=True)]
    return [
        [_workbook_cell(value, number, column) for column, value in enumerate(row, 1)]
        for number, row in enumerate(rows, 1)
    ]


def _workbook_cell(value: object, row: int, column: int) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Cell(f"{value:.15g}", row, column, float(value))
    return Cell("" if value is None else _clean(str(value)), row, column)


def _workbook_values(path: Path, limits: Limits, computed: bool) -> dict[str, list[list[object]]]:
    """The sheets that hold anything."""
    from openpyxl import load_workbook

    sheets: dict[str, list[list[object]]] = {}
    try:
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            if sum(p.file_size for p in zipfile.ZipFile(file).infolist()) > limits.max_file_size:
                raise limits.exceeded("max_file_size", f"'{path}' unpacks to too many bytes")
            for sheet in load_workbook(file, read_only=True, data_only=computed).worksheets:
                # Some programs record too small an extent, which would cut rows off.
                sheet.reset_dimensions()
                sheets[sheet.title] = [list(row) for row in sheet.iter_rows(values_only=True)]
    except OSError as error:
        raise GtsError(f"cannot read '{path}': {error.strerror or error}") from None
    except (zipfile.BadZipFile, KeyError, ValueError, TypeError, SyntaxError):
        raise GtsError(f"'{path}' is not a workbook, or is damaged") from None
    return {
        title: rows
        for title, rows in sheets.items()
        if any(value is not None for row in rows for value in row)
    }
