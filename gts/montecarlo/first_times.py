"""When a condition first holds, in each of many histories."""

from typing import NamedTuple

import numpy as np

from gts.errors import Diagnostic
from gts.faulttree.chances import missing_delays
from gts.limits import Limits
from gts.montecarlo.batches import Batch, run_batches
from gts.montecarlo.intervals import positive_mean, within
from gts.montecarlo.plain import Measured, PlainJob
from gts.montecarlo.plan import Plan
from gts.native.program import Ints
from gts.system.top import Top


class FirstTimes(NamedTuple):
    times: Ints
    """Infinite where the condition did not occur by the horizon, or never can any more."""
    seed: int
    events_fired: int
    interrupted: bool
    warnings: list[Diagnostic]


def first_times(top: Top, horizon: float, plan: Plan, limits: Limits) -> FirstTimes:
    """The precision is that of the mean time, counting a history as no longer than the horizon."""
    job = PlainJob(
        top.system, (top.variable,), [horizon], plan.draw_seed(), limits, until_first=True
    )
    parts: list[Ints] = []
    count, total, squares, largest = 0, 0.0, 0.0, 0.0

    def absorb(batch: Batch[Measured], _: int) -> bool:
        nonlocal count, total, squares, largest
        parts.append(batch.found.first_times)
        seen = np.minimum(parts[-1], horizon)
        seen = seen[np.isfinite(seen)]
        count, total, squares = count + len(seen), total + seen.sum(), squares + (seen**2).sum()
        largest = seen.max(initial=largest)
        if not plan.precision or not count:
            return False
        return within(positive_mean(total, squares, largest, count), plan.precision)

    done = run_batches(job, plan, absorb)
    warnings = missing_delays(top.system) + done.warnings
    return FirstTimes(np.concatenate(parts), job.seed, done.events, done.interrupted, warnings)
