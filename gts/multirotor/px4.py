"""The rotors in PX4 parameters: a file saved by QGroundControl, or an airframe's script.

PX4's x points forward, its y to the right and its z down, and a positive KM turns
counter-clockwise, so that positions and signs carry over. Its ROTOR0 is our rotor 1.
"""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from gts.decoding import INVISIBLE, MINUS_SIGNS, lines, plain
from gts.errors import Diagnostic, GtsError, Source, Span, note, warning
from gts.multirotor.frames import MOST_ROTORS, Rotor

_DEFAULTS = {"PX": 0, "PY": 0, "AX": 0, "AY": 0, "AZ": -1, "CT": 6.5, "KM": 0.05, "TILT": 0}
_NAME = r"\bCA_(?:ROTOR\w*|AIRFRAME|R_REV)\b"
_SETTING = re.compile(
    rf"\s*(?:param\s+set(?P<default>-default)?\s+|\d+\s+\d+\s+)?(?P<name>{_NAME})[\s,]+"
    r"""["']?(?P<value>[-+]?(?:\d++\.?\d*+|\.\d+)(?:[eE][-+]?\d+)?)["']?(?:\s+[69])?\s*"""
)
_KNOWN = re.compile(rf"CA_(AIRFRAME|R_REV|ROTOR_COUNT|ROTOR\d+_(PZ|{'|'.join(_DEFAULTS)}))")
_INCLUDE = re.compile(r"\s*(?:\.|source)\s++(?!.*_defaults\s*$)")


class _Setting(NamedTuple):
    value: float
    span: Span


def read_px4(source: Source, warnings: list[Diagnostic]) -> list[Rotor]:
    settings = _settings(source, warnings)
    if (kind := settings.get("CA_AIRFRAME")) and kind.value:
        raise GtsError("only a plain multirotor, CA_AIRFRAME 0, is supported", kind.span)
    if (reversible := settings.get("CA_R_REV")) and reversible.value:
        warnings.append(warning("reversible motors are taken to thrust only up", reversible.span))
    count = settings.get("CA_ROTOR_COUNT")
    if count is None:
        raise GtsError(f"'{source.name}' does not set CA_ROTOR_COUNT")
    if count.value not in range(1, MOST_ROTORS + 1):
        raise GtsError(f"CA_ROTOR_COUNT must be a whole number, 1 to {MOST_ROTORS}", count.span)
    for name, setting in settings.items():
        if not _KNOWN.fullmatch(name):
            raise GtsError(f"PX4 has no parameter {name}", setting.span)
    return [_rotor(settings, f"CA_ROTOR{i}", count.span) for i in range(int(count.value))]


def states_thrust(source: Source) -> bool:
    """Whether the file gives any rotor's CT; if not, each has PX4's default."""
    return any(name.endswith("_CT") for name in _settings(source, []))


def _settings(source: Source, warnings: list[Diagnostic]) -> dict[str, _Setting]:
    defaults: dict[str, _Setting] = {}
    chosen: dict[str, _Setting] = {}
    for command, span in _commands(source):
        if _INCLUDE.match(command):
            warnings.append(warning("what this other script sets is not read", span))
        if not re.search(_NAME, command):
            continue
        found = _SETTING.fullmatch(command)
        if not found or not math.isfinite(value := float(found["value"])):
            raise GtsError("expected a parameter's name and a plain number", span)
        layer = defaults if found["default"] else chosen
        first = layer.setdefault(found["name"], _Setting(value, span))
        # Which of them holds may depend on a condition in the script.
        if first.value != value:
            problem = f"{found['name']} is given two values; keep one"
            raise GtsError(problem, span, [note("the other is here", first.span)])
    return defaults | chosen


def _commands(source: Source) -> Iterator[tuple[str, Span]]:
    for line in lines(source):
        for command in re.finditer("[^;]+", line.text.partition("#")[0]):
            span = Span(source, line.start + command.start(), line.start + command.end())
            yield plain(command[0].translate(MINUS_SIGNS | INVISIBLE)), span


def _rotor(settings: dict[str, _Setting], name: str, counted_at: Span) -> Rotor:
    given = {key: settings[f"{name}_{key}"] for key in _DEFAULTS if f"{name}_{key}" in settings}
    if "PX" not in given and "PY" not in given:
        raise GtsError(f"{name} is counted, but has neither {name}_PX nor {name}_PY", counted_at)
    values = _DEFAULTS | {key: setting.value for key, setting in given.items()}
    for key in ("AX", "AY", "AZ", "TILT"):
        if values[key] >= 0 if key == "AZ" else values[key]:
            problem = f"{name} is tilted by {name}_{key}: only upright rotors are supported"
            raise GtsError(problem, given[key].span)
    if values["CT"] <= 0:
        raise GtsError(f"{name}_CT must be positive", given["CT"].span)
    return Rotor(values["PX"], values["PY"], values["KM"], values["CT"])
