"""The values of a study file, each with its place, and the problems found in them."""

import math
import re
import tomllib
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from gts.assessment.places import STRING_OR_COMMENT, Keys, locate
from gts.decoding import plain
from gts.errors import Diagnostic, GtsError, Source, Span, did_you_mean, listing, printable, warning
from gts.limits import Limits

_MOST_ERRORS = 20
_SUM_TOLERANCE = 0.005  # Ten shares, each rounded to three decimals.
_DECIMAL = r"\s*([-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+))\s*"
_FRACTION = re.compile(rf"{_DECIMAL}(?:/{_DECIMAL})?")


@dataclass
class Document:
    source: Source
    places: dict[Keys, Span]
    errors: list[Diagnostic] = field(default_factory=list)
    warnings: list[Diagnostic] = field(default_factory=list)

    def raise_errors(self) -> None:
        if errors := sorted(self.errors, key=lambda error: error.span.start if error.span else 0):
            more = len(errors) - _MOST_ERRORS
            rest = [Diagnostic(f"and {more:,} more")] if more > 0 else []
            raise GtsError(errors[:_MOST_ERRORS] + rest)


@dataclass(frozen=True)
class Entry:
    """The methods that read a value raise a located error if it is of another kind."""

    value: Any
    keys: Keys
    document: Document

    @property
    def span(self) -> Span:
        return self.document.places.get(self.keys, Span(self.document.source, 0, 0))

    def error(self, message: str) -> GtsError:
        return GtsError(printable(message), self.span)

    def report(self, message: str) -> None:
        """Record an error, and go on."""
        self.document.errors += self.error(message).diagnostics

    def warn(self, message: str) -> None:
        self.document.warnings.append(warning(printable(message), self.span))

    @contextmanager
    def recovering(self) -> Iterator[None]:
        """An error ends the block, but not the search for others."""
        try:
            yield
        except GtsError as error:
            self.document.errors += error.diagnostics

    def table(
        self, what: str, known: Collection[str] | None = None, noun: str = "key"
    ) -> dict[str, "Entry"]:
        """The entries by key. Those that are not `known` are reported and left out."""
        if not isinstance(self.value, dict):
            raise self._expected(what, "a table")
        found = {}
        for key, value in self.value.items():
            entry = Entry(value, (*self.keys, key), self.document)
            if known is None or key in known:
                found[key] = entry
            else:
                entry.report(unknown(noun, key, known))
        return found

    def items(self, what: str, form: str = "a list") -> list["Entry"]:
        if not isinstance(self.value, list):
            raise self._expected(what, form)
        return [Entry(item, (*self.keys, i), self.document) for i, item in enumerate(self.value)]

    def text(self, what: str) -> str:
        """On one line, as tables and the `hazard` line need it."""
        if not isinstance(self.value, str):
            raise self._expected(what, "a text in quotes")
        return " ".join(printable(self.value).split())

    def number(self, what: str) -> float:
        """A finite number that is not negative, perhaps written as "1/3"."""
        try:
            if isinstance(self.value, str) and (parts := _FRACTION.fullmatch(plain(self.value))):
                number = float(parts[1]) / float(parts[2] or 1)
            elif type(self.value) in (int, float):
                number = float(self.value)
            else:
                raise self._expected(what, 'a number, or a fraction such as "1/3"')
        except (OverflowError, ZeroDivisionError):
            number = math.inf
        if not math.isfinite(number):
            raise self._expected(what, "a finite number")
        if number < 0:
            raise self.error(f"{what} cannot be negative: {number:g}")
        return number

    def summing_to_one(self, shares: Sequence[float], what: str) -> tuple[float, ...]:
        """The shares of a whole, freed of the rounding with which they were written."""
        total = sum(shares)
        if abs(total - 1) > _SUM_TOLERANCE + 1e-9:
            hint = '; exact fractions such as "1/3" are allowed' * (abs(total - 1) < 0.025)
            raise self.error(f"{what} sum to {total:g}, not to 1{hint}")
        if abs(total - 1) > 1e-6:
            self.warn(f"{what} sum to {total:g}; they were scaled to sum to 1")
        return tuple(share / math.fsum(shares) for share in shares)

    def _expected(self, what: str, form: str) -> GtsError:
        kinds: dict[type, str] = {dict: "a table", list: "a list", bool: str(self.value is True)}
        if isinstance(self.value, str):
            found = f'"{self.value[:40]}"'
        elif isinstance(self.value, int) and self.value.bit_length() > 64:
            found = "a number of that length"
        else:
            found = (kinds.get(type(self.value)) or str(self.value)).lower()
        return self.error(f"{what} must be {form}, not {found}")


def unknown(noun: str, name: str, known: Collection[str]) -> str:
    hint = did_you_mean(name, known) or f"; the choices here are {listing(known)}"
    return f"unknown {noun} '{name}'{hint}"


def parse(source: Source, limits: Limits) -> Entry:
    limits.reserve_stack()
    source = Source(source.name, plain(source.text, STRING_OR_COMMENT))
    # First, because tomllib has no limit on nesting.
    places = locate(source, limits)
    try:
        return Entry(tomllib.loads(source.text), (), Document(source, places))
    except tomllib.TOMLDecodeError as error:
        raise _syntax_error(source, str(error)) from None
    except ValueError:
        raise GtsError(f"'{source.name}' has a number with too many digits") from None


def _syntax_error(source: Source, message: str) -> GtsError:
    problem, _, place = message.rpartition(" (at ")
    start = len(source.text.rstrip())
    if numbers := re.findall(r"\d+", place):
        line, column = map(int, numbers)
        start = sum(len(text) + 1 for text in source.text.split("\n")[: line - 1]) + column - 1
    hints = {
        "/": "; a fraction goes in quotes, and a comment starts with #",
        ",": "; the decimal mark is a point",
        "`": "; remove the Markdown fence",
    }
    hint = hints.get(source.text[start : start + 1], "")
    problem = printable(problem[:1].lower() + problem[1:])
    return GtsError(f"invalid TOML: {problem}{hint}", Span(source, start, start + 1))
