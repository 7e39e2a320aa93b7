"""The flat system as text that is itself a valid model."""

import re
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from gts.errors import ACTIVE
from gts.system.dynamics import ZERO, Dynamics, Flight, Flown, Metric
from gts.system.expressions import TRUE, Const, Expr, Op, Role, Value, Variable
from gts.system.flat import Assignment, Component, Delay, Event, Hazard, System
from gts.system.operations import COMPARISONS
from gts.system.scenarios import Limit, Scenario

_IF, _OR, _AND, _NOT, _COMPARISON, _SUM, _PRODUCT, _SIGN, _ATOM = range(9)
_Named = TypeVar("_Named", Component, Event, Variable, Flight, Limit, Scenario)
_INFIX = {"or": _OR, "and": _AND, "*": _PRODUCT, "/": _PRODUCT}


def show_value(value: Value) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def show(expression: Expr) -> str:
    return _Printer(None).expression(expression)


def show_delay(delay: Delay) -> str:
    return _Printer(None).call(delay.law, delay.args)


def quoted(text: str) -> str:
    escaped = text.replace("\\", "\\\\").replace('"', '\\"')
    return '"' + ACTIVE.sub(lambda found: f"\\u{{{ord(found[0]):x}}}", escaped) + '"'


def natural(name: str) -> list[str]:
    """A sort key that puts `P[2]` before `P[10]`."""
    return [re.sub(r"\d+", lambda digits: digits[0].zfill(20), name), name]


def _by_name(things: Iterable[_Named]) -> list[_Named]:
    return sorted(things, key=lambda thing: natural(thing.name))


def show_system(system: System) -> str:
    domains = {v.type.name: v.type for v in system.variables.values() if v.type.constants}
    constants = {name for domain in domains.values() for name in domain.constants}
    signals = (
        {signal.variable.name for signal in system.dynamics.signals} if system.dynamics else ()
    )
    printer = _Printer(constants.difference(system.variables, signals))
    lines = [f"domain {name} {{{', '.join(domains[name].constants)}}}" for name in sorted(domains)]
    lines += [""] * bool(lines)
    return "\n".join([*lines, f"block {system.name}", *printer.body(system), "end", ""])


