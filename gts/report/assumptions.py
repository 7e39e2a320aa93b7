"""What the figures rest on: the parameters, the laws of the events, and the files."""

import hashlib
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from gts.errors import GtsError, Source
from gts.files import read_source
from gts.limits import Limits
from gts.report.parts import Part
from gts.report.subject import Subject
from gts.results import Cell, Table, counted
from gts.system.flat import ONE, Curve, Event
from gts.system.printing import show, show_delay, show_value
from gts.times import show_time

if TYPE_CHECKING:
    from gts.flatten import Flattened


def events(subject: Subject) -> Part:
    descriptions = {part.name: part.description for part in subject.system.components}
    rows = [
        [e.name, _law(subject, e), e.description or descriptions.get(e.name.rpartition(".")[0], "")]
        for e in subject.system.events
    ]
    return Part(
        summary=f"{counted(len(rows), 'event')}; rates are per hour, and delays in hours",
        table=Table("", ["event", "law", "description"], rows),
    )


def _law(subject: Subject, event: Event) -> str:
    if not isinstance(event.delay, Curve):
        law = show_delay(event.delay) if event.delay else "none given"
        weight = f", expectation {show(event.expectation)}" * (event.expectation is not ONE)
        return _rounded(law + weight)
    time = subject.system.default_time if subject.time is None else subject.time
    try:
        return f"probability {event.delay.at(time or 0)[1]:.6g} {show_time(time or 0)}"
    except GtsError as error:
        return error.diagnostics[0].message


def _rounded(text: str) -> str:
    """Without the noise in the last digits of a computed number."""
    return re.sub(r"\d+\.\d{13,}(e[-+]\d+)?", lambda number: f"{float(number[0]):.12g}", text)


def parameters(subject: Subject, flattened: "Flattened") -> Part:
    given = subject.origin.parameters
    rows = sorted(_parameters(flattened), key=lambda row: row[0] not in given)
    flagged = {i for i, row in enumerate(rows) if row[0] in given}
    return Part(
        summary=counted(len(rows), "parameter"),
        table=Table("", ["parameter", "value"], rows, flagged=flagged),
        notes=["Marked rows were overridden for this report."] * bool(flagged),
    )


def _parameters(flattened: "Flattened") -> Iterator[list[str]]:
    from gts.flatten.objects import Array, Leaf, walk

    laws = {
        show(drawn.variable): f"drawn from {drawn.law}({', '.join(f'{a:g}' for a in drawn.args)})"
        for drawn in flattened.meanings.drawn
    }

    def value(leaf: object) -> str:
        if isinstance(leaf, Array):
            return f"[{', '.join(map(value, leaf.elements.values()))}]"
        if not isinstance(leaf, Leaf):
            return str(getattr(leaf, "name", ""))
        if leaf.items:
            return value(leaf.items)
        if leaf.term is None:  # Nothing reads it, so it was never worked out.
            return " ".join([*leaf.settings["value"].value.span.text.split(), "(not used)"])
        return laws.get(text := show(leaf.term.expr), _rounded(text))

    for leaf in walk(flattened.scope.object):
        if isinstance(leaf, Leaf) and leaf.node.kind == "parameter":
            yield [leaf.name, value(leaf)]


def hashes(subject: Subject) -> dict[str, str]:
    return {name: _hash(subject, source) for source, name in subject.sources.items()}


def _hash(subject: Subject, source: Source) -> str:
    """That of the file's bytes, as `sha256sum` gives it, if they are still what was analysed."""
    path = Path(source.name)
    with suppress(GtsError, OSError):
        if path.is_file() and read_source(path, subject.limits).text == source.text:
            return hashlib.sha256(path.read_bytes()).hexdigest()
    digest = hashlib.sha256(source.text.encode(errors="replace")).hexdigest()
    return f"{digest} (of the text as it was read; the file has changed or gone since)"


def settings(subject: Subject) -> dict[str, str]:
    """The options that the report was asked with."""
    given = [f"{name} = {show_value(v)}" for name, v in subject.origin.parameters.items()]
    usual = asdict(Limits())
    lifted = [f"{k} = {v:,}" for k, v in asdict(subject.limits).items() if v != usual[k]]
    seed: Cell = subject.plan.seed
    if seed is None:
        seed = "0" + ", and each flight's own" * bool(subject.system.dynamics)
    own = "each hazard's own" if subject.flattened else f"{subject.system.default_time:g} h"
    return {
        "Root": subject.system.name,
        "Conditions": "all" if subject.top is None else f"only {subject.top}",
        "Mission time": own if subject.time is None else f"{subject.time:g} h",
        "Overridden parameters": "; ".join(given) or "none",
        "Seed": str(seed),
        "Runs, where simulated": f"{runs:,.0f}" if (runs := subject.plan.runs) else "the defaults",
        "Limits": "; ".join(lifted) or "the defaults",
    }
