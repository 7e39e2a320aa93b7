"""Tables in text: what separates their columns, and their cells."""

import csv
import itertools
import re
from collections.abc import Iterator

from gts.decoding import QUOTES, lines
from gts.errors import GtsError, Source, Span
from gts.formats.cells import Cell, clean, is_number

_LINES_SNIFFED = 1000
_SEPARATOR = re.compile(r'"?sep=([^"\n])"?[,;\t ]*$', re.IGNORECASE | re.MULTILINE)
_REMARK = re.compile(r"# (?! *[,;])|#$|```\w*$")


def text_rows(source: Source, delimiter: str | None) -> Iterator[list[Cell]]:
    """The cells that hold anything, row by row."""
    # No text holds a null, so with that delimiter each line is one cell.
    mark = delimiter or "\0"
    texts = (_prepared(line.text, mark) for line in lines(source))
    reader = csv.reader(texts, delimiter=mark, skipinitialspace=True, strict=True)
    row = 1
    try:
        for fields in reader:
            cells = ((clean(field), i) for i, field in enumerate(fields, 1) if field)
            yield [Cell(text, row, column) for text, column in cells if text]
            row = reader.line_num + 1
    except csv.Error as error:
        problem = "a cell is too long, or its quotes are not closed"
        problem = problem if "limit" in str(error) else f"check the quotes ({error})"
        raise GtsError(f"'{source.name}', line {row}: {problem}") from None


def _prepared(line: str, delimiter: str) -> str:
    if _is_remark(line):
        return "\n"
    if not line.isascii():
        # Typographic quotes count as quotes only around a whole cell.
        edge, body = re.escape(delimiter), f'(?:[^"{QUOTES}]|[{QUOTES}]{{2}})*+'
        quoted = rf"(?<![^{edge}]) ?[{QUOTES}]{body}[{QUOTES}](?![^{edge}])"
        pattern = rf'("(?:[^"]|"")*+"?)|{quoted}'
        line = re.sub(pattern, lambda cell: cell[1] or re.sub(f"[{QUOTES}]", '"', cell[0]), line)
    return (line.strip(" ") if delimiter == " " else line).rstrip() + "\n"


def _is_remark(line: str) -> bool:
    return bool(_REMARK.match(line) or _SEPARATOR.match(line))


def find_delimiter(source: Source, decimal: str | None) -> str | None:
    """What separates the columns, or None if there is only one."""
    if declared := _SEPARATOR.match(source.text):
        return declared[1]
    head = [line.text for line in itertools.islice(lines(source), _LINES_SNIFFED)]
    rows = [re.sub(r'"[^"]*"', "x", line) for line in head if not _is_remark(line)]
    rows = [line for line in rows if line.strip()]
    # A tab at the end of a line is no delimiter, unless it shows that `12,5` is one cell.
    rows = [line if is_number(line.strip()) else line.rstrip() for line in rows]
    counts = {mark: sum(mark in line for line in rows) for mark in "\t;|,"}
    # Commas also occur in numbers and in prose, so the others need only half their count.
    best = max("\t;|", key=counts.__getitem__)
    if counts[best] and 2 * counts[best] >= counts[","]:
        return best
    rows = [line.strip() for line in rows]
    first = next((i for i, line in enumerate(rows) if re.match(r"[-+.]?\d", line)), len(rows))
    header, body = rows[first - 1] if first else "", rows[first:]
    if body and all(is_number(clean(line)) for line in body):
        return _delimiter_among_numbers(source, header, body, decimal)
    widths = {len(line.split()) for line in [header, *body] if line}
    spaced = len(widths) == 1 and widths != {1} and not re.search(r",\s|\s,", "".join(body))
    if body and spaced and "," not in header and all(is_number(line.split()[0]) for line in body):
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
