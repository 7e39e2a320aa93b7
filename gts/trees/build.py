"""From a top condition to its fault tree."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from gts.diagrams.circuit import Circuit, Kind
from gts.errors import Diagnostic, LimitError, warning
from gts.faulttree.causes import Causes, find_causes, spaces_of
from gts.faulttree.encoding import encode
from gts.faulttree.symbolic import TooManyValues
from gts.limits import Limits
from gts.system.top import Top
from gts.traversal.extent import is_enumerable
from gts.trees.fidelity import Fidelity
from gts.trees.flown import tree_of_cut_sets
from gts.trees.groups import Group
from gts.trees.naming import Label, Wording
from gts.trees.nodes import Gate, HouseEvent, Tree
from gts.trees.result import FaultTree
from gts.trees.solving import are_equivalent
from gts.trees.structure import Structure, signed_cone, states_of

# Checks that only make the tree tidier, or its notes sharper, get no more than this.
_FEW_NODES = 1_000_000
_FEW_STATES = 5000

_IN_CONTEXT = (
    "Conditions that cannot change the top event, such as a spare that is idle only because it is "
    "not needed, are left out of the gates below it."
)


def fault_tree(top: Top, limits: Limits) -> FaultTree:
    if not is_enumerable(top.system, limits):
        return tree_of_cut_sets(top, limits)
    causes = find_causes(top, limits)
    circuit, root, wording = _named_circuit(top, causes, limits)
    groups = _groups(circuit, root, causes, wording)
    quick = replace(
        limits,
        max_nodes=min(limits.max_nodes, _FEW_NODES),
        max_states=min(limits.max_states, _FEW_STATES),
    )
    label = Label(top.name, top.variable.description)
    gate, trimmed = _top_gate(circuit, root, groups, wording, label, quick)
    fidelity = Fidelity(top, causes, groups.values(), gate, limits, quick)
    verdict = fidelity.verdict()
    gaps = [f"{gap.message[0].upper()}{gap.message[1:]}." for gap in fidelity.gaps]
    notes = (verdict, *gaps, *fidelity.remarks(), *[_IN_CONTEXT] * trimmed)
    warnings = [*causes.warnings, *_constant(top, gate, fidelity.same_cut_sets)]
    if fidelity.gaps:
        warnings += warning(verdict[0].lower() + verdict[1:].removesuffix(".")), *fidelity.gaps
    return FaultTree(
        top.name,
        not fidelity.gaps,
        fidelity.upper_bound,
        fidelity.same_cut_sets,
        Tree(f"{top.whole.name}: {top.name}", gate, notes),
        warnings=tuple(warnings),
    )


def _named_circuit(top: Top, causes: Causes, limits: Limits) -> tuple[Circuit, int, Wording]:
    """Where the flows have no circuit, the top gate is a sum of the routes that were found."""
    try:
        evaluation = encode(top.system, spaces_of(causes.groups, causes.routes), limits)
    except TooManyValues:
        return causes.circuit, causes.root, Wording(top.whole, {})
    root = evaluation.when(evaluation.values[top.variable], True)
    return evaluation.circuit, root, Wording(top.whole, evaluation.values)


def _groups(circuit: Circuit, root: int, causes: Causes, wording: Wording) -> dict[int, Group]:
    masks: dict[int, list[int]] = defaultdict(list)
    for literal in signed_cone(circuit, root):
        if (node := circuit.nodes[literal >> 1]).kind is Kind.TEST:
            masks[node.part].append(states_of(circuit, literal))
    return {part: Group(causes.routes[part], masks[part], wording) for part in sorted(masks)}


def _top_gate(
    circuit: Circuit,
    root: int,
    groups: Mapping[int, Group],
    wording: Wording,
    label: Label,
    limits: Limits,
) -> tuple[Gate, bool]:
    """The gate, and whether the negations that tell a group's states apart proved needless."""
    structure = Structure(circuit, groups, wording)
    gate = structure.build(root, label)
    for assumed in (False, True) if structure.negates_within_groups else ():
        plain = Structure(circuit, groups, wording, assumed).build(root, label)
        with suppress(LimitError):
            if are_equivalent(gate, plain, limits):
                return plain, True
    return gate, False


def _constant(top: Top, gate: Gate, certain: bool) -> list[Diagnostic]:
    only = gate.inputs[0]
    if isinstance(only, HouseEvent) and certain:
        return [top.holds_at_start() if only.value else top.never_holds()]
    return []
