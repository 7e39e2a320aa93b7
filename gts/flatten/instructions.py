"""Turns an action or an assertion into a flat list of conditional assignments."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from gts.errors import GtsError, Span
from gts.flatten.expressions import Compiler
from gts.flatten.objects import Found, Leaf, Object, Scope, walk
from gts.flatten.types import Term, converted
from gts.syntax import tree
from gts.system.expressions import (
    BOOLEAN,
    FALSE,
    SYMBOL,
    TRUE,
    Expr,
    Role,
    Variable,
    choice,
    conjunction,
    disjunction,
    negation,
)
from gts.system.flat import Assignment

Branch = tuple[Expr, list[Assignment]]


class Instructions:
    """Compiles instructions that may write only variables of one role."""

    def __init__(self, compiler: Compiler, role: Role) -> None:
        self._compiler, self._report, self._role = compiler, compiler.report, role

    def compile(self, node: tree.Statement, scope: Scope) -> list[Assignment]:
        if isinstance(node, tree.Assignment):
            return self.assignment(node, scope)
        if isinstance(node, tree.Requirement):
            raise GtsError("a 'require' must stand by itself, or alone in a 'for'", node.span)
        if not isinstance(node, tree.Sequence | tree.If | tree.For):
            raise GtsError("this belongs in a 'transition' section, by itself", node.span)
        self._report.descend(node.span)
        if isinstance(node, tree.If):
            found = self._conditional(node, scope)
        elif isinstance(node, tree.For):
            scopes = self._compiler.counting(node, scope)
            found = [a for inner in scopes for a in self.compile(node.body, inner)]
        else:
            found = [a for statement in node.statements for a in self.compile(statement, scope)]
        self._report.depth -= 1
        return found

    def _conditional(self, node: tree.If, scope: Scope) -> list[Assignment]:
        branches: list[Branch] = []
        rest: tree.Statement = node
        while isinstance(rest, tree.If):
            condition = self._compiler.checked(rest.condition, scope, BOOLEAN, "a condition")
            if condition is TRUE:
                self._ruled_out(rest.otherwise, scope)
                rest = rest.then
                continue
            if condition is FALSE:
                self._compiler.unreachable(partial(self.compile, rest.then, scope))
            else:
                branches.append((condition, self.compile(rest.then, scope)))
            rest = rest.otherwise
        default = self.compile(rest, scope)
        if default:
            branches.append((TRUE, default))
        for condition, assignments in branches:
            self._compiler.count(node.span, condition, times=len(assignments) - 1)
        return self.joined(branches, node.span)

    def _ruled_out(self, rest: tree.Statement, scope: Scope) -> None:
        """Check the rest of a chain link by link, so that its length never becomes depth."""
        check = self._compiler.unreachable
        while isinstance(rest, tree.If):
            check(partial(self._compiler.checked, rest.condition, scope, BOOLEAN, "a condition"))
            check(partial(self.compile, rest.then, scope))
            rest = rest.otherwise
        check(partial(self.compile, rest, scope))

    def joined(self, branches: Sequence[Branch], span: Span) -> list[Assignment]:
        return merged(branches) if _alike(branches) else self._separate(branches, span)

    def _separate(self, branches: Sequence[Branch], span: Span) -> list[Assignment]:
        found = []
        missed: list[Expr] = []
        for condition, assignments in branches:
            self._report.grow(len(assignments) * (len(missed) + 1), span)
            self._compiler.count(span, *missed, times=len(assignments) - 1)
            found += conditioned(conjunction([*missed, condition]), assignments)
            missed.append(negation(condition))
        return found

    def assignment(self, node: tree.Assignment, scope: Scope) -> list[Assignment]:
        if node.derivative:
            raise GtsError("a derivative belongs in a 'dynamics' section", node.span)
        found = self.assign(node.target, node.value, scope, node.span)
        if not node.two_way:
            return found
        if self._role is Role.STATE or not isinstance(node.value, tree.Path):
            raise GtsError("':=:' connects two flows, in an assertion", node.span)
        return found + self.assign(node.value, node.target, scope, node.span)

    def assign(
        self, path: tree.Path, value: tree.Expression, scope: Scope, span: Span
    ) -> list[Assignment]:
        found = self._compiler.find(path, scope)
        if found and isinstance(found[0], Object) and found[0].is_record:
            return self._assign_records(found, value, scope, span)
        targets = [self._target(thing, path.span) for thing in found]
        terms = self._compiler.terms(value, scope, targets[0].type if targets else None)
        if len(terms) == 1:
            self._compiler.count(span, terms[0].expr, times=len(targets) - 1)
            terms *= len(targets)
        if len(terms) != len(targets):
            message = f"{len(terms)} values cannot be given to {len(targets)} variable"
            raise GtsError(message + "s" * (len(targets) != 1), span)
        return [
            self._one(t, term, value.span, span) for t, term in zip(targets, terms, strict=True)
        ]

    def _assign_records(
        self, records: list[Found], value: tree.Expression, scope: Scope, span: Span
    ) -> list[Assignment]:
        sources = self._compiler.find(value, scope) if isinstance(value, tree.Path) else []
        sources *= len(records) if len(sources) == 1 else 1
        targets, fields = _fields(records), _fields(sources)
        if [leaf.node for leaf in targets] != [leaf.node for leaf in fields]:
            raise GtsError("a record can only be given a record of its own type", span)
        return [
            self._one(self._target(target, span), self._compiler.meaning(field), span, span)
            for target, field in zip(targets, fields, strict=True)
        ]

    def _one(self, target: Variable, term: Term, place: Span, span: Span) -> Assignment:
        self._compiler.symbols_given.update(term.type.constants if target.type is SYMBOL else ())
        value = converted(term, target.type, place, f"the value of '{target.name}'")
        return Assignment(target, value.expr, TRUE, span)

    def _target(self, found: Found, span: Span) -> Variable:
        if not isinstance(found, Leaf) or found.node.kind not in ("typed", "signal"):
            noun = found.noun if isinstance(found, Leaf) else "a component"
            raise GtsError(f"'{found.name}' is {noun}, and cannot be assigned", span)
        variable = self._compiler.meaning(found).expr
        assert isinstance(variable, Variable)
        if variable.role is self._role:
            return variable
        if variable.role is Role.SIGNAL:
            problem = "is a signal: only an equation in a 'dynamics' section can set it"
        elif self._role is Role.SIGNAL:
            problem = f"is a {variable.role.value}, and 'dynamics' can set only signals"
        elif variable.role is Role.FLOW:
            problem = "is a flow (it has 'reset'): only an assertion can set it, not a transition"
        else:
            problem = "is a state variable (it has 'init'): only a transition can change it"
        raise GtsError(f"'{variable.name}' {problem}", span)


def conditioned(condition: Expr, assignments: Sequence[Assignment]) -> list[Assignment]:
    if condition is FALSE:
        return []
    return [replace(a, condition=conjunction([condition, a.condition])) for a in assignments]


def _fields(records: list[Found]) -> list[Leaf]:
    leaves = (leaf for record in records if isinstance(record, Object) for leaf in walk(record))
    return [leaf for leaf in leaves if isinstance(leaf, Leaf) and leaf.node.kind == "typed"]


def _alike(branches: Sequence[Branch]) -> bool:
    """Whether there are several branches, and each plainly assigns the same variables."""
    targets = {tuple(a.target for a in assignments) for _, assignments in branches}
    plain = all(a.condition is TRUE for _, assignments in branches for a in assignments)
    return len(branches) > 1 and len(targets) == 1 and plain


def merged(branches: Sequence[Branch]) -> list[Assignment]:
    """One `if` expression for each variable, which keeps a long chain linear in size."""
    some = disjunction([condition for condition, _ in branches])
    *cases, (_, last) = branches
    return [
        Assignment(
            default.target,
            choice([(condition, body[i].value) for condition, body in cases], default.value),
            some,
            cases[0][1][i].span,
        )
        for i, default in enumerate(last)
    ]
