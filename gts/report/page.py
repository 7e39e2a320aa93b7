"""Fills the template. Whatever is not marked as markup here is escaped."""

import base64
import hashlib
import re
import shlex
from pathlib import Path
from typing import TYPE_CHECKING

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from gts.errors import printable
from gts.report.grid import grid
from gts.report.pictures import Embedded, Picture, embedded
from gts.report.verdicts import overall
from gts.trees.svg import SYMBOLS

if TYPE_CHECKING:
    from gts.report.result import Report

_FOLDER = Path(__file__).parent / "templates"
_EXPONENTIAL = re.compile(r"(\d[\d.]{0,20}e-\d+)")
_LONG_WORD = re.compile(r"\S{20,}")
_PIECE = re.compile(r".{1,24}?[.(](?=[^\W\d])|.{1,24}")


def render(report: "Report") -> str:
    environment = Environment(
        loader=FileSystemLoader(_FOLDER),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_as_text,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(
        grid=grid, prose=_prose, embedded=_embedded, shell=shlex.join, grouped="{:,}".format
    )
    environment.globals["gate_symbols"] = SYMBOLS
    style, script = ((_FOLDER / name).read_text("utf-8") for name in ("page.css", "page.js"))
    verdict, tally = overall(report.verdicts)
    return environment.get_template("page.html").render(
        report=report,
        verdict=verdict,
        tally=tally,
        style=Markup(style),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _as_text(value: object) -> object:
    """Control characters, such as those that reverse the text's direction, become spaces."""
    return printable(value) if type(value) is str else value


def _prose(text: str) -> Markup:
    """Text whose lines may break within a long name, but never within a number such as 1e-7."""
    pieces = _EXPONENTIAL.split(printable(text))
    number = Markup('<span class="unbroken">{}</span>')
    return Markup().join(number.format(p) if i % 2 else _breakable(p) for i, p in enumerate(pieces))


def _breakable(text: str) -> Markup:
    # The text is printable by now, so a newline is free to mark the places.
    marked = _LONG_WORD.sub(lambda word: "\n".join(_PIECE.findall(word[0])), text)
    return escape(marked).replace("\n", Markup("<wbr>"))


def _embedded(picture: Picture, prefix: str) -> Embedded:
    found = embedded(picture._replace(label=printable(picture.label)), prefix)
    return found._replace(markup=Markup(found.markup))
