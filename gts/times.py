"""Mission times, as users write them. Inside, all times are hours."""

import math
import re
from collections.abc import Iterable

from gts.errors import GtsError

Time = float | str

_HOURS = {
    **dict.fromkeys(("s", "sec", "second", "seconds"), 1 / 3600),
    **dict.fromkeys(("min", "minute", "minutes"), 1 / 60),
    **dict.fromkeys(("", "h", "hr", "hour", "hours"), 1.0),
    **dict.fromkeys(("d", "day", "days"), 24.0),
    **dict.fromkeys(("y", "yr", "year", "years"), 8760.0),
}
_TIME = re.compile(r"(inf|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*([a-z]*)")


def hours(times: Time | Iterable[Time]) -> list[float]:
    """One time or several: numbers, or text such as `"22min,5y,inf"`."""
    if isinstance(times, str):
        return [_parsed(text.strip()) for text in times.split(",")]
    if isinstance(times, Iterable):
        return [time for item in times for time in hours(item)]
    if math.isnan(times) or times < 0:
        raise GtsError(f"a time cannot be {times}")
    return [float(times)]


def _parsed(text: str) -> float:
    match = _TIME.fullmatch(text.lower())
    if not match or match[2] not in _HOURS:
        raise GtsError(
            f"'{text}' is not a time: give hours (720), a number with s, min, h, d or y (22min), "
            "or inf"
        )
    if len(match[1]) == 3 and match[1][0] == "0" and match[1].isdigit():
        raise GtsError(f"'{text}' is not a time: commas separate times, so write 1000, not 1,000")
    return float(match[1]) * _HOURS[match[2]]


def show_time(time: float) -> str:
    return "in the long run" if math.isinf(time) else f"at {time:g} h"
