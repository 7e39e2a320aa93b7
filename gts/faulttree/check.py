"""A quick look for what is wrong with a model once it runs, within a small budget."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from gts.diagrams.solve import solve
from gts.dynamics.conditions import without_flights
from gts.errors import Diagnostic, GtsError, LimitError
from gts.explore.moves import doubts
from gts.explore.routes import Routes, find_routes
from gts.faulttree.causes import spaces_of
from gts.faulttree.encoding import encode
from gts.faulttree.flows import may_contradict
from gts.faulttree.symbolic import Evaluation
from gts.limits import Limits
from gts.results import Result, Table, counted
from gts.system.expressions import Role
from gts.system.flat import System
from gts.system.groups import independent_groups, relevant_part
from gts.system.semantics import Semantics, history
from gts.system.stages import stages
from gts.system.top import Top
from gts.traversal.extent import is_enumerable, is_steered

_FEW_STATES = 2000
_FEW_NODES = 5000
_FEW_FLIGHTS = 100


@dataclass(frozen=True, repr=False)
class Check(Result):
    root: str
    state_variables: int
    flow_variables: int
    events: int
    transitions: int

    def table(self) -> Table:
        counts = (
            counted(self.state_variables, "state variable"),
            counted(self.flow_variables, "flow variable"),
            counted(self.events, "event"),
            counted(self.transitions, "transition"),
        )
        return Table(f"{self.root}: {', '.join(counts)}", (), ())


def check(system: System, tops: Sequence[Top], limits: Limits) -> Check:
    semantics = Semantics(system)
    try:
        values = semantics.values(semantics.initial)
    except GtsError as error:
        error.add(history(()))
        raise
    warnings = _check_flights(system)
    surveyed = system
    if not is_enumerable(system, _quick(limits)):
        # Flying every configuration is no quick look, but the fault-free one has been flown.
        surveyed = without_flights(system)
        flown = [top for top in tops if top.variable not in surveyed.definitions]
        warnings += [t.holds_at_start() for t in flown if semantics.evaluator(t.variable)(values)]
        tops = [top for top in tops if top not in flown]
    with suppress(LimitError):
        evaluation, routes = _survey(surveyed, limits)
        warnings += doubts([found.mover for found in routes])
        for top in tops:
            root = evaluation.when(evaluation.values[top.variable], True)
            witness = solve(evaluation.circuit, root, _quick(limits)).witness()
            if witness == {}:
                warnings.append(top.holds_at_start())
            elif witness is None and all(found.order is None for found in routes):
                warnings.append(top.never_holds())
    flows = sum(flow.role is Role.FLOW for flow in system.flows)
    counts = len(system.states), flows, len(system.events), len(system.transitions)
    return Check(system.name, *counts, warnings=tuple(warnings))


def check_the_rest(top: Top, limits: Limits) -> None:
    """An analysis drops what cannot influence its top, but a contradiction there is still one."""
    if top.system is top.whole:
        return
    kept = set(top.system.flows)
    dropped = stages(top.whole, [flow for flow in top.whole.flows if flow not in kept])
    risky = [s.flows[0] for s in dropped if s.flows[0] not in kept and may_contradict(s)]
    if risky:
        with suppress(LimitError):
            _survey(relevant_part(top.whole, risky), limits)


def _check_flights(system: System) -> list[Diagnostic]:
    """The fault-free loop of each flight, with every integrated signal: a hazard may read few."""
    if system.dynamics is None or not system.dynamics.flights:
        return []
    from gts.dynamics.simulator import Simulator

    signals = system.dynamics.signals
    watched = [s.variable for s in signals if s.integrated] or [s.variable for s in signals]
    flights = system.dynamics.flights if watched else ()
    return [doubt for flight in flights for doubt in Simulator(system, flight, watched).check()]


def _quick(limits: Limits) -> Limits:
    return limits.at_most(
        max_states=_FEW_STATES, max_nodes=_FEW_NODES, max_configurations=_FEW_FLIGHTS
    )


def _survey(system: System, limits: Limits) -> tuple[Evaluation, list[Routes]]:
    groups = independent_groups(system)
    quick, flying = _quick(limits), limits.at_most(max_states=_FEW_FLIGHTS)
    routes = [find_routes(group, flying if is_steered(group) else quick) for group in groups]
    return encode(system, spaces_of(groups, routes), quick), routes
