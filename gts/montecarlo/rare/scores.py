"""What weighted hits say, and when they cannot be believed."""

from typing import NamedTuple

from gts.montecarlo import intervals
from gts.montecarlo.rare.branches import FIRED, POSSIBLE
from gts.montecarlo.tallies import MOST, SQUARES, SUM, Sums
from gts.native.program import Ints
from gts.results import Estimate

_FEWEST_HITS = 100
_LARGEST_SHARE = 0.03
_OFTEN_POSSIBLE = 300


class Score(NamedTuple):
    """Of all histories, at one time."""

    total: float
    squares: float
    largest: float
    runs: int

    @property
    def effective_hits(self) -> float:
        """As many hits of equal weight would be as precise."""
        return self.total**2 / self.squares if self.squares else 0.0

    @property
    def estimate(self) -> Estimate:
        if not self.squares:
            return Estimate(0.0, 0.0, 1.0)
        # In units of the largest weight, so that no product of tiny numbers underflows.
        unit = self.largest
        found = intervals.positive_mean(self.total / unit, self.squares / unit**2, 1.0, self.runs)
        return Estimate(*(min(x * unit, 1.0) for x in (found.value, found.lower, found.upper)))

    @property
    def doubt(self) -> str | None:
        if not self.squares:
            return "no history reached it, and biased histories give no upper limit"
        if self.effective_hits < _FEWEST_HITS:
            return f"too few effective hits ({self.effective_hits:.0f}); raise --runs"
        if self.largest > _LARGEST_SHARE * self.total:
            share = self.largest / self.total
            return f"a few weights dominate (one history gives {share:.0%}); raise --runs"
        return None


def scores_of(sums: Sums, runs: int) -> list[Score]:
    return [Score(row[SUM], row[SQUARES], row[MOST], runs) for row in sums.observers.tolist()]


def starved(sums: Sums) -> Ints:
    """For each transition, whether it often could have fired, and never did."""
    usage = sums.firings[..., SUM]
    found: Ints = (usage[POSSIBLE] >= _OFTEN_POSSIBLE) & (usage[FIRED] == 0)
    return found
