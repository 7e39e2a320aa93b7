"""The cells of a user's workbook, which is checked before openpyxl is let near it."""

import io
import warnings
import zipfile
from contextlib import suppress
from pathlib import Path
from xml.parsers import expat

from gts.errors import GtsError, listing
from gts.files import most_unpacked, read_bytes, unpacks_too_far
from gts.formats.cells import Cell, clean, header_key
from gts.limits import Limits

Rows = list[list[Cell]]

_LAST_ROW = 1_048_576
_STRIDE = 256  # So many blanks are skipped at once.
_BLANKS_PER_CELL = 10  # Blanks are cheap, but each row can span thousands.


def workbook_rows(path: Path, limits: Limits, name: str | None) -> Rows:
    """The cells that hold anything, row by row, from the sheet of that name or the only table."""
    data = read_bytes(path, limits)
    try:
        with warnings.catch_warnings(action="ignore"):
            return _chosen_rows(_Book(path, data, limits), name)
    except (GtsError, MemoryError):
        raise
    except Exception:  # openpyxl and zipfile meet damage with a dozen kinds of exception.
        raise GtsError(f"'{path}' is not a workbook, or is damaged or has a password") from None


def _chosen_rows(book: "_Book", name: str | None) -> Rows:
    sheets = book.sheets(computed=False)
    names = [title for title in sheets if name is None or header_key(title) == header_key(name)]
    if name is None and len(names) > 1:
        names = [title for title in names if not _is_prose(sheets[title])]
    if len(names) != 1:
        choice = f"choose a sheet with --sheet: {listing(sheets)}" if sheets else "it is empty"
        raise GtsError(f"cannot read '{book.path}': {choice}")
    rows = sheets[names[0]]
    if any(cell.text.startswith("=") for row in rows for cell in row):
        computed = book.sheets(computed=True).get(names[0], [])
        values = {(cell.row, cell.column): cell for row in computed for cell in row}
        # A formula that was never computed stays as text, so that it is reported and not skipped.
        rows = [[values.get((cell.row, cell.column), cell) for cell in row] for row in rows]
    return [[cell for cell in row if cell.text] for row in rows]


def _is_prose(rows: Rows) -> bool:
    """A sheet of notes has no number, formula or statement."""
    return not any(cell.is_number or "=" in cell.text for row in rows for cell in row)


class _Book:
    def __init__(self, path: Path, data: bytes, limits: Limits) -> None:
        self.path, self._limits = path, limits
        self._depth = self._elements = self._sheets = self._cells = self._characters = 0
        self._archive = self._unpacked(data)

    def sheets(self, computed: bool) -> dict[str, Rows]:
        """The sheets that hold anything."""
        from openpyxl import load_workbook

        self._cells = self._characters = 0
        sheets: dict[str, Rows] = {}
        for sheet in load_workbook(self._archive, read_only=True, data_only=computed).worksheets:
            # The recorded extent may be too small, which would cut rows off, or far too large.
            sheet.reset_dimensions()
            for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
                if row := self._row(number, values):
                    sheets.setdefault(sheet.title, []).append(row)
        return sheets

    def _row(self, number: int, values: tuple[object, ...]) -> list[Cell]:
        if number > _LAST_ROW:
            raise GtsError(f"'{self.path}' is damaged: it has a row past the last, {_LAST_ROW:,}")
        self._cells += 1 + len(values) // _BLANKS_PER_CELL
        if self._cells > self._limits.max_size:
            raise self._limits.exceeded("max_size", f"'{self.path}' spans too many cells")
        cells = []
        for start in range(0, len(values), _STRIDE):
            if (some := values[start : start + _STRIDE]).count(None) < len(some):
                found = enumerate(some, start + 1)
                cells += [self._cell(value, number, i) for i, value in found if value is not None]
        return cells

    def _cell(self, value: object, row: int, column: int) -> Cell:
        if isinstance(value, int | float) and not isinstance(value, bool):
            return Cell(f"{value:.15g}", row, column, float(value))
        # Any number of cells can share one long text.
        text = str(getattr(value, "text", value))  # An array formula is an object.
        self._characters += len(text)
        if self._characters > self._limits.max_file_size:
            raise self._limits.exceeded("max_file_size", f"'{self.path}' holds too much text")
        return Cell(clean(text), row, column)

    def _unpacked(self, data: bytes) -> io.BytesIO:
        """A copy without compression, so that a part cannot be larger than it claims."""
        archive, copy = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
        parts = archive.infolist()
        if sum(part.file_size for part in parts) > most_unpacked(len(data), self._limits):
            raise unpacks_too_far(f"'{self.path}'", len(data), self._limits, None)
        with zipfile.ZipFile(copy, "w") as target:
            for part in parts:
                # Other methods are not used in workbooks, and unpack without a bound.
                if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise zipfile.BadZipFile
                with archive.open(part) as file:
                    content = file.read(part.file_size)
                self._check(content)
                target.writestr(part.filename, content)
        if self._sheets > len(parts):
            raise zipfile.BadZipFile
        return copy

    def _check(self, content: bytes) -> None:
        parser, self._depth = expat.ParserCreate(), 0
        parser.StartDoctypeDeclHandler = self._doctype
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        # Pictures are not XML, and openpyxl will stop at a broken part that it needs.
        with suppress(expat.ExpatError):
            parser.Parse(content, True)

    def _doctype(self, _name: str, _system: str | None, _public: str | None, subset: int) -> None:
        if subset:
            raise GtsError(f"'{self.path}' declares XML entities, which no workbook needs")

    def _start(self, tag: str, _attributes: object) -> None:
        self._depth += 1
        self._elements += 1
        self._sheets += tag == "sheet"
        if self._depth > self._limits.max_depth:
            raise self._limits.exceeded("max_depth", f"'{self.path}' is nested too deeply")
        if self._elements > self._limits.max_size:
            raise self._limits.exceeded("max_size", f"'{self.path}' has too many XML elements")

    def _end(self, _tag: str) -> None:
        self._depth -= 1
