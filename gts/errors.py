"""Places in a source text, messages about them, and the exceptions that carry those messages."""

import difflib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

_EXCERPT_WIDTH = 120
ACTIVE = re.compile(
    r"[\0-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
"""Characters that steer a terminal, reorder a line, or cannot stand in XML."""


@dataclass(frozen=True, eq=False)
class Source:
    """A named text, its lines ended by a single newline."""

    name: str
    text: str = field(repr=False)


class Span(NamedTuple):
    """The characters `source.text[start:end]`."""

    source: Source
    start: int
    end: int

    @property
    def line(self) -> int:
        return self.source.text.count("\n", 0, self.start) + 1

    @property
    def column(self) -> int:
        return self.start - self.source.text.rfind("\n", 0, self.start)

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    def to(self, last: "Span") -> "Span":
        return Span(self.source, self.start, last.end)

    def __str__(self) -> str:
        return f"{self.source.name}:{self.line}:{self.column}"

    def excerpt(self) -> str:
        """The source line, cut to a readable width, with carets under the span."""
        text = self.source.text
        first = self.start - self.column + 1
        last = text.find("\n", self.start)
        last = len(text) if last < 0 else last
        if last - first > _EXCERPT_WIDTH:
            first = max(first, self.start - _EXCERPT_WIDTH // 2)
            last = min(last, first + _EXCERPT_WIDTH)
        line = printable(text[first:last])
        carets = "^" * max(1, min(self.end, last) - self.start)
        return f"  {line}\n  {' ' * (self.start - first)}{carets}"


@dataclass(frozen=True)
class Diagnostic:
    """One message, with further places that explain it as `notes`."""

    message: str
    span: Span | None = None
    level: Literal["error", "warning", "note"] = "error"
    notes: tuple["Diagnostic", ...] = ()

    @property
    def headline(self) -> str:
        place = f"{self.span}: " if self.span else ""
        return inert(f"{place}{self.level}: {self.message}")

    def __str__(self) -> str:
        excerpt = [self.span.excerpt()] if self.span else []
        return "\n".join([self.headline, *excerpt, *map(str, self.notes)])


def warning(message: str, span: Span | None = None) -> Diagnostic:
    return Diagnostic(message, span, "warning")


def note(message: str, span: Span | None = None) -> Diagnostic:
    return Diagnostic(message, span, "note")


class GtsError(Exception):
    """Something is wrong with the user's input. `diagnostics` lists every problem found."""

    exit_status = 2

    def __init__(
        self,
        problem: str | Sequence[Diagnostic],
        span: Span | None = None,
        notes: Iterable[Diagnostic] = (),
    ) -> None:
        if isinstance(problem, str):
            problem = [Diagnostic(problem, span, "error", tuple(notes))]
        self.diagnostics = tuple(problem)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))

    def add(self, *notes: Diagnostic) -> None:
        """Explain the error further, from a caller that knows more of its circumstances."""
        self.diagnostics += notes


class MissingProbability(GtsError):
    """The model lacks a number that only the analyses of probability need."""


class LimitError(GtsError):
    """The input is sound, but a limit of size or of method left no answer."""

    exit_status = 3


class NoExactMethod(LimitError):
    """No exact method applies to this model."""


def printable(text: str) -> str:
    """A user's text with a space for each character that a terminal or a file could act on."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def inert(text: str) -> str:
    """For a cell or a message: keeps tabs, line breaks and odd spaces, and marks what it drops."""
    return ACTIVE.sub("\ufffd", text)


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """The end of a message that suggests the nearest known name, or nothing."""
    by_lower_case = {other.lower(): other for other in known if other != name}
    # Comparing is slow, and in a huge model the answer starts like the question.
    near = [other for other in by_lower_case if abs(len(other) - len(name)) <= 4]
    if len(near) > 2000:
        near = [other for other in near if other[:3] == name[:3].lower()][:2000]
    matches = difflib.get_close_matches(name.lower(), near, n=1)
    return f"; did you mean '{by_lower_case[matches[0]]}'?" if matches else ""


def listing(names: Iterable[str], most: int = 8) -> str:
    """Names for a message: `a, b and 3 more`."""
    distinct = list(dict.fromkeys(names))
    more = f" and {len(distinct) - most} more" if len(distinct) > most else ""
    return ", ".join(distinct[:most]) + more
