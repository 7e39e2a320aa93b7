"""Plain Monte Carlo: every observer's measures, with their intervals."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from gts.errors import Diagnostic, GtsError, listing, warning
from gts.faulttree.chances import missing_delays
from gts.limits import Limits
from gts.montecarlo import intervals
from gts.montecarlo.batches import Batch, run_batches
from gts.montecarlo.faults import refuse_long_run
from gts.montecarlo.plain import Measured, PlainJob
from gts.montecarlo.plan import Plan
from gts.montecarlo.results import Measures, Moment, Simulation
from gts.montecarlo.tallies import ENTRIES, EVER, FINAL, FIRST, MEAN, SUM, new_sums
from gts.native.program import Ints
from gts.results import Estimate
from gts.system.expressions import BOOLEAN, INTEGER, Const, Expr, Op, Role, Variable
from gts.system.flat import Assignment, System
from gts.system.top import Top

_CURVE_POINTS = 100


def simulate(
    system: System,
    top: Top | None,
    times: Sequence[float],
    curves: bool,
    plan: Plan,
    limits: Limits,
) -> Simulation:
    """With `curves`, the measures are also taken on a fine grid, for the result's figure."""
    refuse_long_run(times)
    system, watched = _channels(top.whole if top else system, top)
    grid = {max(times) * i / _CURVE_POINTS for i in range(_CURVE_POINTS)} if curves else set()
    job = PlainJob(system, watched, sorted({*times, *grid}), plan.draw_seed(), limits)
    hazards = [hazard.observer for hazard in system.hazards]
    totals = _Totals(job, [top.variable] if top else hazards, plan.precision)
    done = run_batches(job, plan, totals.absorb)
    moments = {time: totals.moment(i) for i, time in enumerate(job.times)}
    firings = zip(system.events, totals.sums.firings, strict=True)
    return Simulation(
        method="Monte Carlo",
        runs=done.runs,
        seed=job.seed,
        events_fired=done.events,
        interrupted=done.interrupted,
        time=max(times),
        observers=moments[max(times)].observers,
        by_time=tuple(moments[time] for time in times),
        firings={event.name: _count(sums, done.runs) for event, sums in firings},
        _curves=tuple(moments.values()),
        warnings=(*missing_delays(system), *done.warnings, *totals.doubts()),
    )


def _channels(system: System, top: Top | None) -> tuple[System, tuple[Variable, ...]]:
    """The variables to watch. A symbolic observer becomes one Boolean for each of its values."""
    watched: dict[Variable, None] = dict.fromkeys([top.variable] if top else [])
    added = []
    for observer in system.observers:
        if not observer.type.symbolic:
            watched[observer] = None
            continue
        for symbol in observer.type.constants or sorted(set(_symbols(system))):
            test = Variable(f"{observer.name} == {symbol}", BOOLEAN, Role.OBSERVER, False)
            if not top or top.name != test.name:
                watched[test] = None
                added.append(Assignment(test, Op("==", (observer, Const(symbol)))))
    flows = (*system.flows, *(assignment.target for assignment in added))
    return replace(system, flows=flows, assertion=(*system.assertion, *added)), tuple(watched)


def _symbols(system: System) -> Iterator[str]:
    """Every symbol that a variable of the type Symbol could hold."""
    assignments = [*system.assertion, *(a for t in system.transitions for a in t.action)]
    pending: list[Expr] = [a.value for a in assignments if a.target.type.symbolic]
    pending += [Const(v.default) for v in system.variables.values() if v.role is not Role.OBSERVER]
    for node in pending:
        if isinstance(node, Op):
            pending += node.args
        elif isinstance(node, Const) and isinstance(node.value, str):
            yield node.value


