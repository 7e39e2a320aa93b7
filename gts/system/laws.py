"""The laws of delays: their arguments, and which values of those make sense."""

from collections.abc import Callable, Sequence
from typing import NamedTuple


class Law(NamedTuple):
    arguments: tuple[str, ...]
    valid: Callable[..., bool]
    demand: str


LAWS = {
    "exponential": Law(("rate",), lambda rate: rate >= 0, "the rate must not be negative"),
    "Dirac": Law(("time",), lambda time: time >= 0, "the delay must not be negative"),
    "constant": Law(("probability",), lambda p: 0 <= p <= 1, "a probability lies between 0 and 1"),
    "uniform": Law(
        ("low", "high"), lambda low, high: 0 <= low <= high, "it needs 0 <= low <= high"
    ),
    "Weibull": Law(
        ("scale", "shape"),
        lambda scale, shape: scale > 0 and shape > 0,
        "scale and shape must be positive",
    ),
    "normal": Law(
        ("mean", "deviation"),
        lambda mean, deviation: mean >= 0 and deviation > 0,
        "the mean must not be negative and the deviation must be positive",
    ),
    "lognormal": Law(("mu", "sigma"), lambda _, sigma: sigma > 0, "sigma must be positive"),
    "triangular": Law(
        ("low", "mode", "high"),
        lambda low, mode, high: 0 <= low <= mode <= high and low < high,
        "it needs 0 <= low <= mode <= high, and low < high",
    ),
}


def complaint(law: str, arguments: Sequence[float]) -> str | None:
    """Why these arguments make no sense for the law, if they do not."""
    if LAWS[law].valid(*arguments):
        return None
    return f"{law}({', '.join(f'{a:g}' for a in arguments)}): {LAWS[law].demand}"
