"""A report is a list of sections, and a section a list of parts: one for each result."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gts.report.folding import Outline
from gts.report.pictures import Picture
from gts.results import Table

EXACT, BOUNDS, STATISTICAL = "exact", "guaranteed bounds", "statistical, 95%"


@dataclass(frozen=True, kw_only=True)
class Part:
    title: str = ""
    summary: str = ""
    outline: Outline | None = None
    pictures: Sequence[Picture] = ()
    table: Table | None = None
    table_title: str = ""
    """With a title, the table is a detail that starts folded."""
    notes: Sequence[str] = ()
    omissions: Sequence[str] = ()
    """What was cut short for size."""
    method: str = ""
    exactness: str = ""
    command: Sequence[str] = ()
    """The arguments with which `gts` gives this result alone."""
    problem: Sequence[str] = ()
    """Why there is no result."""


class Section(NamedTuple):
    key: str
    title: str
    introduction: str
    parts: Sequence[Part]
