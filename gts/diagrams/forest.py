"""The BDDs of all the modules of a condition, in one array that a single pass can evaluate."""

import math
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, cast

from gts.diagrams import kernel
from gts.diagrams.circuit import FALSE, TRUE, Circuit, Kind
from gts.diagrams.encoding import Encoding
from gts.diagrams.kernel import Floats
from gts.diagrams.modules import Module, split
from gts.diagrams.orders import candidate_orders
from gts.diagrams.race import race, too_many_nodes
from gts.diagrams.runner import Runner, floats
from gts.diagrams.simplify import simplify
from gts.diagrams.table import Table
from gts.diagrams.translate import Inputs, Translation, Variable
from gts.limits import Limits


class Plan(NamedTuple):
    """A circuit, rewritten and split into modules."""

    circuit: Circuit
    root: int
    modules: list[Module]
    encodings: dict[int, Encoding]

    @classmethod
    def of(cls, circuit: Circuit, root: int) -> "Plan":
        circuit, root, modules = split(*simplify(circuit, root))
        if circuit.nodes[root >> 1].kind is Kind.TEST:
            modules = [Module([], [root >> 1])]
        return cls(circuit, root, modules, encodings_of(circuit, modules))


class Tree(NamedTuple):
    """Where the diagram of one module lies in a forest."""

    edge: int
    nodes: range
    variables: range


class Forest:
    """A module comes before those that read it, where it is a variable.

    `sources[v]` is the edge of that module. A part's variable has a *slot* instead: a number like
    an edge's, past those of the nodes, under which a pass finds the variable's value.
    """

    def __init__(self, plan: Plan, limits: Limits) -> None:
        circuit, root, modules, self.encodings = plan
        self.limits = limits
        self.runner = Runner(len(circuit.nodes))
        self.nodes = array("i", [0, FALSE, FALSE])
        self.variables: list[Variable | int] = []
        self.trees: list[Tree] = []
        inputs = Inputs(self.encodings, {0: FALSE})
        for module in modules:
            nodes, variables = self.size, len(self.variables)
            edge = inputs.edges[module.root] = self._add(circuit, module, inputs)
            self.trees.append(
                Tree(edge, range(nodes, self.size), range(variables, len(self.variables)))
            )
            if self.size - 1 > limits.max_nodes:
                raise too_many_nodes(limits)
        self.root = inputs.edges[root >> 1] ^ (root & 1)
        first_slot = 2 * self.size
        self.sources = array(
            "i",
            [v if isinstance(v, int) else first_slot + 2 * i for i, v in enumerate(self.variables)],
        )
        self.slots = first_slot + 2 * len(self.variables)

    @property
    def size(self) -> int:
        return len(self.nodes) // 3

    def part_variables(self) -> Iterator[tuple[int, Variable]]:
        return ((i, v) for i, v in enumerate(self.variables) if not isinstance(v, int))

    def probability(self, weights: Sequence[Sequence[float]]) -> float:
        values = self.weighed(weights)
        self.runner.call(kernel.sum_paths, self.nodes, self.sources, values)
        return values[self.root]

    def weighed(self, weights: Sequence[Sequence[float]]) -> Floats:
        """A value for each edge and slot, of which the constants and the slots are filled in."""
        values = floats(self.slots)
        values[TRUE] = 1.0
        for index, (encoding, position) in self.part_variables():
            if position == 0:
                slot = self.sources[index]
                for values[slot], values[slot + 1] in encoding.chances(weights[encoding.part]):
                    slot += 2
        return values

    def costs(self, cost: Callable[[int], float]) -> Floats:
        """The least cost of making each edge true, from that of making each variable true."""
        costs = floats(self.slots)
        costs[FALSE] = math.inf
        for index, _ in self.part_variables():
            costs[self.sources[index]] = cost(index)
        self.runner.call(kernel.cheapest_paths, self.nodes, self.sources, costs)
        return costs

    def _add(self, circuit: Circuit, module: Module, inputs: Inputs) -> int:
        if len(module.gates) == 1 and circuit.nodes[module.gates[0]].kind is Kind.AND:
            literals = circuit.nodes[module.gates[0]].operands
            parts = [circuit.nodes[node].part for node in module.inputs if node not in inputs.edges]
            if all(len(self.encodings[part].classes) == 1 for part in parts):
                return self._add_conjunction(circuit, literals, inputs)
        # The program of a vote is as long as its diagram, so refuse before writing it.
        for gate in map(circuit.nodes.__getitem__, module.gates):
            if gate.minimum * (len(gate.operands) - gate.minimum + 1) > self.limits.max_nodes:
                raise too_many_nodes(self.limits)
        winner = race(translations(circuit, module, inputs), self._table, self.limits)
        translation, table = winner.translation, winner.table
        nodes, [edge] = table.extract([translation.result], self.size, len(self.variables))
        self.nodes.frombytes(cast(memoryview, nodes).cast("B"))
        self.variables += translation.variables
        return edge

    def _table(self, translation: Translation) -> Table:
        code, levels = translation.program.code, len(translation.variables)
        return Table(self.runner, kernel.run_bdd, code, levels, self.limits.max_nodes)

    def _add_conjunction(self, circuit: Circuit, literals: tuple[int, ...], inputs: Inputs) -> int:
        """Most modules are one gate over independent inputs, whose diagram is simply a chain."""
        variables: list[Variable | int] = []
        edge = TRUE
        for level, literal in reversed(list(enumerate(literals, len(self.variables)))):
            if literal >> 1 in inputs.edges:
                source = inputs.edges[literal >> 1] ^ (literal & 1)
                variables.append(source & ~1)
            else:
                source = literal
                variables.append(Variable(self.encodings[circuit.nodes[literal >> 1].part], 0))
            low, high = (edge, FALSE) if source & 1 else (FALSE, edge)
            edge = 2 * self.size + (low & 1)
            self.nodes.extend((level, low & ~1, high ^ (low & 1)))
        self.variables += reversed(variables)
        return edge


def translations(circuit: Circuit, module: Module, inputs: Inputs) -> Iterator[Translation]:
    orders = candidate_orders(circuit, module) if module.gates else [module.inputs]
    return (Translation(circuit, module, inputs, order) for order in orders)


def encodings_of(circuit: Circuit, modules: list[Module]) -> dict[int, Encoding]:
    tests = defaultdict(list)
    for module in modules:
        for node in map(circuit.nodes.__getitem__, module.inputs):
            if node.kind is Kind.TEST:
                tests[node.part].append(node.states)
    return {part: Encoding(part, circuit.sizes[part], tests[part]) for part in sorted(tests)}