@dataclass
class _Printer:
    bare: Container[str] | None
    """The symbols that read back as themselves without quotes; all, if `None`."""

    def body(self, system: System) -> Iterator[str]:
        for part in _by_name(system.components):
            if part.description:
                yield f"  block {_declared(part.name)}{_attributes({}, part.description)} end"
        for variable in _by_name(system.states + system.flows):
            if variable.role is not Role.OBSERVER:
                key = "init" if variable.role is Role.STATE else "reset"
                attributes = {key: self.value(variable.default)}
                listed = _attributes(attributes, variable.description)
                yield f"  {variable.type.name} {_declared(variable.name)}{listed};"
        yield from map(self.event, _by_name(system.events))
        hazards = {hazard.observer: hazard for hazard in system.hazards}
        for observer in _by_name(system.observers):
            definition = self.expression(system.definitions[observer][0].value)
            yield f"  {_observer(observer, hazards.get(observer))} = {definition};"
        if system.transitions:
            yield "  transition"
        for t in sorted(system.transitions, key=lambda t: natural(t.event.name)):
            yield f"    {t.event.name}: {self.expression(t.guard)} -> {self.action(t.action)}"
        flows = [a for a in system.assertion if a.target.role is Role.FLOW]
        if flows:
            yield "  assertion"
        yield from (f"    {self.assignment(assignment)}" for assignment in flows)
        if system.dynamics:
            yield from self.dynamics(system.dynamics)
        limits = {limit for scenario in system.scenarios for limit in scenario.limits}
        yield from map(self.limit, _by_name(limits))
        yield from map(self.scenario, _by_name(system.scenarios))

    def limit(self, limit: Limit) -> str:
        given = {} if limit.when is TRUE else {"when": self.expression(limit.when)}
        given |= {"severity": limit.severity} if limit.severity else {}
        head = f"limit {_declared(limit.name)}{_attributes(given, limit.description)}"
        return (
            f"  {head} = {self.metric(limit.metric)} {'<' if limit.lower else '>'} {limit.bound};"
        )

    def scenario(self, scenario: Scenario) -> str:
        given = {
            "faults": f"[{', '.join(scenario.faults)}]",
            "at": f"[{', '.join(map(self.expression, scenario.instants))}]",
            "limits": f"[{', '.join(limit.name for limit in scenario.limits)}]",
            "clause": quoted(scenario.clause) if scenario.clause else None,
            "maxRisk": scenario.max_risk,
            "maxPerHour": scenario.max_per_hour,
            "age": scenario.age,
            "exposure": scenario.exposure,
        }
        shown = {key: str(value) for key, value in given.items() if value is not None}
        return f"  scenario {_declared(scenario.name)}{_attributes(shown, scenario.description)};"

    def metric(self, metric: Metric) -> str:
        flight = f", {metric.flight.name}" * (self.bare is not None)
        return f"{metric.kind}({self.expression(metric.subject)}{flight})"

    def dynamics(self, dynamics: Dynamics) -> Iterator[str]:
        for drawn in sorted(dynamics.drawn, key=lambda drawn: natural(drawn.variable.name)):
            law = self.call(drawn.law, list(map(Const, drawn.args)))
            yield f"  parameter Real {_declared(drawn.variable.name)} = {law};"
        yield from map(_flight, _by_name(dynamics.flights))
        signals = sorted(dynamics.signals, key=lambda signal: natural(signal.variable.name))
        for signal in signals:
            given = {"start": signal.start, "lower": signal.lower, "upper": signal.upper}
            shown = {k: self.expression(e) for k, e in given.items() if e and e is not ZERO}
            shown |= {"valid": str(list(signal.valid))} if signal.valid else {}
            listed = _attributes(shown, signal.variable.description)
            yield f"  signal {_declared(signal.variable.name)}{listed};"
        yield from ["  dynamics"] * bool(signals)
        for signal in signals:
            target = f"der({signal.variable.name})" if signal.integrated else signal.variable.name
            yield f"    {target} := {self.expression(signal.value)};"

    def event(self, event: Event) -> str:
        attributes = {}
        if isinstance(event.delay, Delay):
            attributes["delay"] = self.call(event.delay.law, event.delay.args)
        if not (isinstance(event.expectation, Const) and event.expectation.value == 1):
            attributes["expectation"] = self.expression(event.expectation)
        if event.automatic is not None:
            attributes["automatic"] = show_value(event.automatic)
        if event.memory:
            attributes["policy"] = "memory"
        return f"  event {_declared(event.name)}{_attributes(attributes, event.description)};"

    def action(self, action: Sequence[Assignment]) -> str:
        if len(action) == 1:
            return self.assignment(action[0])
        return f"{{ {' '.join(map(self.assignment, action))} }}" if action else "skip;"

    def assignment(self, assignment: Assignment) -> str:
        text = f"{assignment.target.name} := {self.expression(assignment.value)};"
        if assignment.condition is TRUE:
            return text
        return f"if {self.expression(assignment.condition, _OR)} then {text}"

    def value(self, value: Value) -> str:
        if isinstance(value, str) and self.bare is not None and value not in self.bare:
            return quoted(value)
        return show_value(value)

    def call(self, name: str, args: Sequence[Expr]) -> str:
        return f"{name}({', '.join([self.expression(arg) for arg in args])})"

    def expression(self, expression: Expr, context: int = _IF) -> str:
        """The text, in parentheses if it binds more loosely than its context."""
        if isinstance(expression, Variable):
            return expression.name
        if isinstance(expression, Const):
            return self.value(expression.value)
        text, binding = self.operation(expression)
        return f"({text})" if binding < context else text

    def operation(self, op: Op) -> tuple[str, int]:
        name, args = op.name, op.args
        if isinstance(op, Flown):
            return self.metric(op.metric), _ATOM
        if name == "if":
            parts = [self.expression(arg, _OR) for arg in args]
            cases = zip(parts[:-1:2], parts[1::2], strict=True)
            return "".join(f"if {c} then {v} else " for c, v in cases) + parts[-1], _IF
        if name == "not":
            return f"not {self.expression(args[0], _SUM)}", _NOT
        if name == "neg":
            return f"-{self.expression(args[0], _ATOM)}", _SIGN
        if name == "+":
            return self.expression(args[0], _SUM) + "".join(map(self.term, args[1:])), _SUM
        if name in COMPARISONS:
            return f" {name} ".join([self.expression(arg, _SUM) for arg in args]), _COMPARISON
        if name in _INFIX:
            rest = [self.expression(arg, _INFIX[name] + 1) for arg in args[1:]]
            return f" {name} ".join([self.expression(args[0], _INFIX[name]), *rest]), _INFIX[name]
        return self.call(name, args), _ATOM

    def term(self, term: Expr) -> str:
        if isinstance(term, Op) and term.name == "neg":
            return f" - {self.expression(term.args[0], _PRODUCT)}"
        text = self.expression(term, _PRODUCT)
        return f" - {text[1:]}" if isinstance(term, Const) and text[0] == "-" else f" + {text}"


def _observer(observer: Variable, hazard: Hazard | None) -> str:
    if hazard is None:
        listed = _attributes({}, observer.description)
        return f"observer {observer.type.name} {_declared(observer.name)}{listed}"
    requirement = {
        "severity": hazard.severity,
        "minOrder": hazard.min_order,
        "maxProbability": hazard.max_probability,
        "maxPerHour": hazard.max_per_hour,
        "time": hazard.time,
    }
    given = {key: str(value) for key, value in requirement.items() if value is not None}
    return f"hazard {_declared(observer.name)}{_attributes(given, observer.description)}"


def _flight(flight: Flight) -> str:
    given: dict[str, Value] = {
        "duration": flight.duration,
        "step": flight.step,
        "injectAt": flight.inject_at,
        "method": flight.method,
        "seed": flight.seed,
        "stable": flight.stable,
    }
    shown = {key: show_value(value) for key, value in given.items()}
    return f"  flight {_declared(flight.name)}{_attributes(shown, flight.description)};"


def _attributes(attributes: dict[str, str], description: str) -> str:
    if description:
        attributes = {**attributes, "description": quoted(description)}
    listed = ", ".join(f"{key} = {value}" for key, value in attributes.items())
    return f" ({listed})" if listed else ""


def _declared(name: str) -> str:
    """`x[3]` would declare three elements; `x[3..3]` declares just that one."""
    path, dot, last = name.rpartition(".")
    return path + dot + re.sub(r"\[(-?\d+)\]", r"[\1..\1]", last)
