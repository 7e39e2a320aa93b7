"""Proofs that the top condition, once true, never turns false again."""

from gts.diagrams.circuit import Circuit, Kind
from gts.diagrams.solve import solve
from gts.errors import LimitError
from gts.faulttree.chances import Chances
from gts.faulttree.encoding import Space, bind
from gts.faulttree.flows import solve_flows
from gts.faulttree.symbolic import Evaluation
from gts.graphs import reachable
from gts.markov.group import GroupSolution
from gts.system.semantics import State

_MOST_NODES = 2_000_000


def is_permanent(chances: Chances) -> bool:
    """`False` only says that no proof was found."""
    try:
        return _by_structure(chances) or _by_diagram(chances)
    except LimitError:
        return False


def signed_cone(circuit: Circuit, root: int) -> list[int]:
    """The literals under the root once negations are pushed down to the tests, operands first."""
    nodes = circuit.nodes
    return sorted(reachable([root], lambda x: [o ^ (x & 1) for o in nodes[x >> 1].operands]))


def signed_test(circuit: Circuit, literal: int) -> tuple[int, int]:
    """The part that a test reads, and the states in which this literal of it holds."""
    node = circuit.nodes[literal >> 1]
    every_state = (1 << circuit.sizes[node.part]) - 1
    return node.part, node.states ^ (every_state if literal & 1 else 0)


def tests_with_signs(circuit: Circuit, root: int) -> list[tuple[int, int]]:
    """Each `(part, states)` such that entering those states can only help the root to hold."""
    cone = signed_cone(circuit, root)
    return [signed_test(circuit, x) for x in cone if circuit.nodes[x >> 1].kind is Kind.TEST]


def leaves(group: GroupSolution, states: int) -> bool:
    """Whether some step leads out of the states of this mask."""
    if group.chain:
        return group.chain.leaves(group.chain.flags(states))
    return any(states >> before & 1 and not states >> after & 1 for before, after in group.steps)


def _by_structure(chances: Chances) -> bool:
    """No step leaves a set of states that helps the condition."""
    tests = tests_with_signs(chances.circuit, chances.root)
    return not any(leaves(chances.groups[part], states) for part, states in tests)


def _steps(space: Space, group: GroupSolution) -> list[tuple[State, State]]:
    if space.outputs:
        return space.outputs.steps()
    states = group.states
    return [*((s, s) for s in states), *((states[a], states[b]) for a, b in group.steps)]


def _by_diagram(chances: Chances) -> bool:
    """Over parts whose states are steps: it cannot hold before the steps and fail after them."""
    top = chances.top
    limits = chances.limits.at_most(max_nodes=_MOST_NODES)
    steps = list(map(_steps, chances.spaces, chances.groups))
    circuit = Circuit([len(listed) for listed in steps])
    roots = []
    for side in 0, 1:
        evaluation = Evaluation(circuit, limits)
        for part, space in enumerate(chances.spaces):
            variables = space.outputs.stand_ins if space.outputs else space.group.states
            bind(evaluation, part, variables, [step[side] for step in steps[part]])
        solve_flows(chances.rest, evaluation, limits)
        roots.append(evaluation.when(evaluation.values[top.variable], True))
    return solve(circuit, circuit.all_of([roots[0], roots[1] ^ 1]), limits).witness() is None
