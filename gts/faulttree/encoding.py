"""A system's flows as one circuit over the states of its independent groups."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from gts.diagrams.circuit import FALSE, Circuit
from gts.diagrams.solve import solve
from gts.errors import GtsError
from gts.faulttree.flows import solve_flows
from gts.faulttree.symbolic import Cases, Evaluation
from gts.graphs import reachable
from gts.limits import Limits
from gts.system.expressions import BOOLEAN, Value, Variable
from gts.system.flat import Assignment, System
from gts.system.semantics import Semantics, State, history

if TYPE_CHECKING:
    from gts.markov.chain import Chain
    from gts.markov.outputs import Outputs


class Space(NamedTuple):
    """The states that a group can be in, and the firings that lead to each."""

    group: System
    states: Sequence[State]
    path: Callable[[int], list[str]]
    outputs: "Outputs | None" = None
    """If given, they are all that the flows read of this group."""


def split_off(system: System, chain: "Chain", wanted: Variable) -> tuple["Outputs", System]:
    """Compute the flows that follow from one large group alone, state by state.

    Returns those of its variables that are wanted or read elsewhere, and the system in which
    each such flow only copies its stand-in.
    """
    from gts.markov.outputs import Outputs

    states = chain.states.program.system.states
    readers: dict[Variable, list[Variable]] = defaultdict(list)
    for flow, inputs in system.inputs.items():
        for variable in inputs:
            readers[variable].append(flow)
    foreign = {*system.states, *readers}.difference(states, system.flows)
    shared = set(reachable(foreign, readers.__getitem__))
    own = replace(_with_flows(system, lambda f: f not in shared), states=states)
    varying = set(reachable(states, readers.__getitem__)) - shared
    read = [
        variable
        for variable in own.states + own.flows
        if variable in varying and (variable is wanted or not shared.isdisjoint(readers[variable]))
    ]
    outputs, kept = Outputs(chain, own, read), varying.intersection(read)
    rest = _with_flows(system, lambda flow: flow in kept or flow not in varying)
    assertion = [assignment for assignment in rest.assertion if assignment.target not in kept]
    assertion += [
        Assignment(v, s) for v, s in zip(read, outputs.stand_ins, strict=True) if s is not v
    ]
    return outputs, replace(rest, assertion=tuple(assertion))


def _with_flows(system: System, keep: Callable[[Variable], bool]) -> System:
    flows = tuple(filter(keep, system.flows))
    assertion = tuple(assignment for assignment in system.assertion if keep(assignment.target))
    return System(system.name, system.states, flows, (), (), assertion)


def encode(
    system: System, spaces: Sequence[Space], limits: Limits, rest: System | None = None
) -> Evaluation:
    """Raises the error of the reference semantics if the assertion fails in any joint state.

    Where spaces have outputs, `rest` has the flows that `split_off` left.
    """
    evaluation = Evaluation(Circuit([len(space.states) for space in spaces]), limits)
    for part, space in enumerate(spaces):
        if space.outputs:
            for variable, masks in space.outputs.masks():
                _bind_masks(evaluation, part, variable, masks)
        else:
            bind(evaluation, part, space.group.states, space.states)
    if faults := solve_flows(rest or system, evaluation, limits):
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
        _bind_masks(evaluation, part, variable, masks)


def _bind_masks(
    evaluation: Evaluation, part: int, variable: Variable, masks: Mapping[Value, int]
) -> None:
    tests = {value: evaluation.circuit.test(part, mask) for value, mask in masks.items()}
    is_boolean = variable.type is BOOLEAN
    evaluation.values[variable] = tests.get(True, FALSE) if is_boolean else Cases(tests, True)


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
