"""What the shell shows of steps, events and causes."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from gts.errors import listing
from gts.stepper.cursor import Cursor, Node
from gts.stepper.reasons import Cause
from gts.stepper.screen import Line, Listing, listed, styled
from gts.stepper.session import Change, difference
from gts.system.expressions import Value
from gts.system.flat import Delay
from gts.system.printing import show_delay, show_value
from gts.system.trace import Step

_MOST_LISTED = 40
_LONGEST_CHAIN = 9


class Mark(NamedTuple):
    """Where things stood before a command."""

    node: Node
    enabled: set[int]


def changes(cursor: Cursor, mark: Mark, change: Change) -> Iterator[Line | Listing]:
    """The hazards come last, next to the prompt, where no long list can hide them."""
    back, forth = difference(mark.node, cursor.node)
    again = {node.step for node in forth}
    if back := [node for node in back if node.step not in again]:
        verb = "instead of" if forth else "took back"
        yield styled(f"{verb} {listing(_what(node.step) for node in reversed(back))}", "magenta")
    yield steps(forth, most=20)
    hazards = {hazard.name for hazard in cursor.names.hazards}
    values = change.values
    yield listed([name for name in values if name not in hazards], lambda n: _moved(n, *values[n]))
    for label, found in (
        ("now enabled", cursor.enabled - mark.enabled),
        ("no longer enabled", mark.enabled - cursor.enabled - {node.transition for node in forth}),
    ):
        if found:
            names = listing((f"{cursor.names.label(t)} ({t + 1})" for t in sorted(found)), 6)
            yield styled(f"  {label}: {names}", "cyan")
    yield from standing(cursor, mark.node.hazards)


def standing(cursor: Cursor, before: list[str]) -> Iterator[Line | Listing]:
    """The hazards that have come or gone, and the instant events that wait."""
    now, waiting = cursor.node.hazards, cursor.waiting()
    severities = {hazard.name: hazard.severity for hazard in cursor.system.hazards}

    def arisen(name: str) -> Line:
        severity = f" ({severities[name]})" if severities.get(name) else ""
        headline = f"HAZARD {name}{severity}" if name in severities else f"{name} HOLDS"
        return [(headline, "bold white on red"), (", but not yet settled" * bool(waiting), "")]

    yield listed([n for n in before if n not in now], lambda n: styled(f"{n} is over", "green"))
    yield listed([name for name in now if name not in before], arisen)
    if waiting:
        names = listing(f"{cursor.names.label(t)} ({t + 1})" for t in waiting)
        yield styled(f"waiting to fire at once: {names}", "yellow")


def _moved(name: str, old: Value, new: Value) -> Line:
    return [(f"  {name}: ", ""), (f"{show_value(old)} -> ", "dim"), (show_value(new), "yellow")]


def _what(step: Step) -> str:
    return step.name if step.verb in ("fire", "auto") else str(step)


def _step(number: int, step: Step) -> Line:
    time = "" if step.time is None else f" at {step.time:.6g} h"
    remark = " (automatic)" if step.verb == "auto" else time
    return [(f"{number}. ", "dim"), (_what(step), "bold"), (remark, "dim")]


def steps(nodes: list[Node], most: int = _MOST_LISTED) -> Listing:
    """A hazard that arises on the way is noted, as it may be over by the end."""
    arisen: dict[Node, list[str]] = {}
    held = nodes[0].parent.hazards if nodes and nodes[0].parent else []
    for node, following in pairwise(nodes):
        if not following.instant:
            arisen[node], held = [name for name in node.hazards if name not in held], node.hazards

    def line(node: Node) -> Line:
        names = arisen.get(node)
        return [*_step(node.depth, node.step), (f"  {listing(names)}!" if names else "", "red")]

    return listed(nodes, line, most)


def events(cursor: Cursor, pattern: str, most: int = _MOST_LISTED) -> Line | Listing:
    _, allowed, automatic = cursor.options()
    known = cursor.rules.events
    allowed = [t for t in allowed if pattern.lower() in known[t].name.lower()]
    if not allowed:
        return styled(f"no event {f'with {pattern!r} in its name ' * bool(pattern)}can fire")
    digits = len(str(allowed[-1] + 1))
    width = min(40, max(len(known[t].name) for t in allowed[:most]))

    def line(transition: int) -> Line:
        event = known[transition]
        delay = show_delay(event.delay) if isinstance(event.delay, Delay) else ""
        facts = filter(None, [delay, "automatic" * (transition in automatic), event.description])
        return [
            (f"  {transition + 1:>{digits}} ", "cyan"),
            (cursor.names.label(transition).ljust(width), ""),
            (f"  {', '.join(facts)}".rstrip(), "dim"),
        ]

    return listed(allowed, line, most)


def causes(text: str, value: Value, found: list[Cause]) -> Iterator[Line | Listing]:
    ending = "because of" if found else "as in the initial state: no step decides it"
    yield [(f"{text} is {show_value(value)}", "bold"), (f", {ending}", "")]
    lines: list[Line] = []
    for cause in found:
        effects, half = list(cause.effects), _LONGEST_CHAIN // 2
        if len(effects) > _LONGEST_CHAIN:
            effects[half:-half] = [f"({len(effects) - 2 * half:,} more)"]
        lines += (
            [("  ", ""), *_step(cause.number, cause.step)],
            styled(f"     {' -> '.join(effects)}"),
        )
    yield listed(lines, lambda line: line, _MOST_LISTED)
