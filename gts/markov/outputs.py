"""The values that some variables take in each state of a large chain."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from gts.markov.chain import Chain, mask_from
from gts.markov.packing import CHUNK, decoded, mapped
from gts.markov.search import read_slots
from gts.markov.sparse import sources
from gts.native.errors import explain
from gts.native.machine import new_work
from gts.native.program import Ints, Program
from gts.system.expressions import Role, Value, Variable
from gts.system.flat import System
from gts.system.semantics import State


class Outputs:
    """`system` has the state variables of the chain, and any flows that follow from them."""

    def __init__(self, chain: Chain, system: System, variables: Sequence[Variable]) -> None:
        self.variables, self._chain, self._program = variables, chain, Program(system)
        self.stand_ins = [
            v if v.role is Role.STATE else replace(v, role=Role.STATE) for v in variables
        ]
        """For each, a state variable that can take its place where its definition is cut away."""
        self._bits = np.empty((len(chain.states), len(variables)), np.int64)
        slots = np.array([self._program.slots[variable] for variable in variables], np.int64)
        tables = self._program.tables
        work = new_work(tables)
        for first in range(0, len(chain.states), CHUNK):
            rows = slice(first, first + CHUNK)
            bad = read_slots(tables, work, self._slots(rows), slots, self._bits[rows])
            if bad >= 0:
                raise explain(system, chain.states[first + bad], None, chain.path(first + bad))

    def column(self, variable: Variable) -> Ints:
        return self._bits[:, self.variables.index(variable)]

    def masks(self) -> Iterator[tuple[Variable, dict[Value, int]]]:
        """Each stand-in, with the states in which it has each value."""
        for variable, column in zip(self.stand_ins, self._bits.T, strict=True):
            found = {bits: mask_from(column == bits) for bits in np.unique(column).tolist()}
            yield variable, {self._program.value(variable, b): mask for b, mask in found.items()}

    def steps(self) -> list[tuple[State, State]]:
        """The distinct values before and after a move, or no move; those of state 0 come first."""
        classes = np.zeros(len(self._bits), np.int64)
        for column in self._bits.T:
            ranks = np.unique(column, return_inverse=True)[1]
            classes = np.unique(classes * len(classes) + ranks, return_inverse=True)[1]
        examples = self._bits[np.unique(classes, return_index=True)[1]]
        columns = map(partial(decoded, self._program), self.variables, examples.T)
        rows, rates = list(zip(*columns, strict=True)) or [()], self._chain.rates
        pairs = np.unique(classes[sources(rates)] * len(rows) + classes[rates.indices])
        moves = [(rows[pair // len(rows)], rows[pair % len(rows)]) for pair in pairs.tolist()]
        return list(dict.fromkeys([(row, row) for row in (rows[classes[0]], *rows)] + moves))

    def _slots(self, rows: slice) -> Ints:
        states = self._chain.states[rows]
        bits = states.bits()
        for slot, variable in enumerate(self._program.system.states):
            if variable.type.symbolic:
                bits[:, slot] = mapped(bits[:, slot], partial(self._symbol, variable), np.int64)
        return bits

    def _symbol(self, variable: Variable, bits: int) -> int:
        """Each program numbers the symbols in its own way."""
        return self._program.bits(self._chain.states.program.value(variable, bits))
