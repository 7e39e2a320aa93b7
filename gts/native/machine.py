"""Fires transitions on a `Program`, recomputing only what depends on what changed.

All but `new_work` are parts of kernels. Those that return a Boolean return False where the
reference semantics has an error; `errors.explain` then says which.
"""

from typing import NamedTuple

import numpy as np

from gts.native.assembly import NO_VALUE
from gts.native.jit import as_real, call_address, inline, unsigned
from gts.native.program import (
    ALWAYS,
    ARGUMENTS,
    CONDITION,
    END,
    END_FLOW,
    FIRST,
    FIRST_FLOW,
    GUARD,
    LOOPED,
    PARTIAL_CONDITION,
    PARTIAL_VALUE,
    TARGET,
    VALUE,
    WEIGHT,
    Ints,
    Tables,
)

# Entries of `Work.counts`.
STALE, TOUCHED = range(2)


class Work(NamedTuple):
    """One thread's memory. `touched[: counts[TOUCHED]]` are the transitions whose guard, delay or
    expectation may have changed; their user takes them with `next_touched`.
    """

    values: Ints
    stale: Ints
    """A heap of the stages to compute again."""
    is_stale: Ints
    touched: Ints
    is_touched: Ints
    counts: Ints
    saved: Ints
    """For each slot, room for its value before a loop is solved, or after an action."""


def new_work(tables: Tables) -> Work:
    stages, transitions = len(tables.stages), len(tables.transitions) + len(tables.watched)
    return Work(
        padded(tables.defaults.size, np.int64),
        padded(stages, np.uint32),
        padded(stages, np.uint8),
        padded(transitions, np.uint32),
        padded(transitions, np.uint8),
        padded(2, np.int64),
        padded(tables.defaults.size, np.int64),
    )


def padded(length: int, kind: type) -> Ints:
    """Zeros that share no cache line with another thread's."""
    return np.zeros(length + 256, kind)[128 : 128 + length]


@inline
def evaluate(tables: Tables, work: Work, function: int) -> int:
    row = unsigned(function)
    address, offset = tables.functions[row, 0], tables.functions[row, 1]
    if address <= 1:
        return int(work.values[unsigned(offset)] ^ address)
    return call_address(address, work.values, tables.operands, offset)


@inline
def guard(tables: Tables, work: Work, transition: int) -> int:
    """0, 1 or `NO_VALUE`."""
    return evaluate(tables, work, tables.transitions[transition, GUARD])


@inline
def _real(tables: Tables, work: Work, function: int) -> float:
    bits = evaluate(tables, work, function)
    return np.nan if bits == NO_VALUE else as_real(bits)


@inline
def argument(tables: Tables, work: Work, transition: int, index: int) -> float:
    """An argument of the delay, unchecked; NaN if it has no value."""
    return _real(tables, work, tables.transitions[transition, ARGUMENTS] + index)


@inline
def weight(tables: Tables, work: Work, transition: int) -> float:
    """The expectation, unchecked; NaN if it has no value."""
    return _real(tables, work, tables.transitions[transition, WEIGHT])


@inline
def touch(work: Work, transition: int) -> None:
    if not work.is_touched[transition]:
        work.is_touched[transition] = 1
        work.touched[unsigned(work.counts[TOUCHED])] = transition
        work.counts[TOUCHED] += 1


@inline
def next_touched(work: Work) -> int:
    work.counts[TOUCHED] -= 1
    transition: int = work.touched[unsigned(work.counts[TOUCHED])]
    work.is_touched[transition] = 0
    return transition


@inline
def reset(tables: Tables, work: Work) -> None:
    """Go to the initial state with every transition touched; `propagate` must follow."""
    for slot in range(len(work.values)):
        work.values[slot] = tables.defaults[slot]
        work.saved[slot] = NO_VALUE
    for stage in range(len(work.stale)):
        work.stale[stage], work.is_stale[stage] = stage, 1
    work.counts[STALE] = len(work.stale)
    for transition in range(len(work.touched)):
        touch(work, transition)


@inline
def write(tables: Tables, work: Work, slot: int, bits: int) -> None:
    """Set a state variable; `propagate` must follow the last."""
    if work.values[slot] != bits:
        work.values[slot] = bits
        _announce(tables, work, slot)


