"""Translates a module, under one variable order, into the program that builds its BDD."""

from bisect import bisect_right
from typing import NamedTuple

from gts.diagrams.circuit import FALSE, TRUE, Circuit, Kind
from gts.diagrams.encoding import Encoding
from gts.diagrams.kernel import AND
from gts.diagrams.modules import Module
from gts.diagrams.table import Program


class Variable(NamedTuple):
    """One of a part's variables."""

    encoding: Encoding
    position: int


class Inputs(NamedTuple):
    """What the inputs of modules stand for."""

    encodings: dict[int, Encoding]
    """By part."""
    edges: dict[int, int]
    """The diagram of each module solved so far, by its root node."""


class Translation:
    """`variables` has, for each level, a part's variable or the unnegated edge of a module."""

    def __init__(self, circuit: Circuit, module: Module, inputs: Inputs, order: list[int]) -> None:
        self.program = Program()
        self.variables: list[Variable | int] = []
        self._circuit = circuit
        self._inputs = inputs
        self._operands: dict[int, int] = {}
        self._spans: dict[int, tuple[int, int]] = {}
        self._part_levels: dict[int, int] = {}
        self._gate_ends = [0]
        for node in order:
            self._operands[node] = (
                self._submodule(node) if node in inputs.edges else self._test(node)
            )
        for node in module.gates:
            self._operands[node] = self._gate(node)
            self._gate_ends.append(len(self.program))
        self.result = self._operands[module.root]

    def operand(self, literal: int) -> int:
        return self._operands[literal >> 1] ^ (literal & 1)

    def progress(self, instructions: int) -> float:
        """How far the first `instructions` get, in gates, which is comparable between orders."""
        gates = bisect_right(self._gate_ends, instructions)
        return gates + (instructions - self._gate_ends[gates - 1]) / len(self.program)

    def _submodule(self, node: int) -> int:
        edge = self._inputs.edges[node]
        level = len(self.variables)
        self._spans[node] = level, level
        # Like a part's, the variable is false by default.
        self.variables.append(edge & ~1)
        return self.program.emit(level, FALSE, TRUE) ^ (edge & 1)

    def _test(self, node: int) -> int:
        test = self._circuit.nodes[node]
        encoding = self._inputs.encodings[test.part]
        if test.part not in self._part_levels:
            self._part_levels[test.part] = len(self.variables)
            self.variables += [Variable(encoding, i) for i in range(len(encoding.classes))]
        level = self._part_levels[test.part]
        self._spans[node] = level, level
        result = FALSE
        for position in reversed(range(len(encoding.classes))):
            holds = TRUE if encoding.classes[position] & test.states else FALSE
            if holds != result:
                result = self.program.emit(level + position, result, holds)
        return result

    def _gate(self, node: int) -> int:
        gate = self._circuit.nodes[node]
        # From the deepest operand up, each one goes on top of the result without copying it.
        literals = sorted(gate.operands, key=lambda o: sum(self._spans[o >> 1]), reverse=True)
        tops, bottoms = zip(*[self._spans[literal >> 1] for literal in literals], strict=True)
        self._spans[node] = min(tops), max(bottoms)
        operands = [self.operand(literal) for literal in literals]
        if gate.kind is Kind.AT_LEAST:
            return self._at_least(gate.minimum, operands)
        result = operands[0]
        for operand in operands[1:]:
            result = self.program.emit(AND, result, operand)
        return result

    def _at_least(self, minimum: int, operands: list[int]) -> int:
        emit = self.program.emit
        reached = [TRUE] + [FALSE] * minimum
        for seen, operand in enumerate(operands, 1):
            # Lower counts could no longer grow to the minimum.
            lowest = max(1, minimum - (len(operands) - seen))
            for count in range(min(seen, minimum), lowest - 1, -1):
                with_operand = emit(AND, operand, reached[count - 1])
                reached[count] = emit(AND, with_operand ^ 1, reached[count] ^ 1) ^ 1
        return reached[minimum]
