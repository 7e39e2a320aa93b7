"""Firing one event by name, and runs of many."""

from collections.abc import Callable
from random import Random

from gts.errors import GtsError, note
from gts.limits import Limits
from gts.stepper.cursor import Cursor, Node
from gts.stepper.reasons import refusal
from gts.stepper.search import NoPath, Search, settle
from gts.system.histories import timed_history
from gts.system.printing import show, show_value


def fire(cursor: Cursor, transitions: list[int], verb: str = "fire") -> None:
    """Fire the one of an event's transitions that may fire."""
    permitted = cursor.permitted(transitions)
    if not permitted:
        raise refusal(cursor, transitions)
    cursor.fire(_only(cursor, permitted), verb, instant=bool(cursor.waiting()))


def _only(cursor: Cursor, transitions: list[int]) -> int:
    """There is nothing to choose if all have the same effect."""
    with cursor.explaining():
        effects = [cursor.semantics.writes(t, cursor.values) for t in transitions]
    if all(effect == effects[0] for effect in effects):
        return transitions[0]
    notes = []
    for number, effect in zip(transitions, effects, strict=True):
        writes = [f"{cursor.system.states[s].name} := {show_value(v)}" for s, v in effect.items()]
        guard = show(cursor.system.transitions[number].guard)
        notes.append(
            note(f"{cursor.names.label(number)}: {guard} -> {', '.join(writes) or 'skip'}")
        )
    name = cursor.rules.events[transitions[0]].name
    raise GtsError(f"'{name}' has several enabled transitions: name one of them", notes=notes)


def fire_or_branch(cursor: Cursor, transitions: list[int], limits: Limits) -> None:
    """If it is too late for the event, take the present instant again with the event in it."""
    here = cursor.node
    if cursor.permitted(transitions):
        return fire(cursor, transitions)
    error = refusal(cursor, transitions)
    start = _back(here, lambda node: node.instant and node.step.time is None)
    taken = here.path()[start.depth :]
    if all(node.step.verb != "auto" for node in taken):
        raise error
    chosen = [(n.transition,) for n in taken if n.step.verb == "fire" and n.transition is not None]
    cursor.go(start)
    try:
        Search(cursor, limits, (*chosen, tuple(transitions)), at_once=True).run()
    except NoPath:
        raise error from None
    branch = _back(cursor.node, lambda node: node.step.verb == "auto")
    if branch.parent and len(transitions) > 1:
        end = cursor.node
        cursor.go(branch.parent)
        _only(cursor, cursor.permitted(transitions))
        cursor.go(end)
    return None


def reopen(cursor: Cursor) -> None:
    """Take back what has just fired by itself, so that its rivals get their turn."""
    cursor.go(_back(cursor.node, lambda node: node.instant and node.step.verb == "auto"))


def _back(node: Node, over: Callable[[Node], bool]) -> Node:
    while node.parent and over(node):
        node = node.parent
    return node


def fire_from_trace(
    cursor: Cursor, transitions: list[int], verb: str, automatic: bool, limits: Limits
) -> None:
    """A trace that is written by hand may leave out the instant automatic events."""
    if automatic and not cursor.permitted(transitions) and cursor.waiting():
        settle(cursor, limits)
        fire_or_branch(cursor, transitions, limits)
        reopen(cursor)
    else:
        fire(cursor, transitions, verb)


def fire_at(cursor: Cursor, transitions: list[int], time: float) -> None:
    """In a timed history the clocks say what comes first, so only the guard is asked."""
    enabled = [t for t in transitions if t in cursor.enabled]
    if not enabled:
        raise refusal(cursor, transitions)
    cursor.fire(_only(cursor, enabled), "fire", time == cursor.node.step.time, time)


def walk(cursor: Cursor, steps: int, random: Random) -> None:
    """Fire events that are all equally likely, and stop early when a hazard arises."""
    before = set(cursor.node.hazards)
    for _ in range(steps):
        settled, allowed, _ = cursor.options()
        if not allowed or (settled and not before.issuperset(cursor.node.hazards)):
            return
        cursor.fire(random.choice(allowed), "fire", not settled)


def run(cursor: Cursor, hours: float, random: Random, limits: Limits) -> None:
    semantics, start = cursor.rules.semantics, cursor.node
    state = tuple(cursor.values[: len(semantics.initial)])
    try:
        for time, transition, _ in timed_history(
            semantics, state, hours, random, limits.max_states // 20 + len(semantics.guards)
        ):
            cursor.fire(transition, "fire", time == cursor.node.step.time, time)
            if cursor.node.depth - start.depth > limits.max_states:
                raise limits.exceeded("max_states", f"too many events fire by {time:g} h")
    except GtsError as error:
        if start.depth:
            steps = ", ".join(str(node.step) for node in start.path()[-20:])
            error.add(note(f"the run began after: {steps}"))
        raise
