"""The exact probability that one of the minimal sets that hold some item has come about.

All items share one circuit. Going up the family's graph gives the condition that a set of each node
has come about, and going down, that the rest of a whole set has.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from gts.diagrams import kernel
from gts.diagrams.circuit import FALSE, TRUE, Circuit, Kind
from gts.diagrams.encoding import bits
from gts.diagrams.forest import Forest, encodings_of
from gts.diagrams.modules import Module
from gts.diagrams.runner import Runner, floats, ints
from gts.diagrams.sets import EMPTY_SET, NO_SET, Route, Sets
from gts.diagrams.table import Table
from gts.diagrams.translate import Inputs, Translation
from gts.errors import LimitError

MOST_STEPS = 30_000_000
MOST_CHOICES = 100_000
MOST_GATES = 1_000_000

Item = tuple[int, int]
Holds = Callable[[int, int], int | None]
"""From a part and a route, the mask of the states in which it has come about, if they tell."""


class Overlap(NamedTuple):
    """The probability of a union, in parts; `None` where the states do not tell."""

    outside: float | None
    """Where the condition does not hold."""
    inside: float | None
    contested: float | None
    """Where it holds, and a set with none of the items has come about too."""


def union_probabilities(
    forest: Forest,
    sets: Sets,
    wanted: Sequence[Sequence[Item]],
    holds: Holds,
    weights: Sequence[Sequence[float]],
) -> list[float | None]:
    """For the sets that hold any of each list of items; `None` where the states do not tell."""
    circuit = Circuit([len(part) for part in weights])
    return _where_told(circuit, _roots(circuit, sets, wanted, holds), forest, weights)


def union_overlaps(
    forest: Forest,
    sets: Sets,
    wanted: Sequence[Sequence[Item]],
    holds: Holds,
    weights: Sequence[Sequence[float]],
    condition: tuple[Circuit, int],
) -> list[Overlap]:
    """How the same unions lie to a condition, to whose circuit this adds gates."""
    circuit, top = condition
    affordable = len(sets) * len(wanted) <= MOST_GATES
    roots = []
    for items, union in zip(wanted, _roots(circuit, sets, wanted, holds), strict=True):
        others = circuit.unknown()
        if affordable:
            others = _come_about(circuit, sets, _without(items, holds))[sets.root]
        cases = [top ^ 1], [top], [top, others]
        roots += [circuit.all_of([union, *case]) for case in cases]
    found = _where_told(circuit, roots, forest, weights)
    return [Overlap(*found[i : i + 3]) for i in range(0, len(found), 3)]


def _without(items: Sequence[Item], holds: Holds) -> Holds:
    def lacking(part: int, route: int) -> int | None:
        return 0 if any(p == part and route >> bit & 1 for p, bit in items) else holds(part, route)

    return lacking


def _roots(
    circuit: Circuit, sets: Sets, wanted: Sequence[Sequence[Item]], holds: Holds
) -> list[int]:
    if len(sets) > MOST_CHOICES:
        raise _too_hard()
    unions = _unions(circuit, sets, holds)
    return [circuit.any_of([u for item in items for u in unions[item]]) for items in wanted]


def _where_told(
    circuit: Circuit, roots: list[int], forest: Forest, weights: Sequence[Sequence[float]]
) -> list[float | None]:
    untold: set[int] = set()
    for index, node in enumerate(circuit.nodes):
        if node.kind is Kind.UNKNOWN or any(operand >> 1 in untold for operand in node.operands):
            untold.add(index)
    told = [root for root in roots if root >> 1 not in untold and root > TRUE]
    found = {FALSE: 0.0, TRUE: 1.0}
    if told:
        found |= zip(told, _probabilities(circuit, told, forest, weights), strict=True)
    return [found.get(root) for root in roots]


def _too_hard() -> LimitError:
    return LimitError("the unions of the cut sets take too much work")


def _come_about(circuit: Circuit, sets: Sets, holds: Holds) -> dict[int, int]:
    """For each node of the family, the condition that one of its sets has come about."""

    def literal(route: Route) -> int:
        states = holds(*route)
        return circuit.unknown() if states is None else circuit.test(route.part, states)

    own = {node: literal(route) for route, node in sets.singles.items()}
    own |= {NO_SET: FALSE, EMPTY_SET: TRUE}
    for node, (head, tail, others) in sets.choices.items():
        own[node] = circuit.any_of([circuit.all_of([own[head], own[tail]]), own[others]])
    return own


def _unions(circuit: Circuit, sets: Sets, holds: Holds) -> dict[Item, list[int]]:
    own = _come_about(circuit, sets, holds)
    rests = defaultdict(list, {sets.root: [TRUE]})
    for node, (head, tail, others) in reversed(sets.choices.items()):
        rest = circuit.any_of(rests.pop(node, ()))
        rests[head].append(circuit.all_of([rest, own[tail]]))
        rests[tail].append(circuit.all_of([rest, own[head]]))
        rests[others].append(rest)
    unions = defaultdict(list)
    for route, node in sets.singles.items():
        for item in bits(route.items):
            unions[route.part, item].append(
                circuit.all_of([own[node], circuit.any_of(rests[node])])
            )
    return unions


def _part_ranks(forest: Forest) -> dict[int, int]:
    """The order of the forest's variables, with each module's in its place."""
    trees = {tree.edge & ~1: tree.variables for tree in forest.trees if tree.edge > TRUE}
    ranks: dict[int, int] = {}
    pending = list(reversed(trees.get(forest.root & ~1, ())))
    while pending:
        variable = forest.variables[pending.pop()]
        if isinstance(variable, int):
            pending += reversed(trees.get(variable, ()))
        else:
            ranks.setdefault(variable.encoding.part, len(ranks))
    return ranks


def _probabilities(
    circuit: Circuit, roots: list[int], forest: Forest, weights: Sequence[Sequence[float]]
) -> list[float]:
    cone, nodes, ranks = circuit.cone(roots), circuit.nodes, _part_ranks(forest)
    tests = [node for node in cone if not nodes[node].operands]
    # A part that was simplified away has no rank yet.
    tests.sort(key=lambda node: ranks.setdefault(nodes[node].part, len(ranks)))
    module = Module([node for node in cone if nodes[node].operands], tests)
    translation = Translation(circuit, module, Inputs(encodings_of(circuit, [module]), {}), tests)
    runner, levels = Runner(len(cone)), len(translation.variables)
    table = Table(runner, kernel.run_bdd, translation.program.code, levels, forest.limits.max_nodes)
    table.run(MOST_STEPS)
    if not table.finished or table.overflowed:
        raise _too_hard()
    kept, edges = table.extract([translation.operand(root) for root in roots], 1, 0)
    diagram = ints(3 + len(kept))
    diagram[3:] = kept
    first_slot = len(diagram) // 3 * 2
    values, sources = floats(first_slot + 2 * levels), ints(levels)
    values[TRUE] = 1.0
    for level, variable in enumerate(translation.variables):
        sources[level] = slot = first_slot + 2 * level
        if not isinstance(variable, int) and variable.position == 0:
            chances = variable.encoding.chances(weights[variable.encoding.part])
            for values[slot], values[slot + 1] in chances:
                slot += 2
    runner.call(kernel.sum_paths, diagram, sources, values)
    return [values[edge] for edge in edges]
