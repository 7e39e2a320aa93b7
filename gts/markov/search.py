"""The compiled loops that visit states: breadth-first search, and reading flows."""

from typing import NamedTuple

import numpy as np

from gts.markov.packing import MASK, SHIFT, WORD
from gts.native import machine
from gts.native.assembly import NO_VALUE
from gts.native.jit import inline, kernel
from gts.native.machine import Work
from gts.native.program import END, EXPONENTIAL, FIRST, LAW, TARGET, Ints, Tables

# Entries of `Store.counts`. The culprit is a transition that failed, or a slot that did not fit.
FOUND, EXPANDED, HASHED, CULPRIT = range(4)
DONE, FULL, NARROW, BAD_STATE, BAD_FIRING = range(5)


class Store(NamedTuple):
    """State `i` has the moves from `starts[i]` to `starts[i + 1]` of `targets` and `amounts`."""

    counts: Ints
    table: Ints
    """Open addressing: one more than the number of a state, or 0."""
    keys: Ints
    origins: Ints
    """The state from which each was first reached, and the transition."""
    fleeting: Ints
    """Whether a state lasts no time. If so its amounts are weights, and otherwise rates."""
    absorbed: Ints
    starts: Ints
    targets: Ints
    amounts: Ints


@kernel
def search(tables: Tables, work: Work, fields: Ints, store: Store, stop: int) -> int:
    """Expand states while there is room. None leaves a lasting state where slot `stop` is true."""
    counts, room = store.counts, len(tables.transitions) + 1
    for state in range(counts[HASHED], counts[FOUND]):
        store.table[_place(store, state)] = state + 1
    machine.reset(tables, work)
    while counts[EXPANDED] < counts[FOUND]:
        state = counts[EXPANDED]
        if counts[FOUND] + room > len(store.keys) or store.starts[state] + room > len(
            store.targets
        ):
            counts[HASHED] = counts[FOUND]
            return FULL
        for slot in range(len(fields)):
            machine.write(tables, work, slot, _unpacked(tables, fields, store, state, slot))
        if not machine.propagate(tables, work) or not _list_moves(tables, work, store, state, stop):
            return BAD_STATE
        for move in range(store.starts[state], store.starts[state + 1]):
            status = _follow(tables, work, fields, store, state, move)
            if status != DONE:
                return status
        counts[EXPANDED] += 1
    return DONE


@kernel
def read_slots(tables: Tables, work: Work, states: Ints, slots: Ints, found: Ints) -> int:
    """Fill a row of `found` for each state; return the first erroneous one, or -1."""
    machine.reset(tables, work)
    for row in range(len(states)):
        for slot in range(states.shape[1]):
            machine.write(tables, work, slot, states[row, slot])
        if not machine.propagate(tables, work):
            return row
        for column in range(len(slots)):
            found[row, column] = work.values[slots[column]]
    return -1


@inline
def _unpacked(tables: Tables, fields: Ints, store: Store, state: int, slot: int) -> int:
    code = store.keys[state, fields[slot, WORD]] >> fields[slot, SHIFT] & fields[slot, MASK]
    bits: int = code ^ tables.defaults[slot]
    return bits


@inline
def _list_moves(tables: Tables, work: Work, store: Store, state: int, stop: int) -> bool:
    """Note what can fire. Until a move is followed, its target is its transition."""
    first = end = store.starts[state]
    fleeting = False
    for transition in range(len(tables.transitions)):
        enabled = machine.guard(tables, work, transition)
        if enabled == NO_VALUE:
            return False
        instant = tables.transitions[transition, LAW] != EXPONENTIAL
        if enabled and instant and not fleeting:
            end, fleeting = first, True
        if enabled and instant == fleeting:
            store.targets[end] = transition
            end += 1
    store.fleeting[state] = fleeting
    store.absorbed[state] = not fleeting and stop >= 0 and work.values[stop] != 0
    if store.absorbed[state]:
        end = first
    kept = first
    for move in range(first, end):
        transition = store.targets[move]
        if fleeting:
            amount = machine.weight(tables, work, transition)
        else:
            amount = machine.argument(tables, work, transition, 0)
        if not amount >= 0:
            return False
        if amount > 0:
            store.targets[kept], store.amounts[kept] = transition, amount
            kept += 1
    if fleeting and kept == first:  # Weights that are all zero count alike.
        for move in range(first, end):
            store.amounts[move] = 1.0
        kept = end
    store.starts[state + 1] = kept
    return True


@inline
def _follow(tables: Tables, work: Work, fields: Ints, store: Store, state: int, move: int) -> int:
    """Pack the target in the first free row, and keep it if it is new. Its flows are not needed."""
    transition, new = store.targets[move], store.counts[FOUND]
    if not machine.act(tables, work, transition):
        store.counts[CULPRIT] = transition
        return BAD_FIRING
    for word in range(store.keys.shape[1]):
        store.keys[new, word] = store.keys[state, word]
    for row in range(tables.transitions[transition, FIRST], tables.transitions[transition, END]):
        slot = tables.assignments[row, TARGET]
        if (work.values[slot] ^ tables.defaults[slot]) & ~fields[slot, MASK]:
            store.counts[CULPRIT] = slot
            return NARROW
        old = _unpacked(tables, fields, store, state, slot)
        store.keys[new, fields[slot, WORD]] ^= (work.values[slot] ^ old) << fields[slot, SHIFT]
        work.values[slot] = old
    place = _place(store, new)
    if not store.table[place]:
        store.table[place] = store.counts[FOUND] = new + 1
        store.origins[new, 0], store.origins[new, 1] = state, transition
    store.targets[move] = store.table[place] - 1
    return DONE


@inline
def _place(store: Store, state: int) -> int:
    """Where the table has this state's key, or room for it."""
    keys, mixed = store.keys, np.uint64(0)
    for word in range(keys.shape[1]):
        mixed ^= np.uint64(keys[state, word])
        mixed = (mixed ^ mixed >> np.uint64(32)) * np.uint64(0x9E3779B97F4A7C15)
        mixed = (mixed ^ mixed >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9)
    last = len(store.table) - 1
    place = int(np.int64(mixed >> np.uint64(32))) & last
    while store.table[place]:
        other, word = store.table[place] - 1, 0
        while word < keys.shape[1] and keys[other, word] == keys[state, word]:
            word += 1
        if word == keys.shape[1]:
            break
        place = (place + 1) & last
    return place
