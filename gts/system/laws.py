"""The laws of delays and of drawn parameters, and which of their arguments make sense."""

from collections.abc import Callable, Mapping, Sequence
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


# A drawn parameter, unlike a delay, may be negative.
DRAWS = {
    "uniform": Law(("low", "high"), lambda low, high: low < high, "it needs low < high"),
    "normal": Law(
        ("mean", "deviation", "low", "high"),
        lambda _, deviation, low=0, high=1: deviation > 0 and low < high,
        "it needs a positive deviation, and low < high",
    ),
    "triangular": Law(
        ("low", "mode", "high"),
        lambda low, mode, high: low <= mode <= high and low < high,
        "it needs low <= mode <= high, and low < high",
    ),
    "exponential": Law(("rate",), lambda rate: rate > 0, "the rate must be positive"),
    "Weibull": LAWS["Weibull"],
    "lognormal": LAWS["lognormal"],
}


def complaint(law: str, arguments: Sequence[float], laws: Mapping[str, Law] = LAWS) -> str | None:
    """Why these arguments make no sense for the law, if they do not."""
    if laws[law].valid(*arguments):
        return None
    return f"{law}({', '.join(f'{a:g}' for a in arguments)}): {laws[law].demand}"
