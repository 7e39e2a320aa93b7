"""An order for the events of a cut set in which a hazard needs every one of them."""

from dataclasses import replace
from operator import itemgetter

from gts.errors import LimitError
from gts.limits import Limits
from gts.stepper.cursor import Cursor, Node
from gts.stepper.search import Goal, NoPath, Search, Wanted
from gts.system.expressions import Variable

# The search may visit every subset of the events, once for each hazard.
_MOST_EVENTS = 8


def fire_all_needed(
    cursor: Cursor, wanted: Wanted, hazards: list[Variable], limits: Limits
) -> bool:
    """Whether there is such an order. If so the cursor ends after it, and else where it was."""
    start = cursor.node
    for hazard in hazards if 1 < len(wanted) <= _MOST_EVENTS else ():
        goal = Goal(hazard.name, [hazard], itemgetter(cursor.semantics.slots[hazard]))
        search = Search(cursor, limits, wanted, goal=goal)
        end = _end(replace(search, ordered=False, goal_last=True), start)
        if end and not any(_end(replace(search, wanted=w), start) for w in _shorter(start, end)):
            cursor.go(end)
            return True
    cursor.go(start)
    return False


def _end(search: Search, start: Node) -> Node | None:
    search.cursor.go(start)
    try:
        search.run()
    except (NoPath, LimitError):
        return None
    return search.cursor.node


def _shorter(start: Node, end: Node) -> list[Wanted]:
    """The events that were asked for, in the order taken, with each in turn left out."""
    asked = [node for node in end.path()[start.depth :] if node.step.verb == "fire"]
    order = tuple((node.transition,) for node in asked if node.transition is not None)
    return [order[:i] + order[i + 1 :] for i in range(len(order))]
