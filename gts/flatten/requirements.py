"""What classes demand of their parameters, with `require`."""

from collections.abc import Sequence

from gts.errors import Diagnostic, note
from gts.flatten.expressions import Compiler
from gts.flatten.instantiate import Placed
from gts.flatten.objects import Scope
from gts.syntax import tree
from gts.system.expressions import BOOLEAN, SYMBOL


def without_requirements(statements: Sequence[Placed], compiler: Compiler) -> list[Placed]:
    """Check them, and return the other statements. If one fails, what follows would be noise."""
    others = []
    refused = set()
    for placed in statements:
        if not _only_requires(placed.statement):
            others.append(placed)
        elif placed.scope.object not in refused:
            with compiler.report.recovering():
                if failure := _failure(placed.statement, placed.scope, compiler):
                    refused.add(placed.scope.object)
                    compiler.report.add(failure)
    if refused:
        raise compiler.report.failure()
    return others


def _only_requires(statement: tree.Statement) -> bool:
    while isinstance(statement, tree.For):
        statement = statement.body
    return isinstance(statement, tree.Requirement)


def _failure(statement: tree.Statement, scope: Scope, compiler: Compiler) -> Diagnostic | None:
    if isinstance(statement, tree.For):
        compiler.report.descend(statement.span)
        scopes = compiler.counting(statement, scope)
        first = next(filter(None, (_failure(statement.body, s, compiler) for s in scopes)), None)
        compiler.report.depth -= 1
        return first
    assert isinstance(statement, tree.Requirement)
    if compiler.constant(statement.condition, scope, BOOLEAN, "a requirement"):
        return None
    message = str(compiler.constant(statement.message, scope, SYMBOL, "the message"))
    if not scope.object.name:
        return Diagnostic(message, statement.condition.span)
    demand = note("this is the requirement", statement.condition.span)
    return Diagnostic(f"'{scope.object.name}': {message}", scope.object.span, notes=(demand,))
