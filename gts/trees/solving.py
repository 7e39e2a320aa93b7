"""What a finished tree gives, to hold it against the model that it came from."""

from collections.abc import Mapping

from gts.diagrams.circuit import Circuit
from gts.diagrams.solve import solve
from gts.formats.openpsa.terms import up_and_down
from gts.limits import Limits
from gts.trees.nodes import BasicEvent, Gate, HouseEvent, Node, bottom_up


def are_equivalent(one: Gate, other: Gate, limits: Limits) -> bool:
    circuit, (a, b), _ = _circuit(one, other)
    differ = circuit.any_of([circuit.all_of([a, b ^ 1]), circuit.all_of([a ^ 1, b])])
    return solve(circuit, differ, limits).witness() is None


def cut_sets_by_order(top: Gate, max_order: int | None, limits: Limits) -> Mapping[int, int]:
    circuit, (root,), _ = _circuit(top)
    family = solve(circuit, root, limits).minimal_sets(lambda _, s: [0 if s & 1 else 1], max_order)
    return family.by_order


def probability(top: Gate, time: float, limits: Limits) -> float | None:
    """`None` if an event has no probability."""
    circuit, (root,), events = _circuit(top)
    weights = []
    for event in events:
        if event.chance.formula is None:
            return None
        weights.append(up_and_down(event.chance.formula, event.name, time))
    return solve(circuit, root, limits).probability(weights)


def _circuit(*tops: Gate) -> tuple[Circuit, list[int], list[BasicEvent]]:
    nodes = dict.fromkeys(node for top in tops for node in bottom_up(top))
    events = [node for node in nodes if isinstance(node, BasicEvent)]
    circuit = Circuit([2] * len(events))
    literals: dict[Node, int] = {e: circuit.test(part, 0b10) for part, e in enumerate(events)}
    for node in nodes:
        if isinstance(node, HouseEvent):
            literals[node] = int(node.value)
        elif isinstance(node, Gate):
            operands = [literals[operand] for operand in node.inputs]
            minimum = len(operands) if node.kind == "and" else node.minimum or 1
            literals[node] = circuit.at_least(minimum, operands) ^ (node.kind == "not")
    return circuit, [literals[top] for top in tops], events
