"""From the circuit of a condition to named gates, with all negations at the leaves."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from gts.diagrams.circuit import FALSE, TRUE, Circuit, Kind
from gts.diagrams.encoding import bits
from gts.graphs import reachable
from gts.trees.groups import Group, Term
from gts.trees.naming import Label, Wording
from gts.trees.nodes import BasicEvent, Connective, Gate, HouseEvent, Node, bottom_up

Condition = Node | bool

# Merging copies inputs, which along a chain would take quadratic time.
_MOST_MERGED = 50


def signed_cone(circuit: Circuit, root: int) -> list[int]:
    """The literals below the root once negations are pushed down, operands first."""
    return sorted(reachable([root], lambda literal: _operands(circuit, literal)))


def states_of(circuit: Circuit, literal: int) -> int:
    """The mask of the states in which a test, or its negation, holds."""
    node = circuit.nodes[literal >> 1]
    return node.states ^ ((1 << circuit.sizes[node.part]) - 1 if literal & 1 else 0)


def _operands(circuit: Circuit, literal: int) -> list[int]:
    return [operand ^ (literal & 1) for operand in circuit.nodes[literal >> 1].operands]


class Structure:
    """`assumed`, if given, replaces each negated event of a group that has several."""

    def __init__(
        self,
        circuit: Circuit,
        groups: Mapping[int, Group],
        wording: Wording,
        assumed: bool | None = None,
    ) -> None:
        self._circuit, self._groups, self._wording = circuit, groups, wording
        self._assumed = assumed
        self._negations: dict[BasicEvent, Gate] = {}
        self._shared: set[Condition] = set()
        self.negates_within_groups = False

    def build(self, root: int, label: Label) -> Gate:
        circuit = self._circuit
        cone = signed_cone(circuit, root)
        uses = Counter(operand for literal in cone for operand in _operands(circuit, literal))
        built: dict[int, Condition] = {FALSE: False, TRUE: True}
        for literal in cone:
            node = circuit.nodes[literal >> 1]
            if node.kind is Kind.TEST:
                group = self._groups[node.part]
                terms = group.terms(states_of(circuit, literal))
                found = self._vote(1, [self._term(group, term) for term in terms])
            elif node.operands:
                minimum = len(node.operands) - node.minimum + 1 if literal & 1 else node.minimum
                found = self._vote(minimum, [built[o] for o in _operands(circuit, literal)])
            else:
                continue
            built[literal] = _labelled(found, self._wording.literal(literal))
            if uses[literal] > 1 and node.operands:
                self._shared.add(built[literal])
        return finished(built[root], label)

    def _term(self, group: Group, term: Term) -> Condition:
        needed: list[Condition] = [group.event(bit) for bit in bits(term.route)]
        for events in term.unless:
            needed.append(self._vote(1, [self._absent(group, bit) for bit in bits(events)]))
        return self._vote(len(needed), needed)

    def _absent(self, group: Group, bit: int) -> Condition:
        if len(group.routes.states) > 2:
            self.negates_within_groups = True
            if self._assumed is not None:
                return self._assumed
        event = group.event(bit)
        if event not in self._negations:
            self._negations[event] = Gate("not", (event,), name=f"not {event.name}")
        return self._negations[event]

    def _vote(self, minimum: int, conditions: list[Condition]) -> Condition:
        """The simplest node for "at least `minimum` of these"."""
        minimum -= sum(condition is True for condition in conditions)
        inputs = [condition for condition in conditions if not isinstance(condition, bool)]
        if not 0 < minimum <= len(inputs):
            return minimum <= 0
        if 1 < minimum < len(inputs):
            return self._weighted_vote(minimum, inputs)
        if len(set(inputs)) == 1:
            return inputs[0]
        kind: Connective = "or" if minimum == 1 else "and"
        merged = (part for node in inputs for part in self._merged(kind, node))
        return Gate(kind, tuple(dict.fromkeys(merged)))

    def _weighted_vote(self, minimum: int, inputs: list[Node]) -> Condition:
        """SCRAM miscounts an input that comes twice, even under two names, so each such input is
        taken out of the vote: either it holds and fewer others are needed, or they suffice alone.
        """
        alike: dict[object, Node] = {}
        weights = Counter(alike.setdefault(_content(node), node) for node in inputs)
        if len(weights) == len(inputs):
            return Gate("atleast", tuple(inputs), minimum)
        singles: list[Condition] = [node for node, weight in weights.items() if weight == 1]
        enough = [self._vote(k, singles) for k in range(minimum + 1)]
        for node, weight in weights.items():
            if weight > 1:
                with_it = [enough[max(k - weight, 0)] for k in range(minimum + 1)]
                enough = [
                    self._vote(1, [self._vote(2, [node, fewer]), alone])
                    for fewer, alone in zip(with_it, enough, strict=True)
                ]
        return enough[minimum]

    def _merged(self, kind: Connective, node: Node) -> Iterable[Node]:
        if not isinstance(node, Gate) or node.name or node.kind != kind or node in self._shared:
            return (node,)
        return node.inputs if len(node.inputs) <= _MOST_MERGED else (node,)


def _content(node: Node) -> object:
    return (node.kind, node.minimum, frozenset(node.inputs)) if isinstance(node, Gate) else node


def _labelled(condition: Condition, label: Label) -> Condition:
    if isinstance(condition, Gate) and not condition.name and any(label):
        return replace(condition, name=label.name, description=label.description)
    return condition


def finished(root: Condition, label: Label) -> Gate:
    """Make the root the top gate, and number the gates with no name after one above them."""
    if isinstance(root, bool):
        root = HouseEvent(*(("always", "Always") if root else ("never", "Never")), root)
    top = root if isinstance(root, Gate) else Gate("or", (root,))
    top.name, top.description = label
    stems = {top: top.name}
    counts: Counter[str] = Counter()
    for gate in [node for node in reversed(bottom_up(top)) if isinstance(node, Gate)]:
        for node in gate.inputs:
            if isinstance(node, Gate) and not node.name:
                stem = stems[node] = stems.get(gate, gate.name)
                counts[stem] += 1
                node.name = f"{stem}/{counts[stem]}"
                node.description = node.description or _summary(node)
    return top


def _summary(gate: Gate) -> str:
    names = [node.name for node in gate.inputs]
    if gate.kind != "atleast" and len(names) <= 3 and all(names):
        return f" {gate.kind} ".join(names)
    return {"and": "All", "or": "Any"}.get(gate.kind, f"At least {gate.minimum}") + " of these"
