"""The model under report, and what all the sections share."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from gts.conditions import Conditions
from gts.errors import Diagnostic, GtsError, Source
from gts.files import shipped
from gts.limits import Limits
from gts.montecarlo.plan import Plan
from gts.report.origin import Origin
from gts.report.parts import Part
from gts.results import Result
from gts.system.flat import System
from gts.system.printing import show_value
from gts.system.top import Top

if TYPE_CHECKING:
    from gts.flatten import Flattened

R = TypeVar("R", bound=Result)


@dataclass
class Subject:
    """`top` and `time` are what the user asked for, if anything."""

    system: System
    flattened: "Flattened | None"
    conditions: Conditions
    origin: Origin
    limits: Limits
    top: str | None
    time: float | None
    plan: Plan
    warnings: list[Diagnostic] = field(default_factory=list)

    def noted(self, result: R) -> R:
        """Keep a result's warnings for the list of assumptions."""
        self.warnings += result.warnings
        return result

    def attempt(self, title: str, make: Callable[[], Part]) -> Part:
        """The part, or one that says why it cannot be had."""
        try:
            return replace(make(), title=title)
        except GtsError as error:
            return Part(title=title, problem=self.lines(error.diagnostics))

    def time_of(self, top: Top) -> float | None:
        return top.default_time if self.time is None else self.time

    def needed_time(self, top: Top) -> float:
        if (time := self.time_of(top)) is None:
            raise GtsError("there is no mission time: give --time, or a 'time' to the hazard")
        return time

    @cached_property
    def sources(self) -> dict[Source, str]:
        """Each file, includes too, by a name that does not depend on where the files lie."""
        found = self.flattened.meanings.compiler.library.sources if self.flattened else None
        return {source: self._short(source) for source in found or self.origin.sources}

    def _short(self, source: Source) -> str:
        path, library = Path(os.path.abspath(source.name)), shipped("stdlib")
        if path.is_relative_to(library) and source not in self.origin.sources:
            return f"<stdlib>/{path.relative_to(library).as_posix()}"
        first = Path(os.path.abspath(next(iter(self.origin.sources), source).name))
        return Path(os.path.relpath(path, first.parent)).as_posix()

    def lines(self, diagnostics: Iterable[Diagnostic]) -> list[str]:
        """Each message with its notes, and their places by the files' short names."""
        found = []
        for diagnostic in diagnostics:
            span, place = diagnostic.span, ""
            if span and span.source in self.sources:
                place = f" ({self.sources[span.source]}, line {span.line})"
            found.append("; ".join([diagnostic.message + place, *self.lines(diagnostic.notes)]))
        return list(dict.fromkeys(found))

    @property
    def sampling(self) -> list[str]:
        """The options that make a simulating command draw the same histories."""
        given = {"--runs": self.plan.runs, "--seed": self.plan.seed}
        return [w for flag, n in given.items() if n is not None for w in (flag, str(int(n)))]

    def command(self, name: str, *options: str, **valued: str | float | None) -> list[str]:
        """The arguments of a command on this model; an option that is `None` is left out."""
        words = [name, *(self.sources[source] for source in self.origin.sources)]
        for key, value in {"root": self.origin.root, **valued}.items():
            if value is not None:
                words += f"--{key.replace('_', '-')}", str(value).removesuffix(".0")
        for key, given in self.origin.parameters.items():
            words += "--set", f"{key}={show_value(given)}"
        return [*words, *options]
