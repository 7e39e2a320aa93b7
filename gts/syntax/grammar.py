"""The LALR parser, with its table cached between runs."""

import io
import sys
import zlib
from functools import cache
from typing import Any

import lark

from gts.cache import keep, recall, user_folder
from gts.files import shipped
from gts.syntax.builder import Builder

OPTIONS: dict[str, Any] = {"parser": "lalr", "lexer": "basic", "start": ["file", "expression"]}


def grammar_text() -> str:
    return (shipped("grammar") / "gts.lark").read_text(encoding="utf-8")


@cache
def parser() -> lark.Lark:
    grammar = grammar_text()
    folder = user_folder()
    if folder is None:
        return _build(grammar)
    # Lark's own cache is written in place, and prints a traceback when it finds it damaged.
    recipe = grammar, OPTIONS, _KeepStrays.always_accept, lark.__version__, sys.version_info[:2]
    origin = repr(recipe).encode()
    table = folder / f"grammar-{zlib.crc32(origin):x}.table"
    if stored := recall(table, origin):
        return lark.Lark.load(io.BytesIO(stored))
    built, saved = _build(grammar), io.BytesIO()
    built.save(saved)
    keep(table, origin, saved.getvalue())
    return built


def _build(grammar: str) -> lark.Lark:
    # The postlexer keeps the terminals that no rule uses: stray characters are reported as tokens.
    return lark.Lark(grammar, transformer=Builder(), postlex=_KeepStrays(), **OPTIONS)


class _KeepStrays(lark.lark.PostLex):
    always_accept = ("STRAY", "OPEN_COMMENT")

    def process(self, stream: Any) -> Any:
        return stream
