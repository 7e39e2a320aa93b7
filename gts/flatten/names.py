"""What a name stands for in an expression, and whether it may be read there."""

from typing import TYPE_CHECKING

from gts.errors import GtsError, Span, did_you_mean
from gts.flatten.objects import Found, Leaf, Object, Reads, Scope, UnknownName
from gts.flatten.types import Term, literal
from gts.syntax import tree
from gts.system.expressions import BOOLEAN, REAL, SYMBOL, Const, Op, Type

if TYPE_CHECKING:
    from gts.flatten.expressions import Compiler


def path_terms(
    compiler: "Compiler", path: tree.Path, scope: Scope, wanted: Type | None
) -> list[Term]:
    name = "" if path.indexed else path.dotted
    if name in scope.bound:
        compiler.count(path.span, scope.bound[name].expr)
        return [scope.bound[name]]
    member = scope.object.members.get(name)
    valued = member and not (isinstance(member, Object) and name in compiler.library.constants)
    if len(path.segments) == 1 and name and not valued:
        return [_bare_name(compiler, path, scope, wanted)]
    return [_value(compiler, found, scope, path.span) for found in compiler.find(path, scope)]


def _bare_name(compiler: "Compiler", path: tree.Path, scope: Scope, wanted: Type | None) -> Term:
    name = path.dotted
    declared = name in compiler.library.constants
    if name in ("TRUE", "FALSE") and (wanted is BOOLEAN or not declared):
        return literal(name == "TRUE")
    if name == "time" and scope.reads is Reads.SIGNALS and not declared:
        return Term(Op("time", (), path.span), REAL)
    if declared or wanted is SYMBOL:
        return literal(name)
    known = [*scope.object.members, *scope.bound, *compiler.library.constants, "true", "false"]
    hint = did_you_mean(name, wanted.constants if wanted else ()) or did_you_mean(name, known)
    hint = "; declare it: parameter Real pi = 4 * atan(1);" if name == "pi" else hint
    if scope.object.owner and name in scope.object.owner.members:
        hint = f"; did you mean 'owner.{name}'?"
    raise UnknownName(f"unknown name '{name}'{hint}", path.span)


def _value(compiler: "Compiler", found: Found, scope: Scope, span: Span) -> Term:
    if not isinstance(found, Leaf):
        raise GtsError(f"'{found.name}' is a component; name one of its variables", span)
    if found.node.kind in ("event", "flight", "limit", "scenario"):
        raise GtsError(f"'{found.name}' is {found.noun}, which has no value", span)
    if found.node.kind == "signal" and scope.reads < Reads.SIGNALS:
        message = f"'{found.name}' is a signal, which only 'dynamics' can read; here, use"
        raise GtsError(f"{message} its deviation(...), highest(...) or lowest(...)", span)
    found.read = True
    term = compiler.meaning(found)
    if found.node.kind == "parameter" and not isinstance(term.expr, Const):
        if scope.reads < Reads.DRAWN:
            message = f"'{found.name}' is drawn at random, so only 'dynamics' can read it"
            raise GtsError(f"{message}; --set gives it a fixed value", span)
        compiler.count(span, term.expr)
    return term
