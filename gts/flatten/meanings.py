"""Gives each parameter its value and each variable its flat form, when first needed."""

from collections.abc import Collection

from gts.errors import GtsError, LimitError, did_you_mean
from gts.flatten.calls import is_operator
from gts.flatten.expressions import Compiler
from gts.flatten.functions import check_count, refuse_named
from gts.flatten.library import Library
from gts.flatten.objects import Leaf, NotYet, Object, Reads, Setting
from gts.flatten.report import Report, Reported
from gts.flatten.types import Term
from gts.syntax import tree
from gts.system.dynamics import Drawn
from gts.system.expressions import (
    BOOLEAN,
    INTEGER,
    REAL,
    SYMBOL,
    Const,
    Expr,
    Role,
    Type,
    Value,
    Variable,
    constant,
    variables_in,
)
from gts.system.laws import DRAWS, complaint

# How many definitions may wait on Python's stack for one another; longer chains go on a list.
_MOST_NESTED = 6
_BLANKS: dict[Type, Value] = {BOOLEAN: False, INTEGER: 0, REAL: 0.0, SYMBOL: ""}

ATTRIBUTES = {
    "typed": ("init", "reset", "description"),
    "event": ("delay", "expectation", "policy", "hidden", "automatic", "description"),
    "parameter": ("value",),
    "observer": ("description",),
    "hazard": ("severity", "minOrder", "maxProbability", "maxPerHour", "time", "description"),
    "signal": ("start", "lower", "upper", "reset", "valid", "description"),
    "limit": ("when", "severity", "description"),
    "scenario": (
        *("faults", "at", "limits", "clause", "description"),
        *("maxPerHour", "maxRisk", "age", "exposure"),
    ),
    "flight": ("duration", "step", "injectAt", "method", "seed", "stable", "description"),
}


class _Postponed(Exception):
    """Unwinds the stack, so that the definitions waiting on it are tried again from the last."""


class Meanings:
    def __init__(self, library: Library, report: Report) -> None:
        self.report = report
        self.compiler = Compiler(library, report, self.meaning)
        self._waiting: dict[Leaf, None] = {}
        self._nested = 0
        self.drawn: list[Drawn] = []

    def meaning(self, leaf: Leaf) -> Term:
        if leaf.term is not None:
            return leaf.term
        if leaf.faulty:
            raise Reported
        if leaf in self._waiting:
            names = [other.name for other in self._waiting]
            cycle = " needs ".join([*names[names.index(leaf.name) :], leaf.name])
            raise GtsError(f"circular definition: {cycle}", leaf.span)
        self._waiting[leaf] = None
        if self._nested == _MOST_NESTED:
            raise _Postponed
        return self._define(leaf) if self._nested else self._drive(leaf)

    def setting(self, holder: Leaf | Object, key: str, type_: Type) -> Value | None:
        """The constant value of an attribute, if it is given."""
        given = holder.settings.get(key)
        if given is None:
            return None
        what = f"'{holder.name}'" if key == "value" else f"the {key} of '{holder.name}'"
        return self.compiler.constant(given.value, given.scope, type_, what)

    def steady(self, given: Setting, type_: Type, what: str) -> Expr:
        """A constant, or an expression of drawn parameters."""
        expr = self.compiler.checked(given.value, given.scope.reading(Reads.DRAWN), type_, what)
        read = variables_in(expr)
        if isinstance(expr, Const) or (read and all(v.role is Role.DRAWN for v in read)):
            return expr
        return constant(self.compiler.constant(given.value, given.scope, type_, what))

    def word(self, leaf: Leaf, key: str, choices: Collection[str]) -> str | None:
        """An attribute that is one of a few fixed words."""
        given = leaf.settings.get(key)
        if given is None:
            return None
        word = given.value.span.text
        if isinstance(given.value, tree.Path) and word in given.scope.object.members:
            word = str(self.setting(leaf, key, SYMBOL))
        if word not in choices:
            hint = did_you_mean(word, choices)
            raise GtsError(f"the {key} is one of {', '.join(choices)}{hint}", given.value.span)
        return word

    def description(self, holder: Leaf | Object) -> str:
        return str(self.setting(holder, "description", SYMBOL) or "")

    def _drive(self, leaf: Leaf) -> Term:
        depth = self.report.depth
        try:
            while leaf.term is None:
                try:
                    self._define(next(reversed(self._waiting)))
                except _Postponed:
                    self.report.depth = depth
            return leaf.term
        except (LimitError, NotYet):
            raise
        except (GtsError, Reported):
            for waiting in self._waiting:
                waiting.faulty = True
            raise
        finally:
            self._waiting.clear()

    def _define(self, leaf: Leaf) -> Term:
        self._nested += 1
        try:
            leaf.term = Term(self._flat(leaf), leaf.type)
        finally:
            self._nested -= 1
        del self._waiting[leaf]
        return leaf.term

    def _flat(self, leaf: Leaf) -> Expr:
        if leaf.node.kind == "parameter":
            return self._parameter(leaf, leaf.settings["value"])
        if leaf.node.kind == "signal":
            return Variable(leaf.name, REAL, Role.SIGNAL, 0.0, leaf.span, self.description(leaf))
        if leaf.node.kind != "typed":
            blank = leaf.type.constants[0] if leaf.type.constants else _BLANKS[leaf.type]
            role, default = Role.OBSERVER, blank
        else:
            role, default = self._role(leaf)
        return Variable(leaf.name, leaf.type, role, default, leaf.span, self.description(leaf))

    def _parameter(self, leaf: Leaf, given: Setting) -> Expr:
        call = given.value
        is_law = isinstance(call, tree.Call) and call.name in DRAWS and leaf.type is REAL
        if not (isinstance(call, tree.Call) and is_law) or is_operator(
            self.compiler, call.name, given.scope
        ):
            return self.steady(given, leaf.type, f"'{leaf.name}'")
        refuse_named(call)
        if call.name != "normal" or len(call.arguments) != 2:
            check_count(call.name, len(DRAWS[call.name].arguments), len(call.arguments), call.span)
        what = f"an argument of '{call.name}'"
        args = [float(self.compiler.constant(a, given.scope, REAL, what)) for a in call.arguments]
        if problem := complaint(call.name, args, DRAWS):
            raise GtsError(f"'{leaf.name}' is drawn from {problem}", call.span)
        variable = Variable(leaf.name, REAL, Role.DRAWN, 0.0, call.span)
        self.drawn.append(Drawn(variable, call.name, tuple(args)))
        return variable

    def _role(self, leaf: Leaf) -> tuple[Role, Value]:
        init, reset = (self.setting(leaf, key, leaf.type) for key in ("init", "reset"))
        if init is not None and reset is None:
            return Role.STATE, init
        if reset is not None and init is None:
            return Role.FLOW, reset
        problem = "needs" if init is None else "has both, but may have only one of"
        raise GtsError(
            f"'{leaf.name}' {problem} (init = ...), which makes a state variable, "
            f"{'or' if init is None else 'and'} (reset = ...), which makes a flow",
            leaf.span,
        )
