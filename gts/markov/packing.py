"""States as rows of a few 64-bit words."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import overload

import numpy as np

from gts.native.program import Ints, Program
from gts.system.expressions import BOOLEAN, REAL, Type, Value, Variable
from gts.system.semantics import State

# Columns of the table of fields. A field holds its variable's bits XOR those of its initial value.
WORD, SHIFT, MASK = range(3)
CHUNK = 4096
"""How many states are unpacked at once."""


def first_widths(variables: Sequence[Variable]) -> dict[Type, int]:
    """Bits for each type. Exploration doubles those that prove too few."""
    known = {BOOLEAN: 1, REAL: 64}
    return {v.type: known.get(v.type, 2 if v.type.symbolic else 8) for v in variables}


def lay_out(variables: Sequence[Variable], widths: Mapping[Type, int]) -> Ints:
    fields = np.zeros((len(variables), 3), np.int64)
    word = used = 0
    for slot, variable in enumerate(variables):
        width = widths[variable.type]
        if used + width > 64:
            word, used = word + 1, 0
        fields[slot] = word, used, -1 if width == 64 else (1 << width) - 1
        used += width
    return fields


def mapped(column: Ints, convert: Callable[[int], object], kind: type) -> Ints:
    """The column converted, with one call for each distinct entry."""
    distinct, positions = np.unique(column, return_inverse=True)
    converted: Ints = np.array([convert(bits) for bits in distinct.tolist()], kind)
    return converted[positions]


def decoded(program: Program, variable: Variable, column: Ints) -> list[Value]:
    return list(mapped(column, lambda bits: program.value(variable, bits), object))


class PackedStates(Sequence[State]):
    """Makes tuples only of the states that are asked for."""

    def __init__(self, program: Program, fields: Ints, keys: Ints) -> None:
        self.program, self.fields, self.keys = program, fields, keys

    def __len__(self) -> int:
        return len(self.keys)

    @overload
    def __getitem__(self, index: int) -> State: ...
    @overload
    def __getitem__(self, index: slice) -> "PackedStates": ...
    def __getitem__(self, index: int | slice) -> "State | PackedStates":
        if isinstance(index, slice):
            return self.only(index)
        return self.program.state(self.only(np.array([index])).bits()[0].tolist())

    def __iter__(self) -> Iterator[State]:
        program = self.program
        for first in range(0, len(self), CHUNK):
            columns = zip(program.system.states, self[first : first + CHUNK].bits().T, strict=True)
            yield from zip(*(decoded(program, *column) for column in columns), strict=True)

    def only(self, rows: Ints | slice) -> "PackedStates":
        return PackedStates(self.program, self.fields, self.keys[rows])

    def bits(self) -> Ints:
        """A row of slots for each state."""
        words, shifts, masks = self.fields.T
        initial = self.program.tables.defaults[: len(words)]
        return np.ascontiguousarray((self.keys[:, words] >> shifts & masks) ^ initial)
