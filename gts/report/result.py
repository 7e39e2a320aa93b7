"""A report as a result: it prints its verdicts, and writes the page."""

import os
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from gts.files import pick_format, write_text
from gts.report.page import render
from gts.report.parts import Section
from gts.report.verdicts import Finding, overall
from gts.results import Cell, Result, Table

FORMATS = {".html": render, ".htm": render}


@dataclass(frozen=True, repr=False)
class Report(Result):
    root: str
    version: str
    verdicts: tuple[Finding, ...]
    settings: Mapping[str, str]
    sha256: Mapping[str, str]
    """Of each source file."""
    _sections: tuple[Section, ...]
    _warning_lines: tuple[str, ...]
    top: str | None
    """The one condition that was asked for, if any."""
    time: float | None
    """The mission time that was asked for, if any."""

    @property
    def sections(self) -> tuple[Section, ...]:
        return self._sections

    @property
    def warning_lines(self) -> tuple[str, ...]:
        """The warnings, free of the folders that the files lie in."""
        return self._warning_lines

    @property
    def gaps(self) -> list[str]:
        """What could not be computed: a line for each reason."""
        named: list[tuple[str, Sequence[str]]]
        named = [(f"Verdict on {finding.name}", finding.problem) for finding in self.verdicts]
        named += [
            (" of ".join(filter(None, [section.title, part.title])), part.problem)
            for section in self._sections
            for part in section.parts
        ]
        by_reason = defaultdict(list)
        for name, problem in named:
            if problem:
                by_reason[problem[0]].append(name)
        return [f"{'; '.join(names)}: {reason}" for reason, names in by_reason.items()]

    def html(self) -> str:
        """The page, which needs no other file."""
        return render(self)

    def write(self, path: str | os.PathLike[str]) -> None:
        write_text(Path(path), pick_format(Path(path), FORMATS)(self))

    def table(self) -> Table:
        rows: list[list[Cell]] = [
            [f.name, f.severity, f.verdict, f.lowest_order, f.figure or None, f.exactness or None]
            for f in self.verdicts
        ]
        columns = ["name", "severity", "verdict", "lowest order", "probability", "exactness"]
        notes = [f"Not computed. {gap}." for gap in self.gaps]
        if self.time is not None:
            notes.append(f"The mission time is set to {self.time:g} h, whatever the model states.")
        return Table(f"{self.root}: {overall(self.verdicts)[1]}", columns, rows, notes)
