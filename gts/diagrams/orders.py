"""Candidate variable orders for one module. No single heuristic suits every model."""

from collections import Counter
from collections.abc import Callable, Iterator

from gts.diagrams.circuit import Circuit
from gts.diagrams.modules import Module

# The inputs under each gate are kept as a bit mask, unless that takes more bits than this.
_MOST_SUPPORT_BITS = 1 << 29
# Sorting a wider gate's operands again after each one would take quadratic time.
_MOST_SORTED_AGAIN = 32

_Operands = dict[int, list[int]]


def candidate_orders(circuit: Circuit, module: Module) -> Iterator[list[int]]:
    """Distinct orders of the module's inputs, from the top of the diagram down."""
    operands = {gate: [o >> 1 for o in circuit.nodes[gate].operands] for gate in module.gates}
    seen = []
    for order in _orders(operands, module):
        if order not in seen:
            seen.append(order)
            yield order


def _orders(operands: _Operands, module: Module) -> Iterator[list[int]]:
    root = module.gates[-1]
    leaves = dict.fromkeys(module.inputs, 1.0)
    for gate, nodes in operands.items():
        leaves[gate] = sum([leaves[node] for node in nodes])
    # Small operands first: a chain of gates is then built in linear time.
    yield list(_depth_first(root, operands, leaves.__getitem__))
    # As the gates were made, which follows the model's own structure, or a sweep of a network.
    made = dict.fromkeys(n for nodes in operands.values() for n in nodes if n not in operands)
    yield list(made)
    # The newest on top, so that each stage of a line shares the diagram of the stages before it.
    yield list(reversed(made))
    readers = Counter(node for nodes in operands.values() for node in nodes)
    if len(leaves) * len(module.inputs) <= _MOST_SUPPORT_BITS:
        supports = _supports(operands, module.inputs)
        yield list(_depth_first(root, operands, lambda node: -supports[node].bit_count()))
        yield _fewest_new_inputs_first(root, operands, supports, readers)
    # The most shared first.
    yield list(_depth_first(root, operands, lambda node: (-readers[node], -leaves[node])))


def _supports(operands: _Operands, inputs: list[int]) -> dict[int, int]:
    supports = {node: 1 << bit for bit, node in enumerate(inputs)}
    for gate, nodes in operands.items():
        supports[gate] = 0
        for node in nodes:
            supports[gate] |= supports[node]
    return supports


def _fewest_new_inputs_first(
    root: int, operands: _Operands, supports: dict[int, int], readers: Counter[int]
) -> list[int]:
    """Finishes the gates that the inputs placed so far have nearly settled."""
    order = []
    unplaced = supports[root]

    def new_inputs(node: int) -> tuple[int, int]:
        return (supports[node] & unplaced).bit_count(), -readers[node]

    for node in _depth_first(root, operands, new_inputs, key_changes=True):
        order.append(node)
        unplaced ^= supports[node]
    return order


def _depth_first(
    root: int,
    operands: _Operands,
    key: Callable[[int], float | tuple[float, ...]],
    key_changes: bool = False,
) -> Iterator[int]:
    """The inputs as a walk meets them that takes each gate's operands by rising `key`."""
    seen, path = set(), [[root]]
    while path:
        waiting = path[-1]
        if key_changes and 1 < len(waiting) <= _MOST_SORTED_AGAIN:
            waiting.sort(key=key, reverse=True)
        if not waiting:
            path.pop()
        elif (node := waiting.pop()) not in seen:
            seen.add(node)
            if node in operands:
                path.append(sorted(operands[node], key=key)[::-1])
            else:
                yield node
