"""Right-censored times, and what they say without any law."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from gts.montecarlo.intervals import proportion
from gts.results import Estimate, counted

Floats = NDArray[np.float64]

FEWEST_FAILURES = 3


@dataclass(frozen=True, eq=False)
class Sample:
    """Both arrays are sorted. An item censored at a time was still working at that time."""

    failures: Floats
    censored: Floats

    @property
    def size(self) -> int:
        return len(self.failures) + len(self.censored)

    @property
    def end(self) -> float:
        return float(max([*self.failures[-1:], *self.censored[-1:]]))

    def obstacle(self) -> str | None:
        """Why no law can be fitted, if none can."""
        count = len(self.failures)
        if self.size and not count:
            return f"all {self.size:,} times are censored, so there is no failure to fit"
        if count < FEWEST_FAILURES:
            return (
                f"too few samples: {counted(count, 'failure')}, and a fit needs {FEWEST_FAILURES}"
            )
        if self.failures[-1] <= self.failures[0] * (1 + 1e-9):
            return f"the sample is degenerate: every failure is at {self.failures[0]:g}"
        return None

    @cached_property
    def at_risk(self) -> Floats:
        """How many items are under observation just before each failure."""
        gone = np.arange(len(self.failures)) + np.searchsorted(self.censored, self.failures)
        return (self.size - gone).astype(float)

    @cached_property
    def distribution(self) -> Floats:
        """Kaplan and Meier's probability of failure, at 0 and then just after each failure."""
        with np.errstate(divide="ignore"):
            return np.append(0.0, -np.expm1(np.cumsum(np.log1p(-1 / self.at_risk))))

    def censoring(self) -> tuple[Floats, Floats]:
        """The distinct censoring times, and the share of items that would be watched past each."""
        times, first, counts = np.unique(self.censored, return_index=True, return_counts=True)
        watched = self.size - first - np.searchsorted(self.failures, times, "right")
        return times, np.cumprod(1 - counts / watched)

    def probability(self, time: float) -> Estimate | None:
        """The probability of failure by `time`, or None if observation ended before it."""
        value = float(self.distribution[np.searchsorted(self.failures, time, "right")])
        if time > self.end and value < 1:
            return None
        times, watched = self.censoring()
        # Peto's effective size: the items that would have been watched all the way.
        size = self.size * float(np.append(1.0, watched)[np.searchsorted(times, time)])
        return proportion(value * size, size)
