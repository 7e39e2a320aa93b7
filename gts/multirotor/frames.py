"""A frame: its rotors and its weight. Seen from above, x points forward and y to the right."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gts.errors import GtsError, LimitError

# The hexarotor of Du, Quan, Yang and Cai, "Controllability analysis for multirotor helicopter
# rotor degradation and failure", in SI units. It supplies what a user leaves out.
GRAVITY, MASS, THRUST, ARM, TORQUE_RATIO = 9.8, 1.535, 6.125, 0.275, 0.1

USUAL_TORQUE = f"a torque ratio of {TORQUE_RATIO} m"

MOST_ROTORS = 40
"""The faces to examine grow with the cube of this number."""

# No aircraft is outside this range, and inside it no product overflows.
_SMALLEST, _LARGEST = 1e-9, 1e9


class Rotor(NamedTuple):
    x: float
    y: float
    torque: float
    """Yaw torque per unit of thrust: positive for P, counter-clockwise, and negative for N."""
    thrust: float | None = None
    """The most it gives, if known."""


@dataclass(frozen=True)
class Frame:
    rotors: tuple[Rotor, ...]
    thrusts: tuple[float, ...]
    """What each rotor gives at most, once scaled to the thrust-to-weight ratio."""
    mass: float
    centre: tuple[float, float]
    assumed: tuple[str, ...] = ()

    @property
    def weight(self) -> float:
        return self.mass * GRAVITY

    @property
    def thrust_to_weight(self) -> float:
        return sum(self.thrusts) / self.weight


def positive(value: float, what: str) -> float:
    if not _SMALLEST <= value <= _LARGEST:
        bounds = f"between {_SMALLEST:g} and {_LARGEST:g}" if value > 0 else "positive"
        raise GtsError(f"{what} must be {bounds}, not {value:g}")
    return value


def torques(spins: str, ratio: float | None = None) -> list[float]:
    if not spins or set(spins.upper()) - set("PN"):
        raise GtsError(f"spins are a P or an N for each rotor, such as PPNNPN, not '{spins}'")
    size = TORQUE_RATIO if ratio is None else positive(ratio, "the torque ratio")
    return [size if spin == "P" else -size for spin in spins.upper()]


def ring(spins: Sequence[float], coaxial: bool, arm: float | None = None) -> list[Rotor]:
    """Evenly spaced arms, clockwise from the nose. If coaxial, rotors 1 and 2 share the first."""
    radius = ARM if arm is None else positive(arm, "the arm")
    stacked = 2 if coaxial else 1
    if len(spins) % stacked:
        raise GtsError(f"a coaxial frame has an even number of rotors, not {len(spins)}")
    angles = [math.tau * (i - i % stacked) / len(spins) for i in range(len(spins))]
    return [
        Rotor(radius * math.cos(angle), radius * math.sin(angle), torque)
        for angle, torque in zip(angles, spins, strict=True)
    ]


def frame_of(
    rotors: Sequence[Rotor],
    thrust_to_weight: float | None = None,
    mass: float | None = None,
    centre: Sequence[float] | None = None,
) -> Frame:
    """Any two of thrusts, mass and ratio settle the third. Given all, the thrusts are scaled."""
    centre = (0.0, 0.0) if centre is None else centre
    _check(rotors, centre)
    known = all(rotor.thrust is not None for rotor in rotors)
    thrusts = [rotor.thrust or THRUST for rotor in rotors]
    assumed = []
    if thrust_to_weight is not None:
        positive(thrust_to_weight, "the thrust-to-weight ratio")
    if mass is not None:
        positive(mass, "the mass")
    elif known and thrust_to_weight is not None:
        mass = sum(thrusts) / thrust_to_weight / GRAVITY
    else:
        mass = MASS
        assumed.append(f"a mass of {MASS} kg")
    if thrust_to_weight is not None:
        scale = thrust_to_weight * mass * GRAVITY / sum(thrusts)
        thrusts = [scale * thrust for thrust in thrusts]
    elif not known:
        assumed.append(f"{THRUST} N a rotor")
    return Frame(tuple(rotors), tuple(thrusts), mass, (centre[0], centre[1]), tuple(assumed))


def _check(rotors: Sequence[Rotor], centre: Sequence[float]) -> None:
    if len(rotors) > MOST_ROTORS:
        raise LimitError(f"the frame has {len(rotors):,} rotors: the limit is {MOST_ROTORS}")
    if len(centre) != 2 or not all(abs(value) <= _LARGEST for value in centre):
        raise GtsError("the centre of gravity is two finite numbers, x and y")
    for number, rotor in enumerate(rotors, 1):
        if not all(abs(value) <= _LARGEST for value in (rotor.x, rotor.y, rotor.torque)):
            raise GtsError(f"the position or the torque of rotor {number} is out of range")
        if rotor.thrust is not None:
            positive(rotor.thrust, f"the thrust of rotor {number}")
