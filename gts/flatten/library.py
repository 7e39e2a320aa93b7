"""The definitions of a file and of all that it includes."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from gts.errors import GtsError, Source, did_you_mean, note
from gts.files import as_saved, read_source, shipped
from gts.flatten.report import Report
from gts.syntax import tree
from gts.syntax.parser import parse_file
from gts.system.expressions import BOOLEAN, INTEGER, REAL, SYMBOL, Type

_BUILT_IN = {type_.name: type_ for type_ in (BOOLEAN, INTEGER, REAL, SYMBOL)}


@dataclass(frozen=True, eq=False)
class Template:
    """A class, record or block, with the package (`"A.B."`) whose names it sees."""

    node: tree.Structure
    package: str

    @property
    def name(self) -> str:
        return self.package + self.node.name.dotted


class Library:
    def __init__(self, sources: Iterable[Source], report: Report) -> None:
        self.types: dict[str, Type | Template] = dict(_BUILT_IN)
        self.operators: dict[str, tuple[tree.Operator, str]] = {}
        self.constants: set[str] = set()
        self.own: list[Template] = []
        """The classes and blocks of the files that were named, not included."""
        self._report = report
        self._places: dict[tuple[bool, str], tree.Path] = {}
        self.sources = list(sources)
        self._read = {Path(source.name).resolve() for source in self.sources}
        named = len(self.sources)
        for i, source in enumerate(self.sources):
            definitions, errors = parse_file(source)
            report.add(*errors)
            self._define_all(definitions, "", own=i < named)

    def type(self, path: tree.Path, package: str) -> Type | Template:
        found = self.find_type(path, package)
        if found is None:
            hint = did_you_mean(
                path.dotted, [*self.types, "event", "hazard", "parameter", *tree.OF_FLIGHTS]
            )
            raise GtsError(f"unknown class or type '{path.span.text}'{hint}", path.span)
        return found

    def find_type(self, path: tree.Path, package: str) -> Type | Template | None:
        names = [] if path.indexed else _outwards(path.dotted, package)
        return next((self.types[name] for name in names if name in self.types), None)

    def value_type(self, path: tree.Path, package: str) -> Type:
        found = self.type(path, package)
        if isinstance(found, Template):
            raise GtsError(
                f"'{found.name}' is a {found.node.kind}, not a type of values", path.span
            )
        return found

    def operator(self, name: str, package: str) -> tuple[tree.Operator, str] | None:
        names = _outwards(name, package)
        return next((self.operators[name] for name in names if name in self.operators), None)

    def root(self, name: str | None) -> Template:
        structures = [key for key, found in self.types.items() if isinstance(found, Template)]
        if name is not None:
            if not isinstance(found := self.types.get(name), Template):
                hint = did_you_mean(name, structures) or f"; there are: {', '.join(structures)}"
                raise GtsError(f"--root: no block or class is named '{name}'{hint}")
            return found
        if blocks := [template for template in self.own if template.node.kind == "block"]:
            return blocks[-1]
        classes = ", ".join(template.name for template in self.own)
        hint = f"; choose a class with --root: {classes}" if classes else ""
        raise GtsError(f"'{self.sources[0].name}' has no block to analyse{hint}")

    def _define_all(self, definitions: Iterable[tree.Definition], package: str, own: bool) -> None:
        for definition in definitions:
            if isinstance(definition, tree.Include):
                self._include(definition)
            elif isinstance(definition, tree.Package):
                self._report.descend(definition.name.span)
                self._define_all(definition.definitions, f"{package}{definition.name.dotted}.", own)
                self._report.depth -= 1
            else:
                with self._report.recovering():
                    self._define(definition, package, own)

    def _define(
        self, node: tree.Domain | tree.Operator | tree.Structure, package: str, own: bool
    ) -> None:
        name = package + node.name.dotted
        if name in _BUILT_IN or node.name.indexed:
            raise GtsError(f"'{node.name.span.text}' cannot name a definition", node.name.span)
        first = self._places.setdefault((isinstance(node, tree.Operator), name), node.name)
        if isinstance(node, tree.Domain):
            constants = tuple(dict.fromkeys(constant.dotted for constant in node.constants))
            self.constants.update(constants)
            # Flat text has no packages, so a domain's flat name has no dots.
            domain = Type(name.replace(".", "_"), constants)
            if self.types.setdefault(name, domain) == domain:
                return
        if first is not node.name:
            earlier = note("the other definition is here", first.span)
            raise GtsError(f"'{name}' is defined twice", node.name.span, [earlier])
        if isinstance(node, tree.Operator):
            self.operators[name] = node, package
        elif isinstance(node, tree.Structure):
            template = self.types[name] = Template(node, package)
            self.own += [template] * own

    def _include(self, node: tree.Include) -> None:
        here = Path(node.span.source.name)
        name = node.file.replace("\\", "/")
        for path in as_saved(here.parent / name), shipped("stdlib") / name:
            # A model may bear the name of the library that it includes.
            if _is_file(path) and path.resolve() != here.resolve():
                if path.resolve() not in self._read:
                    self._read.add(path.resolve())
                    self.sources.append(read_source(path, self._report.limits))
                return
        if not _is_file(as_saved(here.parent / name)):
            if os.path.lexists(here.parent / name):
                raise GtsError(f"'{node.file}' is not a plain file", node.span)
            nearby = [*shipped("stdlib").glob("*.gts"), *here.parent.glob("*.gts")]
            hint = did_you_mean(name, [path.name for path in nearby])
            message = f"cannot find '{node.file}' beside this file or in the standard library{hint}"
            raise GtsError(message, node.span)


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False


def _outwards(name: str, package: str) -> list[str]:
    """Where a name may be defined, from the innermost package out."""
    if not package:
        return [name]
    parts = package.split(".")[:-1]
    return [".".join([*parts[:depth], name]) for depth in range(len(parts), -1, -1)]
