"""Which transition fires next, and when.

Exponential delays have no memory, so their rates are only summed, in a binary tree: one draw says
when any of them fires, and a second which. Every other delay has a clock in a heap.
"""

import math
from typing import NamedTuple

import numpy as np

from gts.montecarlo.draws import STREAM_SIZE, delay, uniform
from gts.native.assembly import NO_VALUE
from gts.native.jit import as_bits, as_real, inline
from gts.native.machine import Work, argument, guard, padded, touch, weight
from gts.native.program import (
    CONSTANT,
    DIRAC,
    EXPONENTIAL,
    LAW,
    MEMORY,
    TRIANGULAR,
    Ints,
    Tables,
)

# Times that differ by rounding alone are one instant.
SAME_INSTANT = 1 + 2.0**-50
# Sums of fixed delays are drawn back onto this grid, so that ten times 0.1 h is 1 h.
_TICKS_PER_HOUR = 1e9


class Clocks(NamedTuple):
    rates: Ints
    """The tree: the sum is at 1, and the rate of transition `t` at `len(rates) // 2 + t`."""
    heap: Ints
    """Its size, then the transitions with a clock, the earliest first."""
    place: Ints
    """For each transition, where it is in the heap, or 0."""
    due: Ints
    left: Ints
    """For a disabled transition with memory, what remains of its delay; otherwise -1."""
    tied: Ints
    stream: Ints


def new_clocks(tables: Tables) -> Clocks:
    count = len(tables.transitions)
    return Clocks(
        padded(2 << max(count - 1, 0).bit_length(), np.float64),
        padded(count + 1, np.int64),
        padded(count, np.int64),
        padded(count, np.float64),
        padded(count, np.float64),
        padded(count, np.int64),
        padded(STREAM_SIZE, np.uint64),
    )


@inline
def stop_all(clocks: Clocks) -> None:
    """Forget every clock in the heap, and every remembered delay."""
    clocks.heap[0] = 0
    for transition in range(len(clocks.place)):
        clocks.place[transition], clocks.left[transition] = 0, -1.0


@inline
def earliest(clocks: Clocks) -> float:
    return float(clocks.due[clocks.heap[1]]) if clocks.heap[0] else math.inf


@inline
def is_due(time: float, now: float) -> bool:
    return time <= now * SAME_INSTANT


@inline
def refresh(tables: Tables, work: Work, clocks: Clocks, transition: int, now: float) -> bool:
    """Start, stop or adjust the clock of a touched transition. False for an error."""
    enabled = guard(tables, work, transition)
    if enabled == NO_VALUE:
        return False
    if tables.transitions[transition, LAW] == EXPONENTIAL:
        # Computed either way: a branch on the guard would be mispredicted half the time.
        rate = as_real(as_bits(argument(tables, work, transition, 0)) & -enabled)
        _set_rate(clocks.rates, transition, rate)
        return rate >= 0
    if enabled and not clocks.place[transition]:
        return _start(tables, work, clocks, transition, now)
    if not enabled and clocks.place[transition]:
        if tables.transitions[transition, MEMORY]:
            clocks.left[transition] = max(clocks.due[transition] - now, 0.0)
        remove(clocks, transition)
    return True


