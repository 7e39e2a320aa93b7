"""The smallest sets of failed rotors that lose control. Rotors are numbered from 1."""

from collections.abc import Set

import numpy as np

from gts.multirotor.authority import Flags

Failure = frozenset[int]


def minimal_losses(controllable: Flags) -> list[list[int]]:
    """From the verdicts on `every_case`, smallest first."""
    count = len(controllable).bit_length() - 1
    minimal = ~controllable
    for bit in range(count):
        # The middle axis pairs each case where this rotor works with that where it has failed.
        minimal.reshape(-1, 2, 1 << bit)[:, 1] &= controllable.reshape(-1, 2, 1 << bit)[:, 0]
    rows = np.flatnonzero(minimal).tolist()
    return _sorted([[bit + 1 for bit in range(count) if row >> bit & 1] for row in rows])


def unlisted_losses(listed: Set[Failure], count: int) -> list[list[int]]:
    """From the controllable cases, which must include all their subsets."""
    beyond = {case | {rotor} for case in listed for rotor in range(1, count + 1)} - set(listed)
    return _sorted([sorted(c) for c in beyond if all(c - {rotor} in listed for rotor in c)])


def _sorted(losses: list[list[int]]) -> list[list[int]]:
    return sorted(losses, key=lambda loss: (len(loss), loss))
