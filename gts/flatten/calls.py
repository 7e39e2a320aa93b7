"""Calls: each goes to a built-in, an extension, or the model's own operator, which is inlined."""

from typing import TYPE_CHECKING

from gts.errors import GtsError, did_you_mean
from gts.flatten.extensions import EXTENSIONS, Arguments
from gts.flatten.functions import BUILT_INS, call_built_in, check_count, refuse_named
from gts.flatten.objects import Reads, Scope
from gts.flatten.signals import SIGNAL_FUNCTIONS, call_signal_function
from gts.flatten.types import Term, literal
from gts.syntax import tree
from gts.system.expressions import BOOLEAN
from gts.system.laws import DRAWS, LAWS

if TYPE_CHECKING:
    from gts.flatten.expressions import Compiler

_OTHER_FUNCTIONS = ("size", *SIGNAL_FUNCTIONS)


def is_operator(compiler: "Compiler", operator: str, scope: Scope) -> bool:
    known = operator in BUILT_INS or operator in _OTHER_FUNCTIONS
    return known or bool(compiler.library.operator(operator, scope.package))


def call_term(compiler: "Compiler", node: tree.Call, scope: Scope) -> Term:
    defined = compiler.library.operator(node.name, scope.package)
    if node.name in EXTENSIONS and not defined:
        compiler.expanded.append(Arguments(node, scope, compiler))
        expanded = EXTENSIONS[node.name](compiler.expanded[-1])
        compiler.count(node.span, expanded)
        return Term(expanded, BOOLEAN)
    if is_operator(compiler, node.name, scope):
        refuse_named(node)
    if defined:
        return compiler.inliner.inline(node, scope, *defined)
    if node.name in BUILT_INS:
        wanted = BUILT_INS[node.name].operand
        arguments = [(t, a.span) for a in node.arguments for t in compiler.terms(a, scope, wanted)]
        if node.name == "median" and scope.reads is Reads.SIGNALS:
            # Its machine code grows as the square, and is slower still to compile.
            compiler.report.grow(len(arguments) ** 3, node.span)
        return call_built_in(node.name, arguments, node.span)
    if node.name == "size":
        check_count("size", 1, len(node.arguments), node.span)
        return literal(compiler.lists.size(node.arguments[0], scope))
    if node.name in SIGNAL_FUNCTIONS:
        return call_signal_function(compiler, node, scope)
    if node.name in LAWS:
        drawn = ", or the whole value of a Real parameter" * (node.name in DRAWS)
        message = f"'{node.name}' is a law, and can only be an event's delay{drawn}"
        raise GtsError(message, node.span)
    if node.name == "der":
        raise GtsError("a derivative can be assigned, but not read; filter the signal", node.span)
    known = [*compiler.library.operators, *BUILT_INS, *EXTENSIONS, *_OTHER_FUNCTIONS]
    hint = did_you_mean(node.name, known)
    raise GtsError(f"unknown operator '{node.name}'{hint}", node.span)
