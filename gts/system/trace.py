"""Trace files: the steps from the initial state, one to a line.

This is a stored format, described in docs/stepper.md. Whatever version 1 can say must be read,
with the same meaning, by every later release.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from gts.decoding import INVISIBLE, lines, plain
from gts.errors import GtsError, Source, Span, did_you_mean
from gts.files import read_source, write_text
from gts.limits import Limits
from gts.system.flat import Event, System

VERSION = 1
_FORMS = {
    "fire": "fire EVENT, or fire EVENT @ HOURS",
    "auto": "auto EVENT",
    "set": "set VARIABLE = VALUE",
    "force": "force VARIABLE = VALUE",
    "down": "down COMPONENT",
    "up": "up COMPONENT",
    "release": "release NAME",
}
_CONTENT = re.compile(r'(?!#)(?:"(?:[^"\\]|\\.)*+"|\\"|(?!//|\s#(?:\s|$)).)*+')
_MARGIN = re.compile(rf"[\s{''.join(map(chr, INVISIBLE))}]*")
_HEADER = re.compile(r"gts\s+trace\s+(\S+)", re.IGNORECASE)
_PARTS = re.compile(r"(?P<name>[^=@]+)(?:=(?P<value>.+)|@(?P<time>.+))?")
_HOURS = re.compile(r"(\d++\.?\d*+|\.\d+)(e[-+]?\d+)?", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Step:
    """What was done (`verb`) to an event, a variable or a component (`name`).

    `fire` is a firing that was chosen, and `auto` one that came by itself. `value` is the text of
    what `set` or `force` gives. `time` is in hours since the start of a timed run.
    """

    verb: str
    name: str
    value: str | None = None
    time: float | None = None
    span: Span | None = field(default=None, repr=False, compare=False)

    def __str__(self) -> str:
        value = "" if self.value is None else f" = {self.value}"
        time = "" if self.time is None else f" @ {self.time!r}"
        return f"{self.verb} {self.name}{value}{time}"


def transition_labels(system: System) -> list[str]:
    """Each transition goes by its event's name, or by `name#2` where the event has several."""
    totals = Counter(transition.event for transition in system.transitions)
    seen: Counter[Event] = Counter()
    labels = []
    for event in (transition.event for transition in system.transitions):
        seen[event] += 1
        labels.append(f"{event.name}#{seen[event]}" if totals[event] > 1 else event.name)
    return labels


def write_trace(path: Path, steps: Iterable[Step]) -> None:
    write_text(path, "".join(f"{line}\n" for line in (f"gts trace {VERSION}", *steps)))


def read_trace(path: Path, limits: Limits) -> list[Step]:
    said = _lines(read_source(path, limits))
    if not said:
        raise GtsError(f"'{path}' is empty")
    if header := _HEADER.fullmatch(plain(said[0].text).strip()):
        if header[1] != str(VERSION):
            problem = f"this release of gts reads traces of version {VERSION}, not {header[1]}"
            raise GtsError(problem, said[0])
        del said[0]
    return [_step(line) for line in said]


def is_trace(path: Path, limits: Limits) -> bool:
    """Whether the file starts as `write_trace` starts one."""
    return any(_HEADER.fullmatch(line.text) for line in _lines(read_source(path, limits))[:1])


def _lines(source: Source) -> list[Span]:
    """The lines that say something, less their comments and margins."""
    spans = []
    for line in lines(source):
        rest = _MARGIN.sub("", line.text, count=1)
        if (content := _CONTENT.match(rest)) and (text := content[0].rstrip()):
            start = line.end - len(rest)
            spans.append(Span(source, start, start + len(text)))
    return spans


def _step(line: Span) -> Step:
    verb, *rest = line.text.split(maxsplit=1)
    if verb.lower() in _FORMS and rest:
        verb, text = verb.lower(), rest[0]
    elif len(line.text.partition("@")[0].split()) == 1:
        verb, text = "fire", line.text
    else:
        advice = did_you_mean(verb, _FORMS) or f": a step starts with one of {', '.join(_FORMS)}"
        raise GtsError(f"'{verb}' is not a step of a trace{advice}", line)
    parts = _PARTS.fullmatch(text)
    if (
        not parts
        or bool(parts["value"]) != (verb in ("set", "force"))
        or (parts["time"] and verb != "fire")
    ):
        raise GtsError(f"write this step as: {_FORMS[verb]}", line)
    value = plain(parts["value"]).strip() if parts["value"] else None
    time = _time(plain(parts["time"]).strip(), line) if parts["time"] else None
    return Step(verb, parts["name"].strip(), value, time, line)


def _time(text: str, line: Span) -> float:
    if not _HOURS.fullmatch(text) or math.isinf(float(text)):
        raise GtsError(f"'{text}' is not a time: give hours, such as 12.5", line)
    return float(text)
