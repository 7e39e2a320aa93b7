"""A system's flows as one circuit over the states of its independent groups."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from gts.diagrams.circuit import Circuit
from gts.diagrams.solve import solve
from gts.errors import GtsError
from gts.faulttree.flows import solve_flows
from gts.faulttree.symbolic import Cases, Evaluation
from gts.limits import Limits
from gts.system.expressions import BOOLEAN, Value, Variable
from gts.system.flat import System
from gts.system.semantics import Semantics, State, history


class Space(NamedTuple):
    """The states that a group can be in, and the firings that lead to each."""

    group: System
    states: Sequence[State]
    path: Callable[[int], list[str]]


def encode(system: System, spaces: Sequence[Space], limits: Limits) -> Evaluation:
    """Raises the error of the reference semantics if the assertion fails in any joint state."""
    evaluation = Evaluation(Circuit([len(space.states) for space in spaces]))
    for part, space in enumerate(spaces):
        bind(evaluation, part, space.group.states, space.states)
    if faults := solve_flows(system, evaluation, limits):
        circuit = evaluation.circuit
        witness = solve(circuit, circuit.any_of(faults), limits).witness()
        if witness is not None:
            _report(system, spaces, witness)
    return evaluation


def bind(
    evaluation: Evaluation, part: int, variables: Sequence[Variable], states: Sequence[State]
) -> None:
    """Give each state variable its value in each state of its part."""
    test = evaluation.circuit.test
    for variable, column in zip(variables, zip(*states, strict=True), strict=True):
        if variable.type is BOOLEAN:
            evaluation.values[variable] = test(part, mask_of(column))
            continue
        masks: dict[Value, int] = defaultdict(int)
        for i, value in enumerate(column):
            masks[value] |= 1 << i
        evaluation.values[variable] = Cases({v: test(part, m) for v, m in masks.items()}, True)


def mask_of(flags: Sequence[object]) -> int:
    return int("".join(["1" if flag else "0" for flag in reversed(flags)]), 2)


def joint_state(system: System, groups: Sequence[System], states: Sequence[State]) -> State:
    values: dict[Variable, Value] = {}
    for group, state in zip(groups, states, strict=True):
        values.update(zip(group.states, state, strict=True))
    return tuple(values[variable] for variable in system.states)


def _report(system: System, spaces: Sequence[Space], witness: dict[int, int]) -> None:
    picked = [(space, witness.get(part, 0)) for part, space in enumerate(spaces)]
    state = joint_state(system, [s.group for s in spaces], [s.states[i] for s, i in picked])
    try:
        Semantics(system).values(state)
    except GtsError as error:
        error.add(history([name for space, i in picked for name in space.path(i)]))
        raise
    raise AssertionError("the diagram and the reference semantics disagree on a contradiction")
