"""Gathers the signals, their equations and the flights into the dynamics of a system."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from gts.errors import GtsError, Span, note
from gts.flatten.instantiate import Placed
from gts.flatten.instructions import Branch, Instructions, merged
from gts.flatten.meanings import Meanings
from gts.flatten.objects import Found, Leaf, Reads, Scope
from gts.flatten.signals import numbers
from gts.graphs import strong_components
from gts.syntax import tree
from gts.system.dynamics import ORDERS, ZERO, Dynamics, Flight, Signal, read_at_once
from gts.system.expressions import (
    BOOLEAN,
    INTEGER,
    REAL,
    TRUE,
    Const,
    Expr,
    Role,
    Variable,
    variables_in,
)
from gts.system.flat import Assignment


class _Equations(Instructions):
    """A derivative is assigned like a signal: to a stand-in, which `integrated` maps back."""

    def __init__(self, meanings: Meanings) -> None:
        super().__init__(meanings.compiler, Role.SIGNAL)
        self.integrated: dict[Variable, Variable] = {}
        self._derivatives: dict[Variable, Variable] = {}

    def assignment(self, node: tree.Assignment, scope: Scope) -> list[Assignment]:
        if node.two_way:
            raise GtsError("signals run one way: write ':='", node.span)
        found = self.assign(node.target, node.value, scope, node.span)
        if not node.derivative:
            return found
        return [Assignment(self._derivative(a.target), a.value, TRUE, a.span) for a in found]

    def _derivative(self, signal: Variable) -> Variable:
        stand_in = Variable(f"der({signal.name})", REAL, Role.SIGNAL, 0.0)
        stand_in = self._derivatives.setdefault(signal, stand_in)
        self.integrated[stand_in] = signal
        return stand_in

    def joined(self, branches: Sequence[Branch], span: Span) -> list[Assignment]:
        if len(branches) == 1 and branches[0][0] is TRUE:
            return branches[0][1]
        tallies = [Counter(a.target for a in body) for _, body in branches]
        assigned = dict.fromkeys(target for tally in tallies for target in tally)
        targets = {target: place for place, target in enumerate(assigned)}
        for target in targets:
            if any(tally[target] != 1 for tally in tallies) or branches[-1][0] is not TRUE:
                message = f"'{target.name}' needs one equation in every branch, and in an 'else'"
                raise GtsError(message, span)
        ordered = [(c, sorted(body, key=lambda a: targets[a.target])) for c, body in branches]
        return merged(ordered) if targets else []


def build_dynamics(
    meanings: Meanings, leaves: Sequence[Leaf], statements: Sequence[Placed]
) -> Dynamics:
    """`leaves` are the signals and the flights."""
    report, equations = meanings.report, _Equations(meanings)
    given: dict[Variable, Assignment] = {}
    for statement, _, scope in statements:
        with report.recovering():
            for equation in equations.compile(statement, scope.reading(Reads.SIGNALS)):
                signal = equations.integrated.get(equation.target, equation.target)
                if (first := given.setdefault(signal, equation)) is not equation:
                    other = note("the other is here", first.span)
                    raise GtsError(f"'{signal.name}' has two equations", equation.span, [other])
    signals, flights = [], []
    for leaf in leaves:
        with report.recovering():
            if leaf.node.kind == "flight":
                flights.append(_flight(leaf, meanings))
            elif found := _signal(leaf, given, meanings):
                signals.append(replace(found, valid=_valid(leaf, meanings)))
    dynamics = Dynamics(tuple(signals), tuple(meanings.drawn), tuple(flights), report.limits)
    if not report.errors:
        _check_connections(dynamics, leaves, meanings)
    return dynamics


def _signal(leaf: Leaf, given: dict[Variable, Assignment], meanings: Meanings) -> Signal | None:
    variable = meanings.meaning(leaf).expr
    assert isinstance(variable, Variable)
    start, lower, upper, reset = (
        _attribute(leaf, key, meanings) for key in ("start", "lower", "upper", "reset")
    )
    equation = given.get(variable)
    if equation and equation.target is not variable:
        ends = [float(e.value) for e in (lower, start or ZERO, upper) if isinstance(e, Const)]
        if ends != sorted(ends):
            place = leaf.settings["lower" if lower else "upper"].span
            message = f"'{leaf.name}' needs lower <= start <= upper"
            raise GtsError(message + "; start is 0 unless given" * (start is None), place)
        return Signal(variable, equation.value, True, start or ZERO, lower, upper, equation.span)
    for key in "start", "lower", "upper":
        if key in leaf.settings:
            message = f"'{key}' applies only to a signal with an equation der({leaf.name}) := ..."
            raise GtsError(message, leaf.settings[key].span)
    if equation:
        return Signal(variable, equation.value, span=equation.span)
    return Signal(variable, reset, span=leaf.span) if reset else None


def _valid(leaf: Leaf, meanings: Meanings) -> tuple[float, float] | None:
    if (setting := leaf.settings.get("valid")) is None:
        return None
    ends = numbers(meanings.compiler, setting.value, setting.scope)
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise GtsError("'valid' is a range: [lowest, highest]", setting.value.span)
    return ends[0], ends[1]


def _attribute(leaf: Leaf, key: str, meanings: Meanings) -> Expr | None:
    setting = leaf.settings.get(key)
    return setting and meanings.steady(setting, REAL, f"the {key} of '{leaf.name}'")


def _flight(leaf: Leaf, meanings: Meanings) -> Flight:
    def place(key: str) -> Span:
        return leaf.settings[key].value.span if key in leaf.settings else leaf.span

    duration, step, inject_at = (
        float(meanings.setting(leaf, key, REAL) or 0) for key in ("duration", "step", "injectAt")
    )
    for key, seconds in ("duration", duration), ("step", step):
        if seconds <= 0:
            raise GtsError(f"a flight needs a '{key}' above zero, in seconds", place(key))
    if not 0 <= inject_at < duration:
        raise GtsError("'injectAt' must lie within the flight, before its end", place("injectAt"))
    if duration / step > meanings.report.limits.max_size:
        raise meanings.report.limits.exceeded("max_size", "too many steps", place("step"))
    for key, seconds in ("duration", duration), ("injectAt", inject_at):
        if not math.isclose(round(seconds / step) * step, seconds, rel_tol=1e-9):
            raise GtsError(f"'{key}' must be a whole number of steps of {step:g} s", place(key))
    seed = int(meanings.setting(leaf, "seed", INTEGER) or 0)
    if seed < 0:
        raise GtsError("a seed cannot be negative", place("seed"))
    method = meanings.word(leaf, "method", ORDERS) or "RK4"
    stable = meanings.setting(leaf, "stable", BOOLEAN) is not False
    description = meanings.description(leaf)
    return Flight(
        leaf.name, duration, step, inject_at, method, seed, stable, description, leaf.span
    )


def _check_connections(dynamics: Dynamics, leaves: Sequence[Leaf], meanings: Meanings) -> None:
    equations = dynamics.equations
    read = set(variables_in(*(signal.value for signal in dynamics.signals)))
    for leaf in leaves:
        if leaf.term and leaf.term.expr in read and leaf.term.expr not in equations:
            meanings.report.add(*_unconnected(leaf).diagnostics)
    plain = {v: read_at_once(s.value) for v, s in equations.items() if not s.integrated}
    for loop in strong_components(plain, lambda signal: [v for v in plain[signal] if v in plain]):
        if len(loop) > 1 or loop[0] in plain[loop[0]]:
            names = " needs ".join(signal.name for signal in _cycle(loop, plain))
            message = f"algebraic loop: {names}; put an integrator, a lag or a delay in it"
            meanings.report.add(*GtsError(message, equations[loop[0]].span).diagnostics)


def _unconnected(leaf: Leaf) -> GtsError:
    """The mistake is seldom in the class that declares the signal, but where that is used."""
    message = f"the signal '{leaf.name}' is read, but has no equation: connect it in 'dynamics'"
    owner: Found = leaf.scope.object
    if not owner.name or owner.span is None:
        return GtsError(message, leaf.span)
    return GtsError(message, owner.span, [note("it is declared here", leaf.span)])


def _cycle(loop: list[Variable], reads: dict[Variable, list[Variable]]) -> list[Variable]:
    members, path = set(loop), {loop[0]: None}
    last = loop[0]
    while (last := next(v for v in reads[last] if v in members)) not in path:
        path[last] = None
    walked = list(path)
    return [*walked[walked.index(last) :], last]
