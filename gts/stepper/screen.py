"""Lines of styled text, for a terminal or a pipe. Nothing in them is read as markup or escapes."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from gts.errors import GtsError, printable

T = TypeVar("T")
Line = Sequence[tuple[str, str]]
"""Pieces of text, each with its style."""


class Listing(NamedTuple):
    """Lines that may be too many. Only those that are shown get made."""

    size: int
    lines: Callable[[int], Iterator[Line]]
    most: int


def listed(items: Sequence[T], line: Callable[[T], Line], most: int = 12) -> Listing:
    return Listing(len(items), lambda count: map(line, items[:count]), most)


def styled(text: str, style: str = "") -> Line:
    return [(text, style)]


class Screen:
    def __init__(self, coloured: bool) -> None:
        self._console = None
        self._cut: list[Line | Listing] = []
        if coloured:
            from rich.console import Console

            self._console = Console(highlight=False, soft_wrap=True)

    def show(self, parts: Iterable[Line | Listing]) -> None:
        """Long listings are cut, and kept for `show_all`."""
        parts = list(parts)
        if any(isinstance(part, Listing) and part.size > part.most + 1 for part in parts):
            self._cut = parts
        self._print(_lines(parts, whole=False))

    def show_all(self) -> None:
        if not self._cut:
            raise GtsError("nothing has been cut short")
        self._print(_lines(self._cut, whole=True))

    def complain(self, error: GtsError) -> None:
        lines = [printable(line) for line in str(error).split("\n")]
        if self._console:
            self._print(styled(line, "" if i else "red") for i, line in enumerate(lines))
        else:
            print("\n".join(lines), file=sys.stderr, flush=True)

    def _print(self, lines: Iterable[Line]) -> None:
        safe = [[(printable(text), style) for text, style in line] for line in lines]
        if not safe:
            return
        if self._console:
            from rich.text import Text

            self._console.print(Text("\n").join(Text.assemble(*line) for line in safe))
        else:
            print("\n".join("".join(text for text, _ in line) for line in safe), flush=True)


def _lines(parts: list[Line | Listing], whole: bool) -> Iterator[Line]:
    for part in parts:
        if not isinstance(part, Listing):
            yield part
        elif whole or part.size <= part.most + 1:
            yield from part.lines(part.size)
        else:
            yield from part.lines(part.most)
            yield styled(f"  ... and {part.size - part.most:,} more; 'more' shows all", "dim")
