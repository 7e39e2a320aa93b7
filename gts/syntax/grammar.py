"""The LALR parser, with its table cached between runs."""

import os
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import lark

from gts.files import shipped
from gts.syntax.builder import Builder

OPTIONS: dict[str, Any] = {"parser": "lalr", "lexer": "basic", "start": ["file", "expression"]}


def grammar_text() -> str:
    return (shipped("grammar") / "gts.lark").read_text(encoding="utf-8")


@cache
def parser() -> lark.Lark:
    grammar = grammar_text()

    def build(table: Path | None) -> lark.Lark:
        return lark.Lark(
            grammar,
            cache=str(table) if table else False,
            transformer=Builder(),
            # Keeps the terminals that no rule uses: stray characters are reported as tokens.
            postlex=_KeepStrays(),
            **OPTIONS,
        )

    # Lark's own cache is a pickle in the shared temporary folder, written in place; this one is
    # the user's own, and appears whole or not at all.
    with suppress(OSError, RuntimeError):
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "gts"
        table = folder / f"grammar-{zlib.crc32(grammar.encode()):x}-{lark.__version__}.pickle"
        if table.exists():
            return build(table)
        folder.mkdir(parents=True, exist_ok=True)
        scratch = table.with_suffix(f".{os.getpid()}")
        built = build(scratch)
        scratch.replace(table)
        return built
    return build(None)


class _KeepStrays(lark.lark.PostLex):
    always_accept = ("STRAY", "OPEN_COMMENT")

    def process(self, stream: Any) -> Any:
        return stream