@inline
def act(tables: Tables, work: Work, transition: int) -> bool:
    """Run an action; `propagate` must follow. After an error, the state is as it was."""
    first, end = tables.transitions[transition, FIRST], tables.transitions[transition, END]
    if end == first + 1 and tables.assignments[unsigned(first), CONDITION] == ALWAYS:
        only = evaluate(tables, work, tables.assignments[unsigned(first), VALUE])
        if only != NO_VALUE:
            write(tables, work, unsigned(tables.assignments[unsigned(first), TARGET]), only)
        return only != NO_VALUE
    sound = True
    for row in range(unsigned(first), unsigned(end)):
        active = _condition(tables, work, tables.assignments[row, CONDITION])
        if active == 1:
            slot = unsigned(tables.assignments[row, TARGET])
            bits = evaluate(tables, work, tables.assignments[row, VALUE])
            sound &= bits != NO_VALUE and (work.saved[slot] == NO_VALUE or work.saved[slot] == bits)
            work.saved[slot] = bits
        sound &= active != NO_VALUE
    for row in range(unsigned(first), unsigned(end)):
        slot = unsigned(tables.assignments[row, TARGET])
        if sound and work.saved[slot] != NO_VALUE:
            write(tables, work, slot, work.saved[slot])
        work.saved[slot] = NO_VALUE
    return sound


@inline
def propagate(tables: Tables, work: Work) -> bool:
    """Bring the flows up to date. After an error, only `reset` makes the work usable again."""
    while work.counts[STALE]:
        stage = _first_stale(work)
        if tables.stages[stage, LOOPED]:
            sound = _solve_loop(tables, work, stage)
        else:
            sound = _solve_flow(tables, work, stage)
        if not sound:
            return False
    return True


@inline
def _condition(tables: Tables, work: Work, function: int) -> int:
    return 1 if function == ALWAYS else evaluate(tables, work, function)


@inline
def _solve_flow(tables: Tables, work: Work, stage: int) -> bool:
    slot = tables.stage_flows[unsigned(tables.stages[stage, FIRST_FLOW])]
    found = NO_VALUE
    for row in range(unsigned(tables.stages[stage, FIRST]), unsigned(tables.stages[stage, END])):
        active = _condition(tables, work, tables.assignments[row, CONDITION])
        if active:
            bits = evaluate(tables, work, tables.assignments[row, VALUE])
            if active == NO_VALUE or bits == NO_VALUE or (found != NO_VALUE and found != bits):
                return False
            found = bits
    write(tables, work, slot, tables.defaults[slot] if found == NO_VALUE else found)
    return True


@inline
def _solve_loop(tables: Tables, work: Work, stage: int) -> bool:
    flows = tables.stage_flows[tables.stages[stage, FIRST_FLOW] : tables.stages[stage, END_FLOW]]
    first, end = tables.stages[stage, FIRST], tables.stages[stage, END]
    for slot in flows:
        work.saved[slot], work.values[slot] = work.values[slot], NO_VALUE
    # Sweeping back and forth carries a value along a chain in either direction.
    backward, learnt = False, True
    while learnt:
        backward, learnt = not backward, False
        for i in range(end - first):
            row = tables.assignments[end - 1 - i if backward else first + i]
            unknown = work.values[row[TARGET]] == NO_VALUE
            if unknown and _condition(tables, work, row[PARTIAL_CONDITION]) == 1:
                work.values[row[TARGET]] = evaluate(tables, work, row[PARTIAL_VALUE])
                learnt |= work.values[row[TARGET]] != NO_VALUE
    for slot in flows:
        if work.values[slot] == NO_VALUE:
            work.values[slot] = tables.defaults[slot]
        if work.values[slot] != work.saved[slot]:
            _announce(tables, work, slot)
    for row in tables.assignments[first:end]:
        active = _condition(tables, work, row[CONDITION])
        if active == NO_VALUE:
            return False
        if active and evaluate(tables, work, row[VALUE]) != work.values[row[TARGET]]:
            return False
    return True


@inline
def _announce(tables: Tables, work: Work, slot: int) -> None:
    starts = tables.reader_starts
    at = unsigned(2 * slot)
    middle = starts[unsigned(at + 1)]
    for i in range(starts[at], middle):
        _mark_stale(work, tables.readers[i])
    for i in range(middle, starts[unsigned(at + 2)]):
        touch(work, tables.readers[i])


@inline
def _mark_stale(work: Work, stage: int) -> None:
    if work.is_stale[stage]:
        return
    work.is_stale[stage] = 1
    heap, at = work.stale, unsigned(work.counts[STALE])
    work.counts[STALE] += 1
    while at and heap[unsigned(at - 1) >> 1] > stage:
        heap[at] = heap[unsigned(at - 1) >> 1]
        at = unsigned((at - 1) >> 1)
    heap[at] = stage


@inline
def _first_stale(work: Work) -> int:
    work.counts[STALE] -= 1
    heap, size = work.stale, work.counts[STALE]
    first: int = heap[0]
    work.is_stale[first] = 0
    if not size:
        return first
    last, at = heap[unsigned(size)], 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and heap[child + 1] < heap[child]:
            child += 1
        if heap[child] >= last:
            break
        heap[at], at = heap[child], child
    heap[at] = last
    return first
