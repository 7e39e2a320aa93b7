"""The kernel that runs random histories."""

import math
from typing import NamedTuple

from gts.montecarlo import clocks as timing
from gts.montecarlo import tallies
from gts.montecarlo.clocks import Clocks
from gts.montecarlo.draws import exponential, open_stream, uniform
from gts.montecarlo.tallies import Sums, Tally
from gts.native import machine
from gts.native.jit import inline, kernel, unsigned
from gts.native.machine import TOUCHED, Work
from gts.native.program import Ints, Tables

DONE, STOPPED, FAULTY, ENDLESS, TOO_LONG = range(5)
# Entries of `Orders.report`: the firings in all, and in the history that it names; the transition
# whose action failed, or -1.
EVENTS, HISTORY, STEPS, FIRING, REPORT_SIZE = range(5)


class Orders(NamedTuple):
    seed: int
    first: int
    end: int
    most_at_once: int
    most_steps: int
    stop: Ints
    """Another thread sets its one entry to end the work."""
    report: Ints
    first_times: Ints
    """If not empty, a history ends once the first observer holds, and notes the time here."""
    trace: Ints
    """Room for the time and the transition of the first firings of a history."""


class Start(NamedTuple):
    """The initial state, kept so that each history need not compute it."""

    values: Ints
    rates: Ints
    clocked: Ints
    """Their number, then the transitions that have a delay to draw."""


def new_start(work: Work, clocks: Clocks) -> Start:
    return Start(work.values.copy(), clocks.rates.copy(), clocks.heap.copy())


@inline
def prepare(tables: Tables, work: Work, clocks: Clocks, start: Start) -> bool:
    """Compute the initial state, and keep it in `start`. False for an error."""
    machine.reset(tables, work)
    timing.stop_all(clocks)
    open_stream(clocks.stream, 0, 0)
    if not machine.propagate(tables, work):
        return False
    while work.counts[TOUCHED]:
        touched = machine.next_touched(work)
        is_transition = touched < len(tables.transitions)
        if is_transition and not timing.refresh(tables, work, clocks, touched, 0.0):
            return False
    copy(work.values, start.values)
    copy(clocks.rates, start.rates)
    copy(clocks.heap, start.clocked)
    return True


@inline
def restart(work: Work, clocks: Clocks, start: Start) -> None:
    """Go back to the initial state. The delays are drawn when the touched are refreshed."""
    copy(start.values, work.values)
    copy(start.rates, clocks.rates)
    timing.stop_all(clocks)
    for i in range(start.clocked[0]):
        machine.touch(work, start.clocked[i + 1])


@inline
def copy(source: Ints, target: Ints) -> None:
    for i in range(len(source)):
        target[i] = source[i]


@kernel
def run_histories(
    tables: Tables,
    work: Work,
    clocks: Clocks,
    start: Start,
    tally: Tally,
    sums: Sums,
    orders: Orders,
) -> int:
    report = orders.report
    report[HISTORY], report[FIRING] = orders.first, -1
    if not prepare(tables, work, clocks, start):
        return FAULTY
    for observer in range(len(tally.origins)):
        tally.origins[observer] = tallies.reading(tables, work, tally, observer)
    for history in range(orders.first, orders.end):
        report[HISTORY], report[STEPS] = history, 0
        open_stream(clocks.stream, orders.seed, history)
        restart(work, clocks, start)
        tallies.begin(tally)
        status = _run(tables, work, clocks, tally, sums, orders)
        if status != DONE:
            return status
        report[EVENTS] += report[STEPS]
        tallies.record_firings(tally, sums)
        if len(orders.first_times):
            orders.first_times[history - orders.first] = tallies.first_time(tally, 0)
    return DONE


@inline
def _run(
    tables: Tables, work: Work, clocks: Clocks, tally: Tally, sums: Sums, orders: Orders
) -> int:
    now, moment, at_once = 0.0, 0, 0
    for step in range(orders.most_steps):
        if orders.stop[0]:
            return STOPPED
        if not _follow(tables, work, clocks, tally, now):
            return FAULTY
        due, by_chance = timing.earliest(clocks), math.inf
        if not timing.is_due(due, now):
            tallies.commit(tables, work, tally, now)
            if len(orders.first_times) and tallies.first_time(tally, 0) < math.inf:
                return DONE
            by_chance = now + exponential(clocks.stream) / clocks.rates[1]
            later = min(due, by_chance)
            while tally.times[moment] < later or later == math.inf:
                tallies.record(tally, sums, moment)
                moment += 1
                if moment == len(tally.times):
                    return DONE
            now, at_once = later, at_once if later == now else 0
        if by_chance < due:
            level = uniform(clocks.stream) * clocks.rates[1]
            transition = timing.pick_by_rate(clocks.rates, level)
        else:
            transition = timing.take_due(tables, work, clocks, now)
        if transition < 0 or not machine.act(tables, work, unsigned(transition)):
            orders.report[FIRING] = transition
            return FAULTY
        if step < len(orders.trace):
            orders.trace[step, 0], orders.trace[step, 1] = now, transition
        orders.report[STEPS] = step + 1
        tally.fired[tally.event_of[unsigned(transition)]] += 1
        at_once += 1
        if at_once > orders.most_at_once:
            return ENDLESS
        if not machine.propagate(tables, work):
            return FAULTY
    return TOO_LONG


@inline
def _follow(tables: Tables, work: Work, clocks: Clocks, tally: Tally, now: float) -> bool:
    """Pass what the last firing touched on to the clocks and to the observers."""
    while work.counts[TOUCHED]:
        touched = machine.next_touched(work)
        if touched >= len(tables.transitions):
            tallies.mark(tally, touched - len(tables.transitions))
        elif not timing.refresh(tables, work, clocks, touched, now):
            return False
    return True
