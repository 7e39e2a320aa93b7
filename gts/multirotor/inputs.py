"""From what the user names, spins or a file, to a frame."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from gts.errors import Diagnostic, GtsError
from gts.files import read_source
from gts.formats.sheets import read_sheet
from gts.limits import Limits
from gts.multirotor import frames
from gts.multirotor.frames import Frame, Rotor
from gts.multirotor.px4 import read_px4, states_thrust
from gts.multirotor.rotor_table import read_rotors

_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")


class Options(NamedTuple):
    coaxial: bool
    thrust_to_weight: float | None
    mass: float | None
    arm: float | None
    torque_ratio: float | None
    centre: Sequence[float] | None
    sheet: str | None
    decimal: str | None

    def refuse(self, subject: str, *names: str) -> None:
        for name in names:
            if getattr(self, name) is not None and getattr(self, name) is not False:
                raise GtsError(f"--{name.replace('_', '-')} does not apply to {subject}")


def read_frame(
    given: str | os.PathLike[str], options: Options, limits: Limits
) -> tuple[Frame, list[Diagnostic]]:
    warnings: list[Diagnostic] = []
    if isinstance(given, str) and _is_spins(given):
        options.refuse("spins", "sheet", "decimal")
        torques = frames.torques(given, options.torque_ratio)
        rotors = frames.ring(torques, options.coaxial, options.arm)
        assumed = [f"arms of {frames.ARM} m"] * (options.arm is None)
        assumed += [frames.USUAL_TORQUE] * (options.torque_ratio is None)
    else:
        rotors, assumed = _read_file(Path(given), options, limits, warnings)
        _check_weight(given, rotors, options)
    frame = frames.frame_of(rotors, options.thrust_to_weight, options.mass, options.centre)
    return replace(frame, assumed=(*frame.assumed, *assumed)), warnings


def _is_spins(text: str) -> bool:
    """A bare word that names no file is taken for mistyped spins."""
    return set(text.upper()) <= set("PN") or (text.isalpha() and not os.path.exists(text))


def _read_file(
    path: Path, options: Options, limits: Limits, warnings: list[Diagnostic]
) -> tuple[list[Rotor], list[str]]:
    """The rotors, and what had to be assumed about them."""
    options.refuse("a file, which places every rotor", "coaxial", "arm")
    if path.suffix.lower() not in _WORKBOOKS:
        source = read_source(path, limits)
        if "CA_ROTOR" in source.text or path.suffix.lower() == ".params":
            options.refuse("PX4 parameters", "torque_ratio", "sheet", "decimal")
            rotors = read_px4(source, warnings)
            if options.mass and options.thrust_to_weight is None and not states_thrust(source):
                raise GtsError(f"'{path}' sets no CA_ROTORn_CT thrust: give --thrust-to-weight")
            return rotors, ["that CA_ROTORn_CT is the full thrust in N"]
    sheet = read_sheet(path, limits, sheet=options.sheet, decimal=options.decimal)
    return read_rotors(sheet, options.torque_ratio, warnings)


def _check_weight(name: object, rotors: Sequence[Rotor], options: Options) -> None:
    """The reference frame's weight says nothing of somebody's own aircraft."""
    if options.thrust_to_weight is not None:
        return
    if rotors[0].thrust is None:
        raise GtsError(f"'{name}' has no thrusts: add that column, or give --thrust-to-weight")
    if options.mass is None:
        raise GtsError(f"'{name}' does not tell the weight: give --thrust-to-weight or --mass")
