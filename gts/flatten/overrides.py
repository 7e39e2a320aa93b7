"""Attributes given from outside: on an instance, a clone, `extends`, or with `--set`."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

from gts.errors import GtsError, Span, did_you_mean
from gts.flatten.expressions import Compiler
from gts.flatten.meanings import ATTRIBUTES
from gts.flatten.objects import (
    Entity,
    Leaf,
    NotYet,
    Object,
    Scope,
    Setting,
    elements,
    resolve,
    walk,
)
from gts.flatten.report import Report
from gts.syntax import tree


class _Override(NamedTuple):
    target: Object
    path: tree.Path
    setting: Setting


class Overrides:
    """Holds each override until what it names exists."""

    def __init__(self, compiler: Compiler) -> None:
        self._compiler = compiler
        self._pending: list[_Override] = []
        self._ranks = itertools.count()

    def add(self, target: Object, attributes: tree.Attributes, scope: Scope) -> None:
        """Outer objects are filled first, so the order of these calls is the order of rank."""
        _refuse_repeats(attributes)
        for path, value in attributes:
            setting = Setting(value, scope, next(self._ranks), path.span)
            self._pending.append(_Override(target, path, setting))

    def apply(self) -> None:
        pending, self._pending = self._pending, []
        for override in pending:
            with self._compiler.report.recovering():
                try:
                    places = list(self._places(override))
                except NotYet:
                    self._pending.append(override)
                    continue
                for holder, key in places:
                    self._set(holder, key, override.setting)

    def own_settings(self, node: tree.Declaration, scope: Scope) -> dict[str, Setting]:
        """What a declaration says of itself, which any override outranks."""
        _refuse_repeats(node.attributes)
        settings = {}
        if node.kind == "parameter" and node.value:
            settings["value"] = Setting(node.value, scope, math.inf, node.name.span)
        for path, value in node.attributes:
            if self._known(path.dotted, node, path.span):
                settings[path.dotted] = Setting(value, scope, math.inf, path.span)
        return settings

    def _known(self, key: str, node: tree.Declaration, span: Span) -> bool:
        """Other tools have attributes of their own; one that looks like a slip is an error."""
        known = ATTRIBUTES[node.kind]
        if key in known:
            return True
        hint = did_you_mean(key, known)
        if hint or node.kind in ("hazard", "parameter", *tree.OF_FLIGHTS):
            hint = hint or f"; there are: {', '.join(known)}"
            raise GtsError(f"unknown attribute '{key}'{hint}", span)
        self._compiler.report.warn(f"the attribute '{key}' means nothing here: it is ignored", span)
        return False

    def _places(self, override: _Override) -> Iterator[tuple[Leaf | Object, str]]:
        target, path, setting = override

        def find(segments: tuple[tree.Segment, ...], start: Object) -> list[Leaf | Object]:
            found = resolve(
                tree.Path(segments, path.span),
                Scope(start),
                lambda index, _: self._compiler.indices(index, setting.scope),
                self._compiler.report,
            )
            found = elements(found, self._compiler.report)
            return [thing for thing in found if isinstance(thing, Leaf | Object)]

        last = path.segments[-1]
        for holder in find(path.segments[:-1], target):
            if isinstance(holder, Leaf):
                if self._known(last.name, holder.node, last.span):
                    yield holder, last.name
            elif last.name == "description" and last.name not in holder.members:
                yield holder, last.name
            elif holder.is_record and last.name in ("init", "reset"):
                yield from ((leaf, last.name) for leaf in walk(holder) if isinstance(leaf, Leaf))
            else:
                yield from ((_parameter(p, last.span), "value") for p in find((last,), holder))

    def _set(self, holder: Leaf | Object, key: str, setting: Setting) -> None:
        if key in holder.settings and holder.settings[key].rank < setting.rank:
            return
        if isinstance(holder, Leaf) and (holder.term or holder.items):
            message = f"'{holder.name}' has already sized an array; set it by its own name"
            raise GtsError(message, setting.span)
        holder.settings[key] = setting


def given_from_outside(replaced: Entity | None) -> dict[str, Setting]:
    """The overrides of a parameter, which still hold once it is declared again."""
    settings = replaced.settings if isinstance(replaced, Leaf) else {}
    return {key: setting for key, setting in settings.items() if setting.rank < math.inf}


def warn_of_idle_overrides(root: Object, report: Report) -> None:
    """A value that is given and never read would look as if it had been taken into account."""
    given: dict[Span, list[Leaf]] = {}
    for leaf in walk(root):
        if isinstance(leaf, Leaf) and not leaf.is_list:
            setting = given_from_outside(leaf).get("value")
            if setting:
                given.setdefault(setting.span, []).append(leaf)
    for span, leaves in given.items():
        if not any(leaf.read for leaf in leaves):
            message = f"this value changes nothing in the model: '{leaves[0].name}' is never read"
            report.warn(message, span)


def _parameter(found: Leaf | Object, span: Span) -> Leaf:
    if isinstance(found, Object):
        raise GtsError(f"'{found.name}' is a component, not a parameter", span)
    if found.node.kind != "parameter":
        known = ATTRIBUTES[found.node.kind]
        key = next((key for key in known if key in found.settings), known[0])
        message = f"'{found.name}' is {found.noun}, not a parameter"
        raise GtsError(f"{message}; set one of its attributes, as in '{span.text}.{key}'", span)
    return found


def _refuse_repeats(attributes: tree.Attributes) -> None:
    seen = set()
    for path, _ in attributes:
        if path.span.text in seen:
            raise GtsError(f"'{path.span.text}' is given twice", path.span)
        seen.add(path.span.text)
