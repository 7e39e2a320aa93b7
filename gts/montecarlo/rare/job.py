"""A batch of rare histories, as a job that any worker can run."""

import math
from dataclasses import dataclass, replace

import numpy as np

from gts.montecarlo import histories
from gts.montecarlo.clocks import new_clocks
from gts.montecarlo.plain import Measured, Outcome, PlainJob
from gts.montecarlo.rare.branches import LONGEST_CREDITED, USAGES, Bands, Credit, Run, run_chains
from gts.montecarlo.rare.offers import new_offers
from gts.montecarlo.rare.paths import new_path
from gts.montecarlo.rare.races import new_races
from gts.montecarlo.tallies import MOMENTS, Sums
from gts.native.machine import new_work, padded
from gts.native.program import Ints


def new_credit(rows: int, count: int, times: int) -> Credit:
    haste = np.zeros((2, LONGEST_CREDITED))
    return Credit(np.zeros((rows, count)), haste, np.zeros(times), new_races(count))


@dataclass(frozen=True, eq=False)
class RareJob(PlainJob):
    """Of the sums, `observers` has the scores by time, and `firings` the usage by transition."""

    bands: Bands
    credit: Credit | None
    """The pilot's batches add to it."""

    def with_bands(self, bands: Bands) -> "RareJob":
        """It shares the program, which is slow to compile."""
        job = replace(self, bands=bands)
        vars(job)["program"] = self.program
        return job

    def new_sums(self) -> Sums:
        shapes = (len(self.times), MOMENTS), (USAGES, len(self.system.transitions), MOMENTS)
        return Sums(*(padded(math.prod(shape), np.float64).reshape(shape) for shape in shapes))

    def _run(self, first: int, count: int, stop: Ints, traced: int) -> Outcome:
        tables = self.program.tables
        work, clocks, sums = new_work(tables), new_clocks(tables), self.new_sums()
        run = Run(
            new_path(work, clocks),
            new_offers(new_path(new_work(tables), new_clocks(tables))),
            padded(len(work.values), np.int64),
            padded(LONGEST_CREDITED, np.int64),
            padded(LONGEST_CREDITED, np.float64),
            np.array(self.times, np.float64),
            self.credit or new_credit(0, 0, len(self.times)),
        )
        orders = self._orders(first, count, stop, traced)
        start = histories.new_start(work, clocks)
        status = run_chains(tables, work, clocks, start, self.bands, run, sums, orders)
        state = self.program.state(work.values) if status != histories.DONE else ()
        return Outcome(status, orders, Measured(sums, np.zeros(0), orders.first_times), state)
