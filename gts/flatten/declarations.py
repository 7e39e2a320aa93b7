"""Events and hazards, from their attributes."""

from gts.errors import Diagnostic, GtsError, did_you_mean, note
from gts.flatten.calls import is_operator
from gts.flatten.functions import check_count, refuse_named
from gts.flatten.meanings import Meanings
from gts.flatten.objects import Leaf, Setting
from gts.syntax import tree
from gts.system.expressions import BOOLEAN, INTEGER, REAL, Const, Expr, Variable, variables_in
from gts.system.flat import ONE, SEVERITIES, Delay, Event, Hazard
from gts.system.laws import LAWS, complaint

_LAW_SPELLINGS = {name.lower(): name for name in LAWS}


def build_event(leaf: Leaf, meanings: Meanings) -> Event:
    delay, weight = leaf.settings.get("delay"), leaf.settings.get("expectation")
    expectation: Expr = ONE
    if weight:
        expectation = _number(weight.value, weight, meanings, "an expectation")
        if isinstance(expectation, Const) and float(expectation.value) < 0:
            raise GtsError(f"'{leaf.name}' has a negative expectation", weight.value.span)
    automatic = meanings.setting(leaf, "automatic", BOOLEAN)
    event = Event(
        leaf.name,
        _delay(leaf, delay, meanings) if delay else None,
        expectation,
        None if automatic is None else bool(automatic),
        meanings.word(leaf, "policy", ("restart", "memory")) == "memory",
        meanings.description(leaf),
        leaf.span,
    )
    if weight and event.law not in ("Dirac", "constant", None):
        message = "an expectation only weighs events that are due at the same instant, so it means"
        meanings.report.warn(f"{message} nothing with a random delay", weight.span)
    return event


def _number(node: tree.Expression, setting: Setting, meanings: Meanings, what: str) -> Expr:
    expr = meanings.compiler.checked(node, setting.scope, REAL, what)
    if isinstance(expr, Const) or variables_in(expr):
        return expr
    return Const(meanings.compiler.constant(node, setting.scope, REAL, what))


def _delay(leaf: Leaf, setting: Setting, meanings: Meanings) -> Delay:
    node = setting.value
    law = "Dirac"
    arguments: tuple[tree.Expression, ...] = (node,)
    if isinstance(node, tree.Call) and not is_operator(meanings.compiler, node.name, setting.scope):
        if node.name.lower() not in _LAW_SPELLINGS:
            hint = did_you_mean(node.name, LAWS) or f"; there are: {', '.join(LAWS)}"
            raise GtsError(f"unknown law '{node.name}'{hint}", node.span)
        law, arguments = _LAW_SPELLINGS[node.name.lower()], node.arguments
        refuse_named(node)
        check_count(law, len(LAWS[law].arguments), len(arguments), node.span)
    args = tuple(_number(argument, setting, meanings, "a delay") for argument in arguments)
    values = [float(arg.value) for arg in args if isinstance(arg, Const)]
    if len(values) == len(args) and (problem := complaint(law, values)):
        raise GtsError(
            f"'{leaf.name}' has the delay {problem}", node.span, _origins(arguments, setting)
        )
    return Delay(law, args, node.span)


def _origins(arguments: tuple[tree.Expression, ...], setting: Setting) -> list[Diagnostic]:
    """Where the parameters that are a law's arguments got their values."""
    members = setting.scope.object.members
    named = (members.get(argument.span.text) for argument in arguments)
    return [
        note(f"'{leaf.name}' is set here", leaf.settings["value"].value.span)
        for leaf in named
        if isinstance(leaf, Leaf) and "value" in leaf.settings
    ]


def amount(leaf: Leaf, key: str, meanings: Meanings, most: float = float("inf")) -> float | None:
    """An attribute that is a number, and not negative."""
    value = meanings.setting(leaf, key, INTEGER if key == "minOrder" else REAL)
    if value is not None and not 0 <= float(value) <= most:
        bound = "lie between 0 and 1" if most == 1 else "not be negative"
        raise GtsError(f"'{key}' must {bound}", leaf.settings[key].value.span)
    return None if value is None else float(value)


def build_hazard(leaf: Leaf, observer: Variable, meanings: Meanings) -> Hazard:
    min_order = amount(leaf, "minOrder", meanings)
    return Hazard(
        observer,
        meanings.word(leaf, "severity", SEVERITIES),
        None if min_order is None else int(min_order),
        amount(leaf, "maxProbability", meanings, 1),
        amount(leaf, "maxPerHour", meanings),
        amount(leaf, "time", meanings),
    )
