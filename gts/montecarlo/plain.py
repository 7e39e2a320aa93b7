"""A batch of plain histories, as a job that any worker can run."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gts.errors import GtsError, LimitError
from gts.limits import Limits
from gts.montecarlo import histories
from gts.montecarlo.batches import Batch, Stopped
from gts.montecarlo.clocks import new_clocks
from gts.montecarlo.faults import endless, refuse_curves, with_trace
from gts.montecarlo.histories import EVENTS, FIRING, HISTORY, REPORT_SIZE, STEPS, Orders
from gts.montecarlo.tallies import Sums, new_sums, new_tally
from gts.native.errors import explain
from gts.native.machine import new_work, padded
from gts.native.program import Ints, Program
from gts.system.expressions import REAL, Variable
from gts.system.flat import System
from gts.system.semantics import State

_LONGEST_TRACE = 5_000_000
# With no end in time, a history must end somehow.
_MOST_STEPS_UNBOUNDED = 200_000_000


class Measured(NamedTuple):
    sums: Sums
    origins: Ints
    first_times: Ints


class Outcome(NamedTuple):
    status: int
    orders: Orders
    measured: Measured
    state: State


@dataclass(frozen=True, eq=False)
class PlainJob:
    system: System
    watched: tuple[Variable, ...]
    times: list[float]
    seed: int
    limits: Limits
    until_first: bool = field(default=False, kw_only=True)
    """End each history when the first watched variable holds."""

    def __post_init__(self) -> None:
        refuse_curves(self.system)

    def __getstate__(self) -> dict[str, Any]:
        """Machine code does not travel; each process makes its own."""
        return {name: value for name, value in vars(self).items() if name != "program"}

    @cached_property
    def program(self) -> Program:
        return Program(self.system, self.watched)

    @cached_property
    def _event_of(self) -> list[int]:
        numbers = {event: i for i, event in enumerate(self.system.events)}
        return [numbers[transition.event] for transition in self.system.transitions]

    def run(self, first: int, count: int, stop: Ints) -> Batch[Measured]:
        outcome = self._run(first, count, stop, 0)
        if outcome.status == histories.STOPPED:
            raise Stopped
        if outcome.status != histories.DONE:
            raise self._error(outcome, stop)
        events = int(outcome.orders.report[EVENTS])
        # Starting and measuring a history cost about as much as this many firings.
        overhead = len(self.program.slots) // 50 + len(self.times) * len(self.watched) // 5 + 1
        return Batch(count, events, events + count * overhead, outcome.measured)

    def _run(self, first: int, count: int, stop: Ints, traced: int) -> Outcome:
        tables, events = self.program.tables, len(self.system.events)
        work, clocks = new_work(tables), new_clocks(tables)
        is_real = [variable.type is REAL for variable in self.watched]
        tally = new_tally(self.times, is_real, self._event_of, events)
        sums = new_sums(len(self.times), len(self.watched), events)
        orders = self._orders(first, count, stop, traced)
        start = histories.new_start(work, clocks)
        status = histories.run_histories(tables, work, clocks, start, tally, sums, orders)
        state = self.program.state(work.values) if status != histories.DONE else ()
        return Outcome(status, orders, Measured(sums, tally.origins, orders.first_times), state)

    def _orders(self, first: int, count: int, stop: Ints, traced: int) -> Orders:
        return Orders(
            self.seed,
            first,
            first + count,
            self.limits.max_states + 10 * len(self.system.transitions),
            _MOST_STEPS_UNBOUNDED if self.times[-1] == np.inf else 2**62,
            stop,
            padded(REPORT_SIZE, np.int64),
            np.zeros(count if self.until_first else 0),
            np.zeros((traced, 2)),
        )

    def _error(self, outcome: Outcome, stop: Ints) -> GtsError:
        """Run the faulty history again, this time with its trace."""
        if outcome.status == histories.TOO_LONG:
            return LimitError(
                f"a history fired {_MOST_STEPS_UNBOUNDED:,} events and '{self.watched[0].name}' "
                "did not occur; give --time, or use 'gts simulate --rare'"
            )
        number, steps, firing = map(int, outcome.orders.report[[HISTORY, STEPS, FIRING]])
        trace = self._run(number, 1, stop, min(steps, _LONGEST_TRACE)).orders.trace
        firings = [(time, int(transition)) for time, transition in trace.tolist()]
        if outcome.status == histories.ENDLESS:
            return endless(self.system, firings, outcome.orders.most_at_once + 1)
        names = [self.system.transitions[t].event.name for _, t in firings]
        whole = steps <= _LONGEST_TRACE
        error = explain(
            self.system,
            outcome.state,
            None if firing < 0 else firing,
            names + ["..."] * (not whole),
        )
        last = [(firings[-1][0] if firings else 0.0, firing)] * (firing >= 0)
        return with_trace(error, self.system, firings + last if whole else [])