@inline
def pick_by_rate(rates: Ints, level: float) -> int:
    """The transition at `level`, between 0 and the sum, when the rates are laid end to end."""
    node, leaves, rest = np.uint64(1), np.uint64(len(rates) // 2), level
    # Two levels at a time, which halves the chain of loads that wait for each other.
    while node + node < leaves:
        half, node = rates[node + node], node << np.uint64(2)
        first, third = rates[node], half + rates[node + np.uint64(2)]
        # Numbers that are not negative compare as their bits do, and integers need no branches.
        at, a, b, c = as_bits(rest), as_bits(first), as_bits(half), as_bits(third)
        node += np.uint64((at >= a) + (at >= b) + (at >= c))
        rest -= as_real(max(a & -int(at >= a), b & -int(at >= b), c & -int(at >= c)))
    if node < leaves:
        node += node + np.uint64(rest >= rates[node + node])
    return int(np.int64(node - leaves)) if rates[node] > 0 else _pick_with_care(rates, level)


@inline
def _pick_with_care(rates: Ints, level: float) -> int:
    """Rounding can lead into a branch with no rate; this never enters one."""
    node, leaves = np.uint64(1), np.uint64(len(rates) // 2)
    while node < leaves:
        node += node
        first = rates[node]
        beyond = (level >= first) & (rates[node + np.uint64(1)] > 0)
        level -= first * beyond
        node += np.uint64(beyond)
    return int(np.int64(node - leaves))


@inline
def take_due(tables: Tables, work: Work, clocks: Clocks, now: float) -> int:
    """Choose among the clocks that are due, by expectation, and use it up. -1 for an error."""
    tied, count, seen, total = clocks.tied, 1, 0, 0.0
    tied[0] = 1
    chosen: int = clocks.heap[1]
    while seen < count:
        at = tied[seen]
        seen += 1
        share = weight(tables, work, clocks.heap[at])
        if not share >= 0:
            return -1
        total += share
        # Each takes over with its share of the weight so far; evenly, while all weigh nothing.
        if seen > 1 and uniform(clocks.stream) < (share / total if total else 1 / seen):
            chosen = clocks.heap[at]
        for child in range(2 * at, min(2 * at + 1, clocks.heap[0]) + 1):
            if is_due(clocks.due[clocks.heap[child]], now):
                tied[count] = child
                count += 1
    remove(clocks, chosen)
    touch(work, chosen)
    return chosen


@inline
def _set_rate(rates: Ints, transition: int, rate: float) -> None:
    node = np.uint64(len(rates) // 2 + transition)
    if rates[node] == rate:
        return
    # Sums are made anew from their halves, so that no error builds up.
    rates[node] = rate
    while node > np.uint64(1):
        rate += rates[node ^ np.uint64(1)]
        node >>= np.uint64(1)
        rates[node] = rate


@inline
def _start(tables: Tables, work: Work, clocks: Clocks, transition: int, now: float) -> bool:
    law, wait = tables.transitions[transition, LAW], clocks.left[transition]
    if wait < 0:
        a = argument(tables, work, transition, 0)
        b = argument(tables, work, transition, 1) if law > CONSTANT else 0.0
        c = argument(tables, work, transition, 2) if law == TRIANGULAR else 0.0
        wait = delay(clocks.stream, law, a, b, c)
    due = now + wait
    if law == DIRAC and wait > 0:
        tidy = np.rint(due * _TICKS_PER_HOUR) / _TICKS_PER_HOUR
        if is_due(tidy, due) and is_due(due, tidy):
            due = tidy
    clocks.due[transition], clocks.left[transition] = due, -1.0
    clocks.heap[0] += 1
    _settle(clocks, transition, clocks.heap[0])
    return bool(wait >= 0)


@inline
def remove(clocks: Clocks, transition: int) -> None:
    at, last = clocks.place[transition], clocks.heap[clocks.heap[0]]
    clocks.heap[0] -= 1
    clocks.place[transition] = 0
    if last != transition:
        _settle(clocks, last, at)


@inline
def _settle(clocks: Clocks, transition: int, at: int) -> None:
    """Put a transition into the hole at `at`, or as far up or down from it as it belongs."""
    heap, due = clocks.heap, clocks.due
    while True:
        other = at // 2
        if at == 1 or due[heap[other]] <= due[transition]:
            other = 2 * at
            if other < heap[0] and due[heap[other + 1]] < due[heap[other]]:
                other += 1
            if other > heap[0] or due[heap[other]] >= due[transition]:
                break
        heap[at] = heap[other]
        clocks.place[heap[at]] = at
        at = other
    heap[at], clocks.place[transition] = transition, at
