"""Cutting a system down to what matters, and into groups that share no state."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from gts.graphs import reachable
from gts.system.expressions import Role, Variable
from gts.system.flat import System, Transition

_Item = Variable | Transition


def relevant_part(system: System, wanted: Iterable[Variable]) -> System:
    """All that can influence the wanted variables. Actions lose their other assignments."""
    needs: dict[Variable, list[_Item]] = defaultdict(list)
    for transition in system.transitions:
        for assignment in transition.action:
            needs[assignment.target] += transition, *assignment.reads

    def influences(item: _Item) -> Sequence[_Item]:
        if isinstance(item, Transition):
            return item.timing_reads
        return needs[item] if item.role is Role.STATE else system.inputs[item]

    roots: list[_Item] = list(wanted)
    kept = set(reachable(roots, influences))
    if len(kept) == len(system.states) + len(system.flows) + len(system.transitions):
        return system
    return _subsystem(
        system,
        [state for state in system.states if state in kept],
        [flow for flow in system.flows if flow in kept],
        [_trimmed(transition, kept) for transition in system.transitions if transition in kept],
    )


def _trimmed(transition: Transition, kept: set[_Item]) -> Transition:
    action = tuple(assignment for assignment in transition.action if assignment.target in kept)
    return (
        transition if len(action) == len(transition.action) else replace(transition, action=action)
    )


def independent_groups(system: System) -> list[System]:
    """Systems that evolve independently and hold every state variable between them.

    Each has the flows that its own transitions read, and no others.
    """
    touched = {transition: _touched(transition) for transition in system.transitions}
    read = reachable(
        (variable for variables in touched.values() for variable in variables),
        lambda variable: system.inputs.get(variable, ()),
    )
    neighbours = _links(system, touched, read)
    position = {item: i for i, item in enumerate((*system.states, *system.transitions))}
    groups = []
    placed: set[_Item] = set()
    for seed in system.states:
        if seed not in placed:
            members: list[_Item] = reachable([seed], neighbours.__getitem__)
            placed.update(members)
            members.sort(key=lambda item: position.get(item, 0))
            groups.append(_group(system, members, touched))
    return groups


def side_by_side(groups: Sequence[System]) -> System:
    """Independent groups as one system."""
    flows = {flow: group.definitions[flow] for group in groups for flow in group.flows}
    return replace(
        groups[0],
        states=tuple(state for group in groups for state in group.states),
        flows=tuple(flows),
        events=tuple(dict.fromkeys(event for group in groups for event in group.events)),
        transitions=tuple(transition for group in groups for transition in group.transitions),
        assertion=tuple(assignment for defined in flows.values() for assignment in defined),
    )


def _touched(transition: Transition) -> list[Variable]:
    written = [assignment.target for assignment in transition.action]
    return written + transition.timing_reads + [v for a in transition.action for v in a.reads]


def _links(
    system: System, touched: dict[Transition, list[Variable]], read: list[Variable]
) -> dict[_Item, list[_Item]]:
    """Who depends on whom, both ways. A flow that never varies couples none of its readers."""
    readers: dict[Variable, list[Variable]] = defaultdict(list)
    for flow in read:
        for variable in system.inputs.get(flow, ()):
            readers[variable].append(flow)
    varying = set(reachable(system.states, lambda variable: readers.get(variable, ())))
    links: dict[_Item, list[_Item]] = defaultdict(list)
    uses: list[tuple[_Item, Sequence[Variable]]] = list(touched.items())
    uses += [(flow, system.inputs[flow]) for flow in read if flow.role is not Role.STATE]
    for user, variables in uses:
        for variable in variables:
            if variable in varying:
                links[user].append(variable)
                links[variable].append(user)
    return links


def _group(
    system: System, members: list[_Item], touched: dict[Transition, list[Variable]]
) -> System:
    transitions = [item for item in members if isinstance(item, Transition)]
    states = [item for item in members if isinstance(item, Variable) and item.role is Role.STATE]
    read = reachable(
        (variable for transition in transitions for variable in touched[transition]),
        lambda variable: system.inputs.get(variable, ()),
    )
    return _subsystem(system, states, [v for v in read if v.role is not Role.STATE], transitions)


def _subsystem(
    system: System, states: list[Variable], flows: list[Variable], transitions: list[Transition]
) -> System:
    return System(
        system.name,
        tuple(states),
        tuple(flows),
        tuple(dict.fromkeys(transition.event for transition in transitions)),
        tuple(transitions),
        tuple(assignment for flow in flows for assignment in system.definitions[flow]),
        dynamics=system.dynamics,
    )
