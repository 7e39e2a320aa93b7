"""A quick look for what is wrong with a model once it runs, within a small budget."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from gts.diagrams.solve import solve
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

_FEW_STATES = 2000
_FEW_NODES = 5000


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
        semantics.values(semantics.initial)
    except GtsError as error:
        error.add(history(()))
        raise
    warnings: list[Diagnostic] = []
    with suppress(LimitError):
        evaluation, routes = _survey(system, limits)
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


def _quick(limits: Limits) -> Limits:
    return limits.at_most(max_states=_FEW_STATES, max_nodes=_FEW_NODES)


def _survey(system: System, limits: Limits) -> tuple[Evaluation, list[Routes]]:
    groups = independent_groups(system)
    routes = [find_routes(group, _quick(limits)) for group in groups]
    return encode(system, spaces_of(groups, routes), _quick(limits)), routes
