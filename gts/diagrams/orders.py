"""Candidate variable orders for one module. No single heuristic suits every model."""

from collections.abc import Callable, Iterator

from gts.diagrams.circuit import Circuit
from gts.diagrams.modules import Module


def candidate_orders(circuit: Circuit, module: Module) -> Iterator[list[int]]:
    """Orders of the module's inputs, top of the diagram first; the most promising come first."""
    operands = {gate: [o >> 1 for o in circuit.nodes[gate].operands] for gate in module.gates}
    root = module.gates[-1]
    weight = dict.fromkeys(module.inputs, 1.0)
    for gate, nodes in operands.items():
        weight[gate] = sum([weight[node] for node in nodes])
    yield _depth_first(root, operands, weight.__getitem__)
    yield _depth_first(root, operands, lambda node: -weight[node])
    yield _depth_first(root, operands, lambda node: 0)


def _depth_first(
    root: int, operands: dict[int, list[int]], key: Callable[[int], float]
) -> list[int]:
    order, seen, pending = [], set(), [root]
    while pending:
        node = pending.pop()
        if node not in seen:
            seen.add(node)
            if node in operands:
                pending.extend(sorted(operands[node], key=key)[::-1])
            else:
                order.append(node)
    return order
