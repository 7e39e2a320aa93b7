"""The states of a system whose delays are all exponential or instant, found by machine code."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from gts.errors import LimitError
from gts.limits import Limits
from gts.markov import search
from gts.markov.clocks import too_many_states
from gts.markov.packing import PackedStates, first_widths, lay_out
from gts.markov.search import CULPRIT, EXPANDED, FOUND, HASHED, Store
from gts.native.errors import explain
from gts.native.machine import new_work
from gts.native.program import Ints, Program
from gts.system.expressions import BOOLEAN, Expr, Role, Variable
from gts.system.flat import Assignment, Event, System

# What the limit allows for each state. Wider or better connected states count as several.
_WORDS, _MOVES = 4, 10
_MOST_INDICES = 2**30


class StateGraph(NamedTuple):
    """State 0 is the initial one."""

    states: PackedStates
    origins: Ints
    fleeting: Ints
    absorbed: Ints
    moves: csr_array
    """Weights from the states that last no time, and rates from the others."""
    cut: LimitError | None
    """Why the search stopped early. The last state then stands for all that it did not expand."""

    def events_before(self, state: int) -> Iterator[Event]:
        while state:
            state, transition = self.origins[state]
            yield self.states.program.system.transitions[transition].event

    def path(self, state: int) -> list[str]:
        return [event.name for event in self.events_before(state)][::-1]


def explore(system: System, limits: Limits, absorbing: Expr | None = None) -> StateGraph:
    stop = -1
    if absorbing is not None:
        stop = len(system.states) + len(system.flows)
        goal = Variable("absorbing", BOOLEAN, Role.OBSERVER, False)
        assertion = (*system.assertion, Assignment(goal, absorbing))
        system = replace(system, flows=(*system.flows, goal), assertion=assertion)
    program, widths = Program(system), first_widths(system.states)
    while True:
        fields = lay_out(system.states, widths)
        status, store = _search(program, fields, stop, limits.max_chain_states)
        if status != search.NARROW:
            return _graph(PackedStates(program, fields, store.keys), store, status, limits)
        widths[system.states[store.counts[CULPRIT]].type] *= 2


def _search(program: Program, fields: Ints, stop: int, limit: int) -> tuple[int, Store]:
    words, room = int(fields[:, 0].max(initial=0)) + 1, len(program.system.transitions) + 1
    most_states = min(limit * _WORDS // max(words, _WORDS), _MOST_INDICES) + room
    most_moves = min(limit * _MOVES, _MOST_INDICES) + room
    work, store = new_work(program.tables), _new_store(words)
    while (status := search.search(program.tables, work, fields, store, stop)) == search.FULL:
        if store.counts[FOUND] + room > len(store.keys):
            if len(store.keys) >= most_states:
                break
            store = _with_states(store, min(2 * len(store.keys) + room, most_states))
        elif len(store.targets) >= most_moves:
            break
        else:
            size = min(2 * len(store.targets) + room, most_moves)
            targets, amounts = _grown(store.targets, size), _grown(store.amounts, size)
            store = store._replace(targets=targets, amounts=amounts)
    return status, store


def _new_store(words: int) -> Store:
    return Store(
        counts=np.array([1, 0, 0, 0], np.int64),
        table=np.zeros(2, np.int32),
        keys=np.zeros((1, words), np.int64),
        origins=np.zeros((1, 2), np.int32),
        fleeting=np.zeros(1, np.bool_),
        absorbed=np.zeros(1, np.bool_),
        starts=np.zeros(2, np.int32),
        targets=np.zeros(0, np.int32),
        amounts=np.zeros(0),
    )


def _with_states(store: Store, size: int) -> Store:
    store.counts[HASHED] = 0
    return store._replace(
        table=np.zeros(1 << (size + size // 2).bit_length(), np.int32),
        keys=_grown(store.keys, size),
        origins=_grown(store.origins, size),
        fleeting=_grown(store.fleeting, size),
        absorbed=_grown(store.absorbed, size),
        starts=_grown(store.starts, size + 1),
    )


def _grown(array: Ints, size: int) -> Ints:
    grown = np.zeros((size, *array.shape[1:]), array.dtype)
    grown[: len(array)] = array
    return grown


def _graph(states: PackedStates, store: Store, status: int, limits: Limits) -> StateGraph:
    system, expanded = states.program.system, int(store.counts[EXPANDED])
    size, end = expanded + (status != search.DONE), store.starts[expanded]
    starts = np.append(store.starts[:size], end)
    targets = np.minimum(store.targets[:end], size - 1)
    graph = StateGraph(
        states.only(np.arange(size)),
        store.origins[:size].copy(),
        store.fleeting[:size],
        store.absorbed[:size],
        csr_array((store.amounts[:end], targets, starts), shape=(size, size)),
        None,
    )
    if status == search.DONE:
        return graph
    if status == search.FULL:
        latest = list(islice(graph.events_before(expanded), 1000)) or list(system.events)
        return graph._replace(cut=too_many_states(limits, "max_chain_states", latest))
    firing = int(store.counts[CULPRIT]) if status == search.BAD_FIRING else None
    raise explain(system, states[expanded], firing, graph.path(expanded))
