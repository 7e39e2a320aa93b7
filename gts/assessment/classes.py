"""The five severity classes, and the rule that picks one."""

from collections.abc import Sequence

from gts.system.flat import SEVERITIES

Membership = tuple[float, ...]
"""One share for each of `CLASSES`."""

CLASSES = SEVERITIES[::-1]
NUMERALS = dict(zip(CLASSES, ("V", "IV", "III", "II", "I"), strict=True))
OBJECTIVES = dict(zip(CLASSES, (None, 1e-3, 1e-5, 1e-7, 1e-9), strict=True))
"""The customary limits per flight hour for large aeroplanes."""

ROUNDING = 1e-12
"""Shares closer than this are equal: the order of a sum must not decide a class."""


def winner(membership: Sequence[float]) -> int:
    """The class of greatest membership; of several, the gravest."""
    most = max(membership)
    return max(k for k, share in enumerate(membership) if share >= most - ROUNDING)


def spoken(severity: str) -> str:
    return severity.lower().replace("_", " ")
