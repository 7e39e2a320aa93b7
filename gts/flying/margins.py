"""How near a reading comes to a hazard's threshold."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from gts.dynamics.conditions import Threshold


@dataclass(frozen=True)
class Margin:
    hazard: str
    metric: str
    reading: float
    limit: float
    above: bool
    """Whether the readings above the limit are the bad ones."""
    exceeded: bool
    ratio: float | None
    """The share used of the way from the fault-free reading to the limit: for a deviation, the
    reading over the limit. `None` if the fault-free flight is at or past the limit itself."""

    @classmethod
    def of(cls, hazard: str, threshold: Threshold, reading: float, fault_free: float) -> "Margin":
        metric, limit, above = threshold.metric, threshold.limit, threshold.above
        room = limit - fault_free
        ratio = (reading - fault_free) / room + 0.0 if room and (room > 0) == above else None
        return cls(hazard, metric.text, reading, limit, above, threshold.exceeded(reading), ratio)

    @property
    def gravity(self) -> tuple[bool, float]:
        return self.exceeded, -math.inf if self.ratio is None else self.ratio

    def __str__(self) -> str:
        ratio = "" if self.ratio is None else f", ratio {self.ratio:.3g}"
        return f"{self.metric} = {self.reading:.3g} (limit {self.limit:g}{ratio})"


def worst(margins: Iterable[Margin]) -> Margin | None:
    return max(margins, key=lambda margin: margin.gravity, default=None)
