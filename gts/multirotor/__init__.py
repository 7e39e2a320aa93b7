"""Which rotor failures a multirotor survives."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from gts.limits import Limits

if TYPE_CHECKING:
    from gts.multirotor.result import Controllability


def controllability(
    frame: str | os.PathLike[str],
    *,
    coaxial: bool = False,
    thrust_to_weight: float | None = None,
    without_yaw: bool = False,
    max_failures: int = 3,
    mass: float | None = None,
    arm: float | None = None,
    torque_ratio: float | None = None,
    centre_of_gravity: Sequence[float] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    limits: Limits | None = None,
) -> "Controllability":
    """The control authority of a frame, intact and with up to `max_failures` rotors lost.

    `frame` is spins such as `"PPNNPN"`, or the path of a rotor table or of PX4 parameters.
    Units are SI; `centre_of_gravity` is how far it lies forward and to the right.
    """
    from gts.multirotor.inputs import Options, read_frame
    from gts.multirotor.survey import survey

    options = Options(
        coaxial, thrust_to_weight, mass, arm, torque_ratio, centre_of_gravity, sheet, decimal
    )
    found, warnings = read_frame(frame, options, limits or Limits())
    return survey(os.path.basename(frame), found, not without_yaw, max_failures, warnings)
