"""The probability that the top condition has ever held."""

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from gts.diagrams.circuit import FALSE, TRUE, Circuit, Kind
from gts.diagrams.encoding import bits
from gts.diagrams.solve import solve
from gts.errors import LimitError, NoExactMethod, listing, note
from gts.faulttree.chances import Chances
from gts.faulttree.permanence import leaves, signed_cone, signed_test, tests_with_signs
from gts.graphs import reachable
from gts.limits import Limits
from gts.markov.group import solve_group
from gts.system.expressions import Expr, Op, conjunction, constant, disjunction
from gts.system.flat import Curve, System
from gts.system.semantics import Semantics, State


def first_passage(system: System, goal: Expr, limits: Limits) -> Callable[[float], float]:
    """Solve the system as one group, with no way out of the goal."""
    curves = [event for event in system.events if isinstance(event.delay, Curve)]
    if mended := [e for e in curves if isinstance(e.delay, Curve) and not e.delay.permanent]:
        raise NoExactMethod(
            "--ever has no exact answer here: these events can be undone, and the tree tells only "
            f"how likely each is at a time: {listing(event.name for event in mended)}",
            mended[0].span,
        )
    try:
        solution = solve_group(system, limits, absorbing=goal)
    except LimitError as error:
        error.add(note("the condition can turn false again, so --ever needs all groups as one"))
        raise
    if chain := solution.chain:
        return partial(chain.within, chain.absorbed)
    semantics = Semantics(system)
    holds = semantics.evaluator(goal)
    inside = [holds(semantics.values(state)) for state in solution.states]
    return lambda time: min(1.0, math.fsum(itertools.compress(solution.at(time), inside)))


def single_causes(chances: Chances, times: Sequence[float]) -> tuple[list[float], bool]:
    """How likely it is that some group has ever caused the condition by itself, and whether
    nothing else can cause it, as in a series system.
    """
    nodes = chances.circuit.nodes

    def alternatives(literal: int) -> list[int]:
        is_or = literal & 1 and nodes[literal >> 1].kind is Kind.AND
        return [operand ^ 1 for operand in nodes[literal >> 1].operands] if is_or else []

    causes = [c for c in reachable([chances.root], alternatives) if not alternatives(c)]
    tests = [cause for cause in causes if nodes[cause >> 1].kind is Kind.TEST]
    masks = _by_part(signed_test(chances.circuit, test) for test in tests)
    entered = [_entered(chances, part, states, times) for part, states in masks.items()]
    found = [_any_of([group[i] for group in entered]) for i in range(len(times))]
    return found, len(tests) == len(causes)


def lasting_bound(chances: Chances, times: Sequence[float]) -> list[float]:
    """An upper bound: take every test that ever helped the condition as helping it for good."""
    circuit = chances.circuit
    masks = _by_part(test for test in tests_with_signs(circuit, chances.root) if not test[1] & 1)
    lasting = Circuit([2] * len(circuit.sizes))
    images = {FALSE: FALSE, TRUE: TRUE}
    for literal in signed_cone(circuit, chances.root):
        node, sign = circuit.nodes[literal >> 1], literal & 1
        if node.kind is Kind.TEST:
            images[literal] = TRUE if sign else lasting.test(node.part, 0b10)
        elif node.operands:
            needed = len(node.operands) - node.minimum + 1 if sign else node.minimum
            images[literal] = lasting.at_least(needed, [images[o ^ sign] for o in node.operands])
    entered = [[0.0] * len(times)] * len(circuit.sizes)
    for part, states in masks.items():
        try:
            entered[part] = _entered(chances, part, states, times)
        except LimitError:
            entered[part] = [1.0] * len(times)
    diagram = solve(lasting, images[chances.root], chances.limits)
    return [diagram.probability([(1 - p[i], p[i]) for p in entered]) for i in range(len(times))]


def _by_part(tests: Iterable[tuple[int, int]]) -> dict[int, int]:
    masks: dict[int, int] = defaultdict(int)
    for part, states in tests:
        masks[part] |= states
    return masks


def _entered(chances: Chances, part: int, states: int, times: Sequence[float]) -> list[float]:
    """How likely one group is to have ever been in one of these states."""
    group, solution = chances.top.groups[part], chances.groups[part]
    if chain := solution.chain:
        return [chain.entered(chain.flags(states), time) for time in times]
    inside = bits(states)
    if not leaves(solution, states):
        return [math.fsum(at[i] for i in inside) for at in map(solution.at, times)]
    goal = in_states(group, [solution.states[i] for i in inside])
    return list(map(first_passage(group, goal, chances.limits), times))


def in_states(group: System, states: Iterable[State]) -> Expr:
    return disjunction(
        conjunction(
            Op("==", (variable, constant(value)))
            for variable, value in zip(group.states, state, strict=True)
        )
        for state in states
    )


def _any_of(chances: Sequence[float]) -> float:
    if any(chance >= 1 for chance in chances):
        return 1.0
    return abs(math.expm1(math.fsum(math.log1p(-chance) for chance in chances)))
