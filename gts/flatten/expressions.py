"""Type-checks expressions and turns them into flat ones, computing what is constant."""

from collections.abc import Callable, Iterator
from functools import partial

from gts.dynamics.flights import Flights
from gts.errors import GtsError, Span, did_you_mean
from gts.flatten.extensions import EXTENSIONS, Arguments
from gts.flatten.functions import BUILT_INS, call_built_in, check_count, operation, refuse_named
from gts.flatten.library import Library
from gts.flatten.lists import Lists
from gts.flatten.objects import (
    Found,
    Leaf,
    Object,
    OutOfRange,
    Reads,
    Scope,
    UnknownName,
    elements,
    resolve,
)
from gts.flatten.report import Report
from gts.flatten.signals import SIGNAL_FUNCTIONS, call_signal_function
from gts.flatten.types import Term, check_comparable, common, converted, literal, typed
from gts.syntax import tree
from gts.system.dynamics import Flown
from gts.system.evaluation import evaluator
from gts.system.expressions import (
    BOOLEAN,
    FALSE,
    INTEGER,
    REAL,
    SYMBOL,
    TRUE,
    Const,
    Expr,
    Op,
    Type,
    Value,
    Variable,
    choice,
    conjunction,
    disjunction,
    negation,
    variables_in,
)
from gts.system.laws import DRAWS, LAWS
from gts.system.operations import COMPARISONS

_OTHER_FUNCTIONS = ("size", *SIGNAL_FUNCTIONS)


