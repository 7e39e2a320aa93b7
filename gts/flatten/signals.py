"""The functions that belong to dynamics: those in equations, and the metrics of a flight."""

import itertools
from typing import TYPE_CHECKING

from gts.errors import GtsError, Span, listing
from gts.flatten.functions import check_count, operation
from gts.flatten.objects import Leaf, Reads, Scope
from gts.flatten.report import Reported
from gts.flatten.types import Term, converted, literal
from gts.syntax import tree
from gts.system.dynamics import METRICS, ZERO, Flight
from gts.system.expressions import BOOLEAN, REAL, Const, Expr, Op, Role, choice, variables_in

if TYPE_CHECKING:
    from gts.flatten.expressions import Compiler

_IN_EQUATIONS = {"time": (), "delay": (REAL, REAL, REAL), "hold": (REAL, BOOLEAN), "noise": (REAL,)}
SIGNAL_FUNCTIONS = (*_IN_EQUATIONS, *METRICS, "lookup")


def call_signal_function(compiler: "Compiler", call: tree.Call, scope: Scope) -> Term:
    if call.name == "lookup":
        return _lookup(compiler, call, scope)
    if call.name in METRICS:
        return _metric(compiler, call, scope)
    if scope.reads is not Reads.SIGNALS:
        raise GtsError(f"'{call.name}' belongs in an equation of a 'dynamics' section", call.span)
    types = _IN_EQUATIONS[call.name]
    if call.name != "delay" or len(call.arguments) != 3:
        check_count(call.name, min(len(types), 2), len(call.arguments), call.span)
    what = f"an argument of '{call.name}'"
    args = [
        compiler.checked(a, scope, t, what) for a, t in zip(call.arguments, types, strict=False)
    ]
    if call.name == "noise":
        _check_seconds(args[0], "the period of noise", call.arguments[0].span, zero=False)
    if call.name == "delay":
        _check_seconds(args[1], "a delay", call.arguments[1].span, zero=True)
        if isinstance(args[1], Const) and args[1].value == 0:
            return Term(args[0], REAL)
        args = [*args, ZERO][:3]
        if varies(args[2]):
            raise GtsError("the value before a delay cannot be a signal", call.arguments[2].span)
    return Term(Op(call.name, tuple(args), call.span), REAL)


def varies(expression: Expr) -> bool:
    """Whether it can change between two faults."""
    pending = [expression]
    for node in pending:
        if isinstance(node, Op):
            if node.name in _IN_EQUATIONS:
                return True
            pending += node.args
    return any(variable.role is Role.SIGNAL for variable in variables_in(expression))


def _check_seconds(seconds: Expr, what: str, span: Span, zero: bool) -> None:
    if varies(seconds):
        raise GtsError(f"{what} cannot depend on a signal or on the time", span)
    if isinstance(seconds, Const) and (float(seconds.value) < 0 or not (zero or seconds.value)):
        raise GtsError(f"{what} must {'not be negative' if zero else 'be above zero'}", span)


def _lookup(compiler: "Compiler", call: tree.Call, scope: Scope) -> Term:
    """Straight lines between the points, and level beyond them, as a chain of `if`."""
    check_count("lookup", 3, len(call.arguments), call.span)
    subject = Term(compiler.checked(call.arguments[0], scope, REAL, "what is looked up"), REAL)
    xs, ys = (numbers(compiler, node, scope) for node in call.arguments[1:])
    if len(xs) != len(ys) or not xs:
        raise GtsError(f"this table has {len(xs)} points and {len(ys)} values", call.span)
    if any(a >= b for a, b in itertools.pairwise(xs)):
        raise GtsError("the points of a table must rise", call.arguments[1].span)

    def below(x: float) -> Expr:
        compiler.count(call.span, subject.expr, subject.expr)
        return operation("<", [subject, literal(x)], call.span, BOOLEAN).expr

    cases: list[tuple[Expr, Expr]] = [(below(xs[0]), Const(ys[0]))]
    for (x0, y0), (x1, y1) in itertools.pairwise(zip(xs, ys, strict=True)):
        offset = operation("+", [subject, literal(0.0 - x0)], call.span)
        rise = operation("*", [offset, literal((y1 - y0) / (x1 - x0))], call.span)
        cases.append((below(x1), operation("+", [literal(y0), rise], call.span).expr))
    return Term(choice(cases, Const(ys[-1])), REAL)


def numbers(compiler: "Compiler", node: tree.Expression, scope: Scope) -> list[float]:
    terms = [converted(t, REAL, node.span, "an element") for t in compiler.terms(node, scope)]
    values = [float(term.expr.value) for term in terms if isinstance(term.expr, Const)]
    if len(values) < len(terms):
        raise GtsError("this list must hold constants", node.span)
    return values


def _metric(compiler: "Compiler", call: tree.Call, scope: Scope) -> Term:
    if scope.reads is Reads.SIGNALS:
        raise GtsError(f"'{call.name}' sums up a whole flight, so none can read it", call.span)
    if scope.reads is Reads.DRAWN:
        raise GtsError(f"'{call.name}' needs a whole flight, so it cannot be a constant", call.span)
    if len(call.arguments) != 2:
        check_count(call.name, 1, len(call.arguments), call.span)
    node, *named = call.arguments
    subject = compiler.checked(
        node, scope.reading(Reads.SIGNALS), REAL, f"the subject of '{call.name}'"
    )
    if compiler.flights is None and compiler.report.errors:
        raise Reported
    if compiler.flights is None or not compiler.flights.dynamics.flights:
        raise GtsError(
            f"'{call.name}' needs a flight, such as: flight Test (duration = 10, step = 0.01);",
            call.span,
        )
    flight = _flight(compiler, compiler.flights.dynamics.flights, named, scope, call.span)
    return Term(compiler.flights.flown(call.name, subject, flight, call.span), REAL)


def _flight(
    compiler: "Compiler",
    flights: tuple[Flight, ...],
    named: list[tree.Expression],
    scope: Scope,
    span: Span,
) -> Flight:
    if not named and len(flights) == 1:
        return flights[0]
    if named and isinstance(named[0], tree.Path):
        names = [found.name for found in compiler.find(named[0], scope) if isinstance(found, Leaf)]
        if chosen := [flight for flight in flights if [flight.name] == names]:
            return chosen[0]
    choices = listing(flight.name for flight in flights)
    raise GtsError(f"name a flight as the second argument: {choices}", span)
