"""Where each key and list item stands in a TOML text, which `tomllib` does not tell."""

import itertools
import re
import tomllib
from contextlib import suppress

from gts.errors import Source, Span
from gts.limits import Limits

Keys = tuple[str | int, ...]

_STRING = r""""(?:[^"\\\n]|\\.)*+"|'[^'\n]*+'"""
_LONG_STRING = r'"""(?:[^"\\]|\\[\s\S]|"(?!""))*+"{3,5}' + r"|'''[\s\S]*?'{3,5}"
STRING_OR_COMMENT = rf"{_LONG_STRING}|{_STRING}|#.*"
_KEY = re.compile(rf"[ \t]*+([\w-]++|{_STRING})[ \t]*+(\.?)")
_SCALAR = re.compile(rf"{_LONG_STRING}|{_STRING}|[^\s,\]}}#]++(?: \d[^\s,\]}}#]*+)?")
_GAP = re.compile(r"(?:[\s,]++|#.*+)*+")


def locate(source: Source, limits: Limits) -> dict[Keys, Span]:
    """The places up to the first error of syntax, if there is one. Refuses deep nesting."""
    scanner = _Scanner(source, limits)
    with suppress(_Lost, tomllib.TOMLDecodeError):
        scanner.document()
    return scanner.places


class _Lost(Exception):
    """This is not TOML; `tomllib` will say why."""


class _Scanner:
    def __init__(self, source: Source, limits: Limits) -> None:
        self.source, self.limits = source, limits
        self.at = self.size = 0
        self.places: dict[Keys, Span] = {}
        self.last: dict[Keys, int] = {}  # The latest index in each [[array of tables]].

    def document(self) -> None:
        table: Keys = ()
        while self.skip() < len(self.source.text):
            if self.take("[["):
                array = self.key(())
                self.last[array] = self.last.get(array, -1) + 1
                table = (*array, self.last[array])
                start = self.source.text.rfind("[[", 0, self.at)
                self.take("]]")
                self.mark(table, start, self.at)
            elif self.take("["):
                table = self.key(())
                self.take("]")
            else:
                self.pair(table)

    def pair(self, table: Keys) -> None:
        keys = self.key(table)
        if not self.take("="):
            raise _Lost
        self.value(keys)

    def key(self, keys: Keys) -> Keys:
        while found := _KEY.match(self.source.text, self.at):
            word = found[1]
            keys += (tomllib.loads(f"key = {word}")["key"] if word[0] in "\"'" else word,)
            self.mark(keys, *found.span(1))
            self.at = found.end()
            if not found[2]:
                return keys
            if keys in self.last:
                keys += (self.last[keys],)
        raise _Lost

    def value(self, keys: Keys) -> None:
        if self.take("["):
            for index in itertools.count():
                if self.take("]"):
                    break
                item, start = (*keys, index), self.at
                self.mark(item, start, start + 1)
                self.value(item)
                self.places[item] = Span(self.source, start, self.at)
        elif self.take("{"):
            while not self.take("}"):
                self.pair(keys)
        elif found := _SCALAR.match(self.source.text, self.at):
            self.at = found.end()
        else:
            raise _Lost

    def mark(self, keys: Keys, start: int, end: int) -> None:
        span = Span(self.source, start, end)
        if len(keys) > self.limits.max_depth:
            raise self.limits.exceeded("max_depth", "the study is nested too deeply", span)
        self.size += 5 + len(keys)  # Each value keeps all the keys that lead to it.
        if self.size > self.limits.max_size:
            raise self.limits.exceeded("max_size", "the study is too large", span)
        self.places.setdefault(keys, span)

    def skip(self) -> int:
        if gap := _GAP.match(self.source.text, self.at):
            self.at = gap.end()
        return self.at

    def take(self, mark: str) -> bool:
        found = self.source.text.startswith(mark, self.skip())
        self.at += len(mark) * found
        return found
