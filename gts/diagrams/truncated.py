"""BDDs that are right only where few items are at work, which is enough for the small sets.

Making a variable true *costs* the fewest items that can do it. A diagram truncated to a *budget*
agrees with its function wherever the true variables cost no more than that. It has a node only
where the variable makes a difference within the budget, so it is canonical.
"""

from array import array

from gts.diagrams import kernel
from gts.diagrams.circuit import Circuit
from gts.diagrams.forest import Forest, Plan
from gts.diagrams.kernel import Ints
from gts.diagrams.minimal import Routes
from gts.diagrams.modules import Module
from gts.diagrams.runner import Runner, ints
from gts.diagrams.table import Table
from gts.diagrams.translate import Inputs, Translation, Variable
from gts.limits import Limits

# A whole diagram of this size costs little beside reading the circuit.
_FEW_NODES = 100_000
_NODES_PER_GATE = 20


def small_limits(circuit: Circuit, limits: Limits) -> Limits:
    few = _FEW_NODES + _NODES_PER_GATE * len(circuit.nodes)
    return limits.at_most(max_nodes=few)


class TruncatedForest(Forest):
    """Its minimal sets of up to `max_order` items are those of the plan's root."""

    def __init__(self, plan: Plan, limits: Limits, routes: Routes, max_order: int) -> None:
        self._routes, self._max_order = routes, max_order
        self._module_costs = {0: max_order + 1}
        super().__init__(plan, limits)

    def _add(self, circuit: Circuit, module: Module, inputs: Inputs) -> int:
        first_node, first_variable = self.size, len(self.variables)
        edge = super()._add(circuit, module, inputs)
        costs = [self._cost(variable) for variable in self.variables[first_variable:]]
        # Only an unnegated edge is false by default, and so has a cost.
        least = {0: self._max_order + 1}
        for node in range(first_node, self.size):
            variable, low, high = self.nodes[3 * node : 3 * node + 3]
            least[2 * node] = min(least[low], costs[variable - first_variable] + least.get(high, 0))
        self._module_costs[edge & ~1] = least[edge & ~1]
        return edge

    def _cost(self, variable: Variable | int) -> int:
        if isinstance(variable, int):
            return self._module_costs[variable]
        encoding, position = variable
        routes = self._routes(encoding.part, encoding.classes[position])
        return min(map(int.bit_count, routes), default=self._max_order + 1)

    def _table(self, translation: Translation) -> Table:
        costs = [self._cost(variable) for variable in translation.variables]
        budget = min(self._max_order, sum(cost for cost in costs if cost <= self._max_order))
        capped = array("i", [*(min(cost, budget + 1) for cost in costs), budget])
        return _TruncatedTable(self.runner, translation.program.code, capped, self.limits.max_nodes)


class _TruncatedTable(Table):
    def __init__(self, runner: Runner, code: Ints, costs: Ints, max_nodes: int) -> None:
        self._costs = costs
        self._cuts = ints(2)
        super().__init__(runner, kernel.run_truncated, code, len(costs), max_nodes)

    def _overdraft(self) -> int:
        return self._costs[-1]

    def _memory(self) -> tuple[object, ...]:
        return *super()._memory(), self._cuts, self._costs

    def _allocate(self, capacity: int) -> None:
        super()._allocate(capacity)
        used, cuts = 2 * (self.size + 1), ints(2 * (capacity + self._spare))
        cuts[:used] = self._cuts[:used]
        self._cuts = cuts
