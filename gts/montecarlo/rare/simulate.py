"""The chance that a condition ever holds, with the reasons to doubt its interval."""

from collections.abc import Iterator, Sequence

from gts.errors import Diagnostic, listing, warning
from gts.faulttree.chances import missing_delays
from gts.limits import Limits
from gts.montecarlo import intervals
from gts.montecarlo.batches import Batch, run_batches
from gts.montecarlo.faults import refuse_long_run
from gts.montecarlo.plain import Measured
from gts.montecarlo.plan import Plan
from gts.montecarlo.rare.job import RareJob
from gts.montecarlo.rare.pilot import tuned_job
from gts.montecarlo.rare.scores import Score, scores_of, starved
from gts.montecarlo.results import Measures, Moment, Simulation
from gts.montecarlo.tallies import Sums
from gts.native.program import Ints
from gts.results import Estimate
from gts.system.top import Top


def simulate_rare(top: Top, times: Sequence[float], plan: Plan, limits: Limits) -> Simulation:
    refuse_long_run(times)
    job, outrun = tuned_job(top, sorted(set(times)), plan.draw_seed(), limits)
    sums, biased = job.new_sums(), bool(job.bands.biased.any())

    def estimate(score: Score) -> Estimate:
        return score.estimate if biased else intervals.proportion(score.total, score.runs)

    def absorb(batch: Batch[Measured], runs: int) -> bool:
        sums.add(batch.found.sums)
        precision = plan.precision
        return precision is not None and all(
            not score.doubt and intervals.within(estimate(score), precision)
            for score in scores_of(sums, runs)
        )

    done = run_batches(job, plan, absorb)
    moments = {
        time: Moment(time, {top.name: Measures(ever=estimate(score))})
        for time, score in zip(job.times, scores_of(sums, done.runs), strict=True)
    }
    doubts = list(_doubts(top, job, sums, done.runs, outrun)) if biased else []
    return Simulation(
        method="importance sampling" if biased else "Monte Carlo, as no bias did better",
        trusted=not doubts,
        runs=done.runs,
        seed=job.seed,
        events_fired=done.events,
        interrupted=done.interrupted,
        time=max(times),
        observers=moments[max(times)].observers,
        by_time=tuple(moments[time] for time in times),
        warnings=(*missing_delays(top.system), *done.warnings, *doubts),
    )


def _doubts(top: Top, job: RareJob, sums: Sums, runs: int, outrun: Ints) -> Iterator[Diagnostic]:
    start = f"the interval of '{top.name}' cannot be trusted"
    for time, score in zip(job.times, scores_of(sums, runs), strict=True):
        if score.doubt:
            yield warning(f"{start} at {time:g} h: {score.doubt}")
    unseen = starved(sums)
    for flags, reason in (
        (unseen, "were often enabled, but never fired and could not be biased"),
        (outrun & ~unseen, "nearly always lose a race, and could not be made to win it"),
    ):
        transitions = zip(job.system.transitions, flags, strict=True)
        if names := [transition.event.name for transition, flag in transitions if flag]:
            yield warning(f"{start}: these events {reason}: {listing(dict.fromkeys(names))}")
