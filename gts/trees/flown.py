"""The tree of a condition that flights decide: it has no logic to show, only its cut sets."""

from dataclasses import replace

from gts.dynamics.conditions import without_flights
from gts.errors import warning
from gts.explore.routes import find_routes
from gts.faulttree.causes import traversed
from gts.faulttree.minimal import sets_of
from gts.limits import Limits
from gts.system.flat import Event, System
from gts.system.groups import independent_groups
from gts.system.top import Top
from gts.traversal.extent import is_steered
from gts.traversal.search import traverse
from gts.trees.behaviour import Behaviour
from gts.trees.estimates import estimate
from gts.trees.naming import Label, Wording
from gts.trees.nodes import BasicEvent, Chance, Gate, Node, Tree
from gts.trees.result import FaultTree
from gts.trees.structure import finished

_FEW_STATES = 5000
_UNKNOWN = Chance(None, "no probability")


def tree_of_cut_sets(top: Top, limits: Limits) -> FaultTree:
    traversal = traverse(top, limits)
    sets = sets_of(top, traversed(top, traversal), limits, None)
    sets.refuse_if_fruitless(top)
    events = _basic_events(top, traversal.routes.events, limits)
    terms = [[e for bit, e in enumerate(events) if route >> bit & 1] for route in traversal.minimal]
    inputs: list[Node] = [t[0] if len(t) == 1 else Gate("and", tuple(t)) for t in terms]
    root = Gate("or", tuple(inputs)) if terms and all(terms) else bool(terms)
    gate = finished(root, Label(top.name, top.variable.description))
    extent = "" if sets.order is None else f" up to order {sets.order}"
    verdict = (
        f"approximate: the tree is the OR of the minimal cut sets{extent} that flights found, with "
        "their events taken as independent. Its probability may be above or below the model's, "
        "which 'gts probability' bounds"
    )
    tree = Tree(f"{top.whole.name}: {top.name}", gate, (f"A{verdict[1:]}.",))
    result = FaultTree(top.name, False, False, sets.order is None, tree)
    return replace(result, warnings=(warning(verdict), *sets.warnings))


def _basic_events(top: Top, events: list[Event], limits: Limits) -> list[BasicEvent]:
    chances, wording = _chances(without_flights(top.system), limits), Wording(top.whole, {})
    return [
        BasicEvent(*wording.event(e, events[: bit + 1].count(e)), chances.get(e, _UNKNOWN))
        for bit, e in enumerate(events)
    ]


def _chances(system: System, limits: Limits) -> dict[Event, Chance]:
    chances: dict[Event, Chance] = {}
    for group in independent_groups(system):
        # Where transitions read a flight, each state costs one: stop at the first failures.
        order = 1 if is_steered(group) else None
        behaviour = Behaviour(find_routes(group, limits.at_most(max_states=_FEW_STATES), order))
        chances |= {event: estimate(behaviour, event).chance for event in group.events}
    return chances