class Compiler:
    """`wanted` is only a hint on how to read a bare name; `checked` enforces a type."""

    def __init__(self, library: Library, report: Report, meaning: Callable[[Leaf], Term]) -> None:
        self.library, self.report, self.meaning = library, report, meaning
        self.symbols_given: set[str] = set()
        self.symbols_compared: dict[str, Span] = {}
        self.lists = Lists(self)
        self.flights: Flights | None = None
        """Known once the equations are."""
        self._calls: list[tree.Operator] = []

    def checked(self, node: tree.Expression, scope: Scope, wanted: Type, what: str) -> Expr:
        term = self.term(node, scope, wanted)
        self.symbols_given.update(term.type.constants if wanted is SYMBOL else ())
        return converted(term, wanted, node.span, what).expr

    def constant(self, node: tree.Expression, scope: Scope, wanted: Type, what: str) -> Value:
        expr = self.checked(node, scope.reading(Reads.DISCRETE), wanted, what)
        if isinstance(expr, Const):
            return expr.value
        if variables := variables_in(expr):
            message = f"{what} must be a constant, but '{variables[0].name}' is a variable"
            raise GtsError(message, node.span)
        if isinstance(expr, Flown):
            raise GtsError(f"{what} must be a constant", node.span)
        value: Value = evaluator(expr, {})([])  # Says why the constant could not be computed.
        return value

    def indices(self, node: tree.Expression | tree.Range, scope: Scope) -> range:
        first, last = node if isinstance(node, tree.Range) else (node, node)
        start = int(self.constant(first, scope, INTEGER, "an index"))
        stop = start if last is first else int(self.constant(last, scope, INTEGER, "an index"))
        self.report.foresee(stop - start, last.span)
        return range(start, stop + 1)

    def counting(self, counter: str, range_: tree.Range, scope: Scope) -> Iterator[Scope]:
        indices = self.indices(range_, scope)
        self.report.grow(len(indices), range_.last.span)
        return (scope.binding(counter, literal(i)) for i in indices)

    def find(self, path: tree.Path, scope: Scope) -> list[Found]:
        found = elements(resolve(path, scope, self.indices, self.lists.opened))
        self.report.grow(len(found), path.span)
        return found

    def items(
        self, node: tree.List | tree.Comprehension, scope: Scope
    ) -> list[tuple[tree.Expression, Scope]]:
        if isinstance(node, tree.List):
            return [(item, scope) for item in node.items]
        return [(node.item, inner) for inner in self.counting(node.counter, node.range, scope)]

    def terms(self, node: tree.Expression, scope: Scope, wanted: Type | None = None) -> list[Term]:
        """The values of a list, or the one value of any other expression."""
        if isinstance(node, tree.Path):
            return self._path(node, scope, wanted)
        if not isinstance(node, tree.List | tree.Comprehension):
            return [self.term(node, scope, wanted)]
        items = self.items(node, scope)
        self.report.descend(node.span)
        terms = [term for item, inner in items for term in self.terms(item, inner, wanted)]
        self.report.depth -= 1
        return terms

    def term(self, node: tree.Expression, scope: Scope, wanted: Type | None = None) -> Term:
        if isinstance(node, tree.Literal):
            return literal(node.value)
        if isinstance(node, tree.Path | tree.List | tree.Comprehension):
            terms = self.terms(node, scope, wanted)
            if len(terms) != 1:
                message = f"this is a list of {len(terms)} values, where one is needed"
                raise GtsError(f"{message}; index it, or use any, all, # or sum", node.span)
            return terms[0]
        self.report.descend(node.span)
        self.report.grow(1, node.span)
        if isinstance(node, tree.Binary):
            term = self._binary(node, scope)
        elif isinstance(node, tree.Unary):
            term = self._unary(node, scope)
        elif isinstance(node, tree.Conditional):
            term = self._conditional(node, scope, wanted)
        else:
            term = self._call(node, scope)
        self.report.depth -= 1
        return term

    def unreachable(self, compile_: Callable[[], object]) -> None:
        """Check code that a constant condition rules out, where indices may be out of range."""
        depth = self.report.depth
        try:
            compile_()
        except OutOfRange:
            self.report.depth = depth

    def _path(self, path: tree.Path, scope: Scope, wanted: Type | None) -> list[Term]:
        name = "" if path.indexed else path.dotted
        if name in scope.bound:
            self.count(path.span, scope.bound[name].expr)
            return [scope.bound[name]]
        member = scope.object.members.get(name)
        valued = member and not (isinstance(member, Object) and name in self.library.constants)
        if len(path.segments) == 1 and name and not valued:
            return [self._bare_name(path, scope, wanted)]
        return [self._value(found, scope, path.span) for found in self.find(path, scope)]

    def _bare_name(self, path: tree.Path, scope: Scope, wanted: Type | None) -> Term:
        name = path.dotted
        declared = name in self.library.constants
        if name in ("TRUE", "FALSE") and (wanted is BOOLEAN or not declared):
            return literal(name == "TRUE")
        if name == "time" and scope.reads is Reads.SIGNALS and not declared:
            return Term(Op("time", (), path.span), REAL)
        if declared or wanted is SYMBOL:
            return literal(name)
        known = [*scope.object.members, *scope.bound, *self.library.constants, "true", "false"]
        hint = did_you_mean(name, wanted.constants if wanted else ()) or did_you_mean(name, known)
        hint = "; declare it: parameter Real pi = 4 * atan(1);" if name == "pi" else hint
        if scope.object.owner and name in scope.object.owner.members:
            hint = f"; did you mean 'owner.{name}'?"
        raise UnknownName(f"unknown name '{name}'{hint}", path.span)

    def _value(self, found: Found, scope: Scope, span: Span) -> Term:
        if not isinstance(found, Leaf):
            raise GtsError(f"'{found.name}' is a component; name one of its variables", span)
        if found.node.kind in ("event", "flight", "limit", "scenario"):
            raise GtsError(f"'{found.name}' is {found.noun}, which has no value", span)
        if found.node.kind == "signal" and scope.reads < Reads.SIGNALS:
            message = f"'{found.name}' is a signal, which only 'dynamics' can read; here, use"
            raise GtsError(f"{message} its deviation(...), highest(...) or lowest(...)", span)
        term = self.meaning(found)
        if found.node.kind == "parameter" and not isinstance(term.expr, Const):
            if scope.reads < Reads.DRAWN:
                message = f"'{found.name}' is drawn at random, so only 'dynamics' can read it"
                raise GtsError(f"{message}; --set gives it a fixed value", span)
            self.count(span, term.expr)
        return term

    def count(self, span: Span, *reused: Expr) -> None:
        """An expression that is used again adds its whole size and depth to the flat model."""
        level, depth = list(reused), 0
        while level := [arg for node in level if isinstance(node, Op) for arg in node.args]:
            depth += 1
            self.report.grow(len(level), span)
        self.report.descend(span, depth)
        self.report.depth -= depth

    def knows(self, operator: str, scope: Scope) -> bool:
        known = operator in BUILT_INS or operator in _OTHER_FUNCTIONS
        return known or bool(self.library.operator(operator, scope.package))

    def _number(self, node: tree.Expression, scope: Scope, operator: str) -> Term:
        term = self.term(node, scope)
        converted(term, REAL, node.span, f"an operand of '{operator}'")
        return term

    def _unary(self, node: tree.Unary, scope: Scope) -> Term:
        if node.operator == "not":
            operand = self.checked(node.operand, scope, BOOLEAN, "the operand of 'not'")
            return Term(negation(operand), BOOLEAN)
        term = self._number(node.operand, scope, node.operator)
        return operation("neg", [term], node.span) if node.operator == "-" else term

    def _binary(self, node: tree.Binary, scope: Scope) -> Term:
        operator = node.operator
        if operator in ("and", "or"):
            return self._connective(node, scope)
        if operator in ("==", "!="):
            return self._equality(node, scope)
        if operator in COMPARISONS or operator == "/":
            operands = [self._number(side, scope, operator) for side in (node.left, node.right)]
            return operation(operator, operands, node.span, REAL if operator == "/" else BOOLEAN)
        terms = []
        for sign, operand in _left_spine(node):
            term = self._number(operand, scope, operator)
            terms.append(operation("neg", [term], node.span) if sign == "-" else term)
        return operation("*" if operator == "*" else "+", terms, node.span)

    def _connective(self, node: tree.Binary, scope: Scope) -> Term:
        connect, decisive = (disjunction, TRUE) if node.operator == "or" else (conjunction, FALSE)
        what = f"an operand of '{node.operator}'"
        operands: list[Expr] = []
        pending: list[tree.Expression] = [node]
        while pending:
            item = pending.pop()
            if isinstance(item, tree.Binary) and item.operator == node.operator:
                pending += item.right, item.left
            elif operands and operands[-1] is decisive:
                self.unreachable(partial(self.checked, item, scope, BOOLEAN, what))
            else:
                operands.append(self.checked(item, scope, BOOLEAN, what))
        return Term(connect(operands), BOOLEAN)

    def _equality(self, node: tree.Binary, scope: Scope) -> Term:
        left = self.term(node.left, scope)
        right = self.term(node.right, scope, left.type)
        check_comparable(left.type, right.type, node.span)
        for one, other in (left, right), (right, left):
            if one.type is SYMBOL and not other.type.name:
                self.symbols_compared.update(dict.fromkeys(other.type.constants, node.span))
            if _never_equal(one.expr, other.expr):
                return literal(node.operator == "!=")
        return operation(node.operator, [left, right], node.span, BOOLEAN)

    def _conditional(self, node: tree.Conditional, scope: Scope, wanted: Type | None) -> Term:
        cases: list[tuple[Expr, Term]] = []
        rest: tree.Expression = node
        while isinstance(rest, tree.Conditional):
            condition = self.checked(rest.condition, scope, BOOLEAN, "a condition")
            if condition is TRUE:
                self.unreachable(partial(self.term, rest.otherwise, scope, wanted))
                rest = rest.then
                continue
            if condition is FALSE:
                self.unreachable(partial(self.term, rest.then, scope, wanted))
            else:
                cases.append((condition, self.term(rest.then, scope, wanted)))
            rest = rest.otherwise
        default = self.term(rest, scope, wanted)
        type_ = common([*(term.type for _, term in cases), default.type], node.span)
        return typed(choice([(c, term.expr) for c, term in cases], default.expr), type_)

    def _call(self, node: tree.Call, scope: Scope) -> Term:
        defined = self.library.operator(node.name, scope.package)
        if node.name in EXTENSIONS and not defined:
            expanded = EXTENSIONS[node.name](Arguments(node, scope, self))
            self.count(node.span, expanded)
            return Term(expanded, BOOLEAN)
        if self.knows(node.name, scope):
            refuse_named(node)
        if defined:
            return self._inline(node, scope, *defined)
        if node.name in BUILT_INS:
            wanted = BUILT_INS[node.name].operand
            arguments = [(t, a.span) for a in node.arguments for t in self.terms(a, scope, wanted)]
            return call_built_in(node.name, arguments, node.span)
        if node.name == "size":
            check_count("size", 1, len(node.arguments), node.span)
            return literal(self.lists.size(node.arguments[0], scope))
        if node.name in SIGNAL_FUNCTIONS:
            return call_signal_function(self, node, scope)
        if node.name in LAWS:
            drawn = ", or the whole value of a Real parameter" * (node.name in DRAWS)
            message = f"'{node.name}' is a law, and can only be an event's delay{drawn}"
            raise GtsError(message, node.span)
        if node.name == "der":
            raise GtsError(
                "a derivative can be assigned, but not read; filter the signal", node.span
            )
        known = [*self.library.operators, *BUILT_INS, *EXTENSIONS, *_OTHER_FUNCTIONS]
        hint = did_you_mean(node.name, known)
        raise GtsError(f"unknown operator '{node.name}'{hint}", node.span)

    def _inline(self, call: tree.Call, scope: Scope, operator: tree.Operator, package: str) -> Term:
        check_count(call.name, len(operator.formals), len(call.arguments), call.span)
        if operator in self._calls:
            cycle = [o.name.dotted for o in self._calls[self._calls.index(operator) :]]
            raise GtsError(f"circular operator: {' calls '.join([*cycle, cycle[0]])}", call.span)
        bound = {}
        for formal, argument in zip(operator.formals, call.arguments, strict=True):
            type_ = self.library.value_type(formal.type, package)
            what = f"the argument '{formal.name}' of '{call.name}'"
            bound[formal.name] = Term(self.checked(argument, scope, type_, what), type_)
        result = self.library.value_type(operator.result, package)
        inner = Scope(Object("", None, None), package, bound, scope.reads)
        self._calls.append(operator)
        try:
            return Term(self.checked(operator.body, inner, result, "the result"), result)
        finally:
            self._calls.pop()


def _left_spine(node: tree.Binary) -> list[tuple[str, tree.Expression]]:
    """`a - b + c` as its operands, each with the sign before it."""
    family = ("*",) if node.operator == "*" else ("+", "-")
    operands: list[tuple[str, tree.Expression]] = []
    rest: tree.Expression = node
    while isinstance(rest, tree.Binary) and rest.operator in family:
        operands.append((rest.operator, rest.right))
        rest = rest.left
    return [(family[0], rest), *reversed(operands)]


def _never_equal(one: Expr, other: Expr) -> bool:
    """A parameter of a wider domain may hold a constant that the variable cannot."""
    domain = one.type.constants if isinstance(one, Variable) else ()
    return bool(domain) and isinstance(other, Const) and other.value not in domain
