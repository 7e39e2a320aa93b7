"""Type-checks expressions and turns them into flat ones, computing what is constant."""

from collections.abc import Callable, Iterator

from gts.dynamics.flights import Flights
from gts.errors import GtsError, Span
from gts.flatten.calls import call_term
from gts.flatten.extensions import Arguments
from gts.flatten.inlining import Inliner
from gts.flatten.library import Library
from gts.flatten.lists import Lists
from gts.flatten.names import path_terms
from gts.flatten.objects import Found, Leaf, OutOfRange, Reads, Scope, elements, resolve
from gts.flatten.operators import binary, conditional, unary
from gts.flatten.report import Report
from gts.flatten.sizes import inner_turns
from gts.flatten.types import Term, converted, literal
from gts.syntax import tree
from gts.system.dynamics import Flown
from gts.system.evaluation import evaluator
from gts.system.expressions import INTEGER, SYMBOL, Const, Expr, Op, Type, Value, variables_in


class Compiler:
    """`wanted` is only a hint on how to read a bare name; `checked` enforces a type."""

    def __init__(self, library: Library, report: Report, meaning: Callable[[Leaf], Term]) -> None:
        self.library, self.report, self.meaning = library, report, meaning
        self.expanded: list[Arguments] = []
        self.symbols_given: set[str] = set()
        self.symbols_compared: dict[str, Span] = {}
        self.lists = Lists(self)
        self.flights: Flights | None = None
        """Known once the equations are."""
        self.inliner = Inliner(self)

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
        self.report.descend(first.span)
        start = int(self.constant(first, scope, INTEGER, "an index"))
        stop = start if last is first else int(self.constant(last, scope, INTEGER, "an index"))
        self.report.depth -= 1
        self.report.foresee(stop - start, last.span)
        return range(start, stop + 1)

    def counting(self, loop: tree.For | tree.Comprehension, scope: Scope) -> Iterator[Scope]:
        indices = self.indices(loop.range, scope)
        self.report.foresee(len(indices) * inner_turns(loop), loop.range.last.span)
        self.report.grow(len(indices), loop.range.last.span)
        return (scope.binding(loop.counter, literal(i)) for i in indices)

    def find(self, path: tree.Path, scope: Scope) -> list[Found]:
        found = resolve(path, scope, self.indices, self.report, self.lists.opened)
        found = elements(found, self.report)
        self.report.grow(len(found), path.span)
        return found

    def items(
        self, node: tree.List | tree.Comprehension, scope: Scope
    ) -> list[tuple[tree.Expression, Scope]]:
        if isinstance(node, tree.List):
            return [(item, scope) for item in node.items]
        return [(node.item, inner) for inner in self.counting(node, scope)]

    def terms(self, node: tree.Expression, scope: Scope, wanted: Type | None = None) -> list[Term]:
        """The values of a list, or the one value of any other expression."""
        if isinstance(node, tree.Path):
            return path_terms(self, node, scope, wanted)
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
            term = binary(self, node, scope)
        elif isinstance(node, tree.Unary):
            term = unary(self, node, scope)
        elif isinstance(node, tree.Conditional):
            term = conditional(self, node, scope, wanted)
        else:
            term = call_term(self, node, scope)
        self.report.depth -= 1
        return term

    def unreachable(self, compile_: Callable[[], object]) -> None:
        """Check code that a constant condition rules out, where indices may be out of range."""
        depth = self.report.depth
        try:
            compile_()
        except OutOfRange:
            self.report.depth = depth

    def count(self, span: Span, *reused: Expr, times: int = 1) -> None:
        """An expression that is used again adds its whole size and depth to the flat model."""
        level, depth = list(reused) if times > 0 else [], 0
        while level := [arg for node in level if isinstance(node, Op) for arg in node.args]:
            depth += 1
            self.report.grow(len(level) * times, span)
        self.report.descend(span, depth)
        self.report.depth -= depth