class _Totals:
    def __init__(self, job: PlainJob, judged: Sequence[Variable], precision: float | None) -> None:
        self._job, self._precision = job, precision
        self._judged = [job.watched.index(variable) for variable in judged]
        if precision and not job.watched:
            raise GtsError("--precision needs something to measure: an observer, or --top")
        self.sums = new_sums(len(job.times), len(job.watched), len(job.system.events))
        self._origins: list[float] = []
        self._runs = 0

    def absorb(self, batch: Batch[Measured], runs: int) -> bool:
        self.sums.add(batch.found.sums)
        self._origins, self._runs = batch.found.origins.tolist(), runs
        if self._precision is None:
            return False
        # Among plain observers, one that is never true must not keep the rest waiting.
        judged = self._judged or self.sums.observers[-1, :, EVER, SUM].nonzero()[0].tolist()
        return bool(judged) and all(map(self._is_precise, judged))

    def moment(self, index: int) -> Moment:
        watched = enumerate(self._job.watched)
        return Moment(
            self._job.times[index], {v.name: self._measures(index, i) for i, v in watched}
        )

    def doubts(self) -> list[Diagnostic]:
        found = []
        last = self.sums.observers[-1]
        watched = list(enumerate(self._job.watched))
        hazards = {hazard.observer for hazard in self._job.system.hazards}
        if unseen := [v.name for i, v in watched if v in hazards and not last[i, EVER, SUM]]:
            message = "no history showed these, so only an upper limit is known; try --rare"
            found.append(warning(f"{message}: {listing(unseen)}"))
        if still := [v.name for i, v in watched if v.type.numeric and not last[i, FINAL].any()]:
            message = "these numbers ended every history as they began, so their intervals cannot"
            found.append(warning(f"{message} allow for rare changes: {listing(still)}"))
        return found

    def _is_precise(self, observer: int) -> bool:
        """A measure that has been 0 throughout may well be so by design, but not all of them."""
        measures = self._measures(-1, observer)
        seen = [e for e in (measures.final, measures.mean, measures.ever) if e and e.value]
        return bool(seen) and all(intervals.within(e, self._precision or 0) for e in seen)

    def _measures(self, moment: int, observer: int) -> Measures:
        sums, runs = self.sums.observers[moment, observer], self._runs
        variable, origin = self._job.watched[observer], self._origins[observer]
        occurrences = int(sums[EVER, SUM])
        if variable.type is BOOLEAN:
            final = intervals.proportion(float(origin * runs + sums[FINAL, SUM]), runs)
        else:
            final = _level(sums[FINAL], origin, variable, runs)
        return Measures(
            final=final,
            mean=_level(sums[MEAN], origin, variable, runs),
            ever=intervals.proportion(occurrences, runs),
            entries=_count(sums[ENTRIES], runs),
            first=_first(sums[FIRST], occurrences, self._job.times[moment]),
        )


def _count(moments: Ints, runs: int) -> Estimate:
    total, squares, _, most = moments.tolist()
    return intervals.positive_mean(total, squares, max(most, 1.0), runs)


def _first(moments: Ints, occurrences: int, time: float) -> Estimate | None:
    if not occurrences:
        return None
    total, squares, _, _ = moments.tolist()
    found = intervals.any_mean(total, squares, occurrences)
    return Estimate(found.value, max(found.lower, 0.0), min(found.upper, time))


def _level(moments: Ints, origin: float, variable: Variable, runs: int) -> Estimate:
    """The mean of a quantity whose sums count from `origin`, and often stay there."""
    total, squares, least, most = moments.tolist()
    if least < 0 < most:
        found = intervals.any_mean(total, squares, runs)
        return Estimate(origin + found.value, origin + found.lower, origin + found.upper)
    boolean = variable.type is BOOLEAN
    largest = max(most, -least) or float(boolean or variable.type is INTEGER)
    if total:
        # The largest of a few is a poor guide: a single draw is often a twentieth of the usual.
        largest *= 1 + 20 / (total**2 / squares) ** 3
        largest = min(largest, 1.0) if boolean else largest
    away = intervals.positive_mean(abs(total), squares, largest, runs)
    sign = -1 if least < 0 or (boolean and origin) else 1
    lower, upper = sorted([origin + sign * away.lower, origin + sign * away.upper])
    if boolean:
        lower, upper = max(lower, 0.0), min(upper, 1.0)
    elif not total:
        lower = origin - away.upper
    return Estimate(origin + sign * away.value, lower, upper)
