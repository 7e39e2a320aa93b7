"""Fills the template. Whatever is not marked as markup here is escaped."""

import base64
import hashlib
import shlex
from pathlib import Path
from typing import TYPE_CHECKING

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from gts.errors import printable
from gts.report.grid import grid
from gts.report.pictures import Embedded, Picture, embedded
from gts.report.verdicts import overall
from gts.trees.svg import _SYMBOLS

if TYPE_CHECKING:
    from gts.report.result import Report

_FOLDER = Path(__file__).parent / "templates"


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
        grid=grid, embedded=_embedded, shell=shlex.join, grouped="{:,}".format
    )
    environment.globals["gate_symbols"] = _SYMBOLS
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


def _embedded(picture: Picture, prefix: str) -> Embedded:
    found = embedded(picture._replace(label=printable(picture.label)), prefix)
    return found._replace(markup=Markup(found.markup))
