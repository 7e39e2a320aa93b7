"""A table with one row for each rotor."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from gts.errors import Diagnostic, GtsError, listing, warning
from gts.formats.sheets import Cell, Sheet
from gts.multirotor import frames
from gts.multirotor.frames import Rotor

_LENGTHS = {"": 1.0, "m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254}
_FORCES = {"": 1.0, "n": 1.0, "kn": 1000.0}
_FORCES |= dict.fromkeys(("kg", "kgf"), frames.GRAVITY)
_FORCES |= dict.fromkeys(("g", "gf"), frames.GRAVITY / 1000)
_UNITS = {
    "x": _LENGTHS,
    "y": _LENGTHS,
    "arm": _LENGTHS,
    "angle": dict.fromkeys(("", "deg", "degrees"), math.pi / 180) | {"rad": 1.0},
    "thrust": _FORCES,
    "torque": {"ratio": 1.0, "ratio m": 1.0},
}
_SYNONYMS = {"direction": "spin", "rotation": "spin", "motor": "rotor", "number": "rotor"}
_FILLERS = {"max", "maximum", "position", "pos", "length"}
_SPINS = dict.fromkeys(("p", "ccw", "counterclockwise", "counter-clockwise", "+", "1", "+1"), 1)
_SPINS |= dict.fromkeys(("n", "cw", "clockwise", "-", "-1"), -1)
_HEADER = "x and y (or angle and arm), spin, and optionally thrust and torque ratio"


class _Column(NamedTuple):
    heading: Cell
    unit: str
    cells: Sequence[Cell]


def read_rotors(
    sheet: Sheet, torque_ratio: float | None, warnings: list[Diagnostic]
) -> tuple[list[Rotor], list[str]]:
    """The rotors in the order of their rows, and what had to be assumed about them."""
    columns = _columns(sheet, warnings)
    spins = [_spin(sheet, cell) for cell in columns["spin"].cells]
    if "torque" not in columns:
        ratios = frames.torques("P" * len(spins), torque_ratio)
    elif torque_ratio is None:
        ratios = _sizes(sheet, columns, "torque")
    else:
        raise GtsError(f"--torque-ratio does not apply to '{sheet.name}', which has that column")
    thrusts = _sizes(sheet, columns, "thrust") if "thrust" in columns else [None] * len(spins)
    if "rotor" in columns:
        _check_numbering(columns["rotor"], warnings)
    rows = zip(_positions(sheet, columns), spins, ratios, thrusts, strict=True)
    rotors = [Rotor(x, y, spin * ratio, thrust) for (x, y), spin, ratio, thrust in rows]
    return rotors, [frames.USUAL_TORQUE] * ("torque" not in columns and torque_ratio is None)


def _columns(sheet: Sheet, warnings: list[Diagnostic]) -> dict[str, _Column]:
    header, rows = sheet.split()
    columns: dict[str, _Column] = {}
    ignored = []
    for i, heading in enumerate(header or ()):
        name, unit = _name_and_unit(heading)
        if name in ("tilt", "cant"):
            raise sheet.error(heading, "tilted rotors are not supported: all must thrust upwards")
        if name in columns:
            raise sheet.error(heading, f"a second column gives the {name}")
        if name in (*_UNITS, "spin", "rotor"):
            columns[name] = _Column(heading, unit, [row[i] for row in rows])
        elif name not in ("z", "name"):  # The height of an upright rotor changes no torque.
            ignored.append(f"'{heading.text}'")
    if "spin" not in columns or not any({*c} <= {*columns} for c in ("xy", ("angle", "arm"))):
        raise GtsError(f"'{sheet.name}' needs a header with the columns {_HEADER}")
    if ignored:
        warnings.append(warning(f"'{sheet.name}': not used: {listing(ignored)}"))
    return columns


def _name_and_unit(heading: Cell) -> tuple[str, str]:
    first, *rest = [word for word in heading.key.split() if word not in _FILLERS] or [""]
    if first in ("rotor", "motor") and rest:
        first, *rest = rest
    return _SYNONYMS.get(first, first), " ".join(rest)


def _values(sheet: Sheet, columns: dict[str, _Column], name: str) -> list[float]:
    heading, unit, cells = columns[name]
    if unit not in _UNITS[name]:
        known = listing(f"'{name} {each}'" for each in _UNITS[name] if each)
        raise sheet.error(heading, f"cannot tell the unit of '{heading.text}': write {known}")
    values = [value * _UNITS[name][unit] for value in sheet.numbers(cells)]
    for cell, value in zip(cells, values, strict=True):
        if not math.isfinite(value):
            raise sheet.error(cell, f"'{cell.text}' is too large")
    return values


def _sizes(sheet: Sheet, columns: dict[str, _Column], name: str) -> list[float]:
    values = _values(sheet, columns, name)
    for cell, value in zip(columns[name].cells, values, strict=True):
        if value <= 0:
            raise sheet.error(cell, f"the {name} must be positive, not {cell.text}")
    return values


def _positions(sheet: Sheet, columns: dict[str, _Column]) -> list[tuple[float, float]]:
    if "x" in columns and "y" in columns:
        return list(zip(_values(sheet, columns, "x"), _values(sheet, columns, "y"), strict=True))
    polar = zip(_values(sheet, columns, "arm"), _values(sheet, columns, "angle"), strict=True)
    return [(arm * math.cos(angle), arm * math.sin(angle)) for arm, angle in polar]


def _spin(sheet: Sheet, cell: Cell) -> int:
    if spin := _SPINS.get(cell.text.lower()):
        return spin
    raise sheet.error(cell, f"a spin is P, CCW or 1, or else N, CW or -1, not '{cell.text}'")


def _check_numbering(column: _Column, warnings: list[Diagnostic]) -> None:
    for number, cell in enumerate(column.cells, 1):
        if cell.text.isdecimal() and cell.text.lstrip("0") != str(number):
            problem = f"rotors are numbered by row, so the table's {cell.text} is {number} here"
            warnings.append(warning(problem))
            return
