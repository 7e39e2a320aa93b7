"""A table as a formatted workbook, in which no cell can become a formula."""

import math
from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from gts.errors import inert
from gts.files import replacing
from gts.results import Cell, Table, show_cell

_MOST_CHARACTERS = 32_767
_WIDEST = 48
_HEADER = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor="1F3864")
_FLAGGED = PatternFill("solid", fgColor="FCE4D6")
_WRAPPED = Alignment(wrap_text=True, vertical="top")


def write_workbook(table: Table, about: list[str], path: Path) -> None:
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title = "Results"
    _fill(sheet, table)
    _fill(book.create_sheet("About"), Table("", [table.summary], [[line] for line in about]), 120)
    with replacing(path) as scratch:
        book.save(scratch)


def _fill(sheet: Worksheet, table: Table, widest: int = _WIDEST) -> None:
    for number, row in enumerate([table.columns, *table.rows], 1):
        for column, value in enumerate(row, 1):
            cell = sheet.cell(number, column)
            cell.value = plain = _plain(value)
            cell.alignment = _WRAPPED
            if isinstance(plain, str):
                cell.data_type = "s"
                cell.number_format = "@"  # Keeps it text even when a user edits it.
            elif isinstance(plain, float):
                cell.number_format = "0.00E+00"
            if number == 1:
                cell.font, cell.fill = _HEADER
            elif number - 2 in table.flagged:
                cell.fill = _FLAGGED
    for i, name in enumerate(table.columns):
        longest = max([len(name) + 2, *(len(show_cell(row[i])) for row in table.rows)])
        sheet.column_dimensions[get_column_letter(i + 1)].width = min(longest, widest) + 2
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    if len(table.columns) > 1:
        sheet.auto_filter.ref = sheet.dimensions


def _plain(cell: Cell) -> Cell:
    if isinstance(cell, bool) or (isinstance(cell, float) and not math.isfinite(cell)):
        return show_cell(cell)
    if not isinstance(cell, str):
        return cell
    text = inert(cell)
    return (text if len(text) <= _MOST_CHARACTERS else text[: _MOST_CHARACTERS - 1] + "…") or None
