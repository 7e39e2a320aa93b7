"""A user's times or extremes: which column holds them, in what unit, and which are censored."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gts.errors import GtsError, did_you_mean, listing
from gts.formats.sheets import Cell, Sheet, header_key
from gts.times import hours


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split(", "))


_TIME_WORDS = _words("t, time, times, life, lifetime, lifetimes, ttf, age, duration")
_UNITS = _words(
    "s, sec, second, seconds, min, minute, minutes, h, hr, hour, hours, d, day, days, y, yr, year, "
    "years"
)
_SHORT_UNITS = {"secs": "s", "mins": "min", "hrs": "h", "fh": "h", "yrs": "y"}
_OTHER_UNITS = _words("ms, week, weeks, month, months, cycles, flights, landings, km, miles, kh")
_FAILED = _words("failed, failure, fail, event, observed, is failed, has failed, dead")
_CENSORED = _words(
    "censored, right censored, is censored, suspended, suspension, survived, running"
)
# Programs disagree on what 1 means under these.
_UNCLEAR = _words("status, state, censor, cens, censoring, delta, flag, outcome")
_STATES = dict.fromkeys(_FAILED | {"f"}, True) | dict.fromkeys(_CENSORED | {"s", "c"}, False)
_TRUTH = dict.fromkeys(("1", "true", "yes", "y", "x"), True) | dict.fromkeys(
    ("0", "false", "no", "n"), False
)
_COUNTS = _words("count, quantity, qty, frequency, freq, weight, number in state")
_TOTALS = _words("total, sum, mean, average, median")
_SERIALS = _words("id, no, nr, number, n, index, serial, run, flight, sample, test, seed, year")


class Times(NamedTuple):
    times: list[float]
    failed: list[bool]
    unit: str
    reading: str
    """How the table was understood, for the user to check."""


class Extremes(NamedTuple):
    values: list[float]
    label: str
    reading: str


class _Column(NamedTuple):
    head: Cell
    cells: Sequence[Cell]

    @property
    def name(self) -> str:
        return self.head.text or str(self.head.column)

    @property
    def words(self) -> set[str]:
        return {_SHORT_UNITS.get(word, word) for word in self.head.key.split()}

    @property
    def entries(self) -> set[str]:
        return {cell.word for cell in self.cells} - {""}


def given_times(
    values: Iterable[float], failed: Iterable[object] | None, censored: Iterable[object] | None
) -> Times:
    try:
        times = [float(value) for value in values]
    except (TypeError, ValueError) as error:
        raise GtsError(f"the times must be numbers: {error}") from None
    for number, time in enumerate(times, 1):
        if problem := _time_problem(time):
            raise GtsError(f"sample {number}: {problem}")
    given = failed if censored is None else censored
    marks = [True] * len(times) if given is None else list(given)
    if len(marks) != len(times) or any(mark not in (True, False) for mark in marks):
        raise GtsError(f"failed or censored must hold a truth value for each of {len(times)} times")
    return Times(times, [bool(mark) == (censored is None) for mark in marks], "h", "")


def read_times(sheet: Sheet, column: str | None, failed: str | None, censored: str | None) -> Times:
    """`column`, `failed` and `censored` name columns, by heading or by number."""
    columns = _columns(sheet)
    named = failed if censored is None else censored
    marks = None if named is None else _named(columns, named)
    others = [each for each in columns if each is not marks]
    times = _time_column(others) if column is None else _named(others, column)
    others = [each for each in others if each is not times]
    _refuse_hidden_meaning(sheet, others)
    marks = marks or _mark_column(sheet, others)
    values, unit, reading = _times(sheet, times)
    if marks is None:
        return Times(values, [True] * len(values), unit, f"{reading}; every row is a failure.")
    one_failed = None if named is None else censored is None
    flags, meaning = _failures(sheet, marks, one_failed)
    return Times(values, flags, unit, f"{reading}; column '{marks.name}' {meaning}.")


def given_extremes(given: Iterable[float]) -> Extremes:
    try:
        values = [float(value) for value in given]
    except (TypeError, ValueError, OverflowError) as error:
        raise GtsError(f"the extremes must be numbers: {error}") from None
    for number, value in enumerate(values, 1):
        if not math.isfinite(value):
            raise GtsError(f"sample {number}: an extreme must be finite, and {value} is not")
    return Extremes(values, "Value", "")


def read_extremes(sheet: Sheet, column: str | None) -> Extremes:
    """The values keep their unit, which the limit must share."""
    columns = _columns(sheet)
    chosen = _extreme_column(columns) if column is None else _named(columns, column)
    for other in columns:
        # Beside a flight's extremes, a weight is the aircraft's.
        if other is not chosen and other.head.key != "weight":
            _refuse_counts_and_totals(sheet, other)
            if other.head.key in _CENSORED and any(map(_TRUTH.get, other.entries)):
                raise sheet.error(other.head, "censored extremes are not supported")
    values = sheet.numbers(chosen.cells)
    for cell, value in zip(chosen.cells, values, strict=True):
        if not math.isfinite(value):
            raise sheet.error(cell, f"an extreme must be finite, and {value} is not")
    return Extremes(values, chosen.head.text or "Value", f"Values are from column '{chosen.name}'.")


def _extreme_column(columns: list[_Column]) -> _Column:
    named = [column for column in columns if not (column.words and column.words <= _SERIALS)]
    # Where none holds numbers, reading the only candidate points at what is wrong with it.
    found = [column for column in named if any(cell.is_number for cell in column.cells)] or named
    if len(found) != 1:
        names = listing(column.name for column in columns)
        if not found:
            raise GtsError(f"no column holds extremes, unless --column says so of one of: {names}")
        raise GtsError(f"choose the column of extremes with --column: {names}")
    return found[0]


def _columns(sheet: Sheet) -> list[_Column]:
    header, rows = sheet.split()
    if header and len(header) == 1 and header[0].text[0].isdigit():
        raise sheet.error(header[0], f"'{header[0].text}' is not a number")
    heads = header or [Cell("", cell.row, cell.column) for cell in rows[0]]
    columns = [_Column(head, [row[i] for row in rows]) for i, head in enumerate(heads)]
    last = columns[-1]
    if header and not last.head.text and last.entries:
        cell = next(cell for cell in last.cells if cell.text)
        raise sheet.error(cell, "this row has more cells than the header has names")
    return [column for column in columns if column.entries or column.head.key in _FAILED]


def _named(columns: list[_Column], name: str) -> _Column:
    found = [column for column in columns if column.head.key == header_key(name) != ""]
    found = found or [column for column in columns if str(column.head.column) == name]
    # A heading may have been joined to its unit.
    found = found or [
        column
        for column in columns
        if header_key(name)
        in {header_key(part) for part in column.head.text.rsplit(" (", 1)} - {""}
    ]
    if len(found) > 1:
        raise GtsError(f"several columns are called '{name}': give the number of one")
    if not found:
        names = [column.name for column in columns]
        hint = did_you_mean(name, names) or f"; choose from: {listing(names)}"
        raise GtsError(f"the table has no column '{name}'{hint}")
    return found[0]


def _time_column(columns: list[_Column]) -> _Column:
    numeric = [
        column
        for column in columns
        if any(cell.is_number for cell in column.cells)
        and (len(columns) == 1 or not column.entries <= _TRUTH.keys())
    ]
    if not numeric:  # Reading the only candidate points at what is wrong with it.
        numeric = [column for column in columns if column.entries and column.words & _TIME_WORDS]
        numeric = [column for column in numeric if not column.entries <= _TRUTH.keys()]
    timely = [column for column in numeric if column.words & (_TIME_WORDS | _UNITS | _OTHER_UNITS)]
    # Beside a column of words, the only numbers may be serial numbers.
    plain = [column for column in numeric if not column.words & {"id", "no", "serial", "unit"}]
    for found in timely, plain if len(numeric) == 1 else []:
        if len(found) == 1:
            return found[0]
    names = listing(column.name for column in columns)
    raise GtsError(f"choose the column of times with --column: {names}")


def _refuse_hidden_meaning(sheet: Sheet, others: list[_Column]) -> None:
    """Ignoring these columns would change the answer."""
    for column in others:
        _refuse_counts_and_totals(sheet, column)
        if column.entries <= _UNITS | _OTHER_UNITS and column.entries - {"h", "hours", "s", "y"}:
            raise sheet.error(
                column.cells[0], "put the unit in the heading of the times, as in 'time (min)'"
            )


def _refuse_counts_and_totals(sheet: Sheet, column: _Column) -> None:
    if column.head.key in _COUNTS and column.entries != {"1"}:
        raise sheet.error(column.head, "counts are not supported: give each item its own row")
    if column.entries & _TOTALS:
        cell = next(cell for cell in column.cells if cell.text.casefold() in _TOTALS)
        raise sheet.error(cell, f"'{cell.text}' is not a sample: remove this row")


def _mark_column(sheet: Sheet, others: list[_Column]) -> _Column | None:
    named = [column for column in others if column.head.key in _FAILED | _CENSORED]
    likely = named or [
        column
        for column in others
        if column.words & (_UNCLEAR | _CENSORED)
        or column.entries <= _TRUTH.keys() | _STATES.keys() | {"+", "*"}
        or any(len(entry) > 1 for entry in column.entries & _STATES.keys())
    ]
    if len(likely) > 1:
        names = listing(column.name for column in likely)
        raise sheet.error(
            likely[1].head,
            f"several columns may mark failures ({names}): use --failed or --censored",
        )
    return likely[0] if likely else None


def _times(sheet: Sheet, column: _Column) -> tuple[list[float], str, str]:
    values = sheet.numbers(column.cells)
    for cell, value in zip(column.cells, values, strict=True):
        if problem := _time_problem(value):
            raise sheet.error(cell, problem)
    words = column.words - ({"s"} if "'s" in column.head.text else set())
    units = sorted(words & (_UNITS | _OTHER_UNITS))
    if len(units) > 1 or any(word.startswith(("1000", "thousand")) for word in words):
        raise sheet.error(column.head, f"cannot tell the unit of the times from '{column.name}'")
    reading = f"Times are from column '{column.name}'"
    if not units:
        return values, "h", f"{reading}, taken as hours"
    if units[0] in _OTHER_UNITS:
        return values, units[0], reading
    (factor,) = hours(f"1{units[0]}")
    converted = "" if factor == 1 else f", converted from {units[0]} to hours"
    return [value * factor for value in values], "h", reading + converted


def _time_problem(value: float) -> str | None:
    if value == 0:
        return "a time is zero, which none of these laws can give: correct it or leave it out"
    if value < 0:
        return f"a time cannot be negative, as {value:g} is"
    return None if math.isfinite(value) else f"a time must be finite, and {value} is not"


def _failures(sheet: Sheet, column: _Column, one_failed: bool | None) -> tuple[list[bool], str]:
    if column.entries & _STATES.keys() and not column.entries & _TRUTH.keys():
        return _flags(sheet, column, _STATES, "'failed' nor 'censored'"), "says which failed"
    if one_failed is None:
        if column.head.key not in _FAILED | _CENSORED:
            raise sheet.error(
                column.head,
                f"cannot tell how column '{column.name}' marks failures: give --failed "
                f"'{column.name}' if 1 is a failure, or --censored '{column.name}' if 0 is",
            )
        one_failed = column.head.key in _FAILED
    # A column of ticks leaves the other rows blank; among zeros, a blank is a gap.
    ticks = all(_TRUTH.get(entry) for entry in column.entries)
    flags = _flags(sheet, column, _TRUTH | ({"": False} if ticks else {}), "0 nor 1")
    meaning = "a failure" if one_failed else "a censored time"
    return [flag == one_failed for flag in flags], f"has 1 for {meaning}"


def _flags(sheet: Sheet, column: _Column, known: dict[str, bool], expected: str) -> list[bool]:
    for cell in column.cells:
        if cell.word not in known:
            raise sheet.error(
                cell, f"'{cell.text}' in column '{column.name}' is neither {expected}"
            )
    return [known[cell.word] for cell in column.cells]
