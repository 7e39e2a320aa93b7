"""Scenarios and their limits, from their attributes."""

from collections.abc import Mapping, Sequence

from gts.dynamics.conditions import solved
from gts.errors import GtsError, listing
from gts.flatten.declarations import amount
from gts.flatten.meanings import Meanings
from gts.flatten.objects import Leaf, Setting
from gts.flatten.report import Reported
from gts.syntax import tree
from gts.system.expressions import BOOLEAN, REAL, SYMBOL, TRUE, Const, Op
from gts.system.flat import SEVERITIES
from gts.system.scenarios import Limit, Scenario


def build_scenarios(leaves: Sequence[Leaf], meanings: Meanings) -> tuple[Scenario, ...]:
    """`leaves` are the limits and the scenarios."""
    limits: dict[Leaf, Limit | None] = {leaf: None for leaf in leaves if leaf.node.kind == "limit"}
    scenarios = []
    for leaf in limits:
        with meanings.report.recovering():
            limits[leaf] = _limit(leaf, meanings)
    for leaf in leaves:
        if leaf not in limits:
            with meanings.report.recovering():
                scenarios.append(_scenario(leaf, limits, meanings))
    return tuple(scenarios)


def _limit(leaf: Leaf, meanings: Meanings) -> Limit:
    node = leaf.node.value
    test = node and meanings.compiler.checked(node, leaf.scope, BOOLEAN, f"'{leaf.name}'")
    found = list(solved(test, True)) if isinstance(test, Op) else []
    if len(found) != 1 or found[0].above == (found[0].metric.kind == "lowest"):
        message = "a limit is one of: = highest(s) > c, = lowest(s) < c, = deviation(s) > c"
        raise GtsError(f"{message}, where c is a constant", node.span if node else leaf.span)
    when = leaf.settings.get("when")
    return Limit(
        leaf.name,
        found[0].metric,
        found[0].limit,
        meanings.steady(when, BOOLEAN, "'when'") if when else TRUE,
        meanings.word(leaf, "severity", SEVERITIES),
        meanings.description(leaf),
        leaf.span,
    )


def _scenario(leaf: Leaf, known: Mapping[Leaf, Limit | None], meanings: Meanings) -> Scenario:
    if "faults" not in leaf.settings:
        raise GtsError("a scenario needs its events, as in (faults = [Sensor.stuck])", leaf.span)
    faults = [event.name for event in _named(leaf.settings["faults"], "event", meanings)]
    given = leaf.settings.get("limits")
    chosen = list(dict.fromkeys(_named(given, "limit", meanings) if given else known))
    limits = tuple(limit for each in chosen if (limit := known[each]))
    if len(limits) < len(chosen):
        raise Reported
    if not limits:
        raise GtsError("a scenario needs a limit, such as: limit L = highest(s) > 1;", leaf.span)
    if len(flights := {limit.metric.flight.name for limit in limits}) > 1:
        message = f"a scenario's limits must read one flight, not {listing(sorted(flights))}"
        raise GtsError(message, leaf.span)
    instants = (Const(limits[0].metric.flight.inject_at),) * len(faults)
    at = leaf.settings.get("at")
    timed = (
        tuple(meanings.steady(item, REAL, "an instant") for item in _items(at, meanings))
        if at
        else instants
    )
    if at and len(timed) != len(faults):
        raise GtsError(f"'at' has {len(timed)} instants for {len(faults)} faults", at.value.span)
    exposure = amount(leaf, "exposure", meanings)
    return Scenario(
        leaf.name,
        tuple(faults),
        timed,
        limits,
        str(meanings.setting(leaf, "clause", SYMBOL) or ""),
        meanings.description(leaf),
        amount(leaf, "maxRisk", meanings, 1),
        amount(leaf, "maxPerHour", meanings),
        amount(leaf, "age", meanings),
        1.0 if exposure is None else exposure,
        leaf.span,
    )


def _items(setting: Setting, meanings: Meanings) -> list[Setting]:
    if not isinstance(setting.value, tree.List | tree.Comprehension):
        return [setting]
    items = meanings.compiler.items(setting.value, setting.scope)
    return [setting._replace(value=value, scope=scope) for value, scope in items]


def _named(setting: Setting, kind: str, meanings: Meanings) -> list[Leaf]:
    leaves = []
    for node, scope, *_ in _items(setting, meanings):
        found = meanings.compiler.find(node, scope) if isinstance(node, tree.Path) else []
        named = [thing for thing in found if isinstance(thing, Leaf) and thing.node.kind == kind]
        if not found or len(named) < len(found):
            raise GtsError(
                f"this is not the name of {'an' if kind == 'event' else 'a'} {kind}", node.span
            )
        leaves += named
    if not leaves:
        raise GtsError(f"name at least one {kind}", setting.value.span)
    return leaves
