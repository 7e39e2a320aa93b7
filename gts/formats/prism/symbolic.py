"""The model as it was written: variables, flows as formulas, and transitions as commands."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from gts.formats.prism.names import Names
from gts.graphs import reachable
from gts.limits import Limits
from gts.markov.packing import CHUNK
from gts.markov.state_graph import explore
from gts.system.expressions import (
    BOOLEAN,
    INTEGER,
    REAL,
    Const,
    Expr,
    Op,
    Value,
    Variable,
    choice,
    constant,
)
from gts.system.flat import Assignment, System, Transition
from gts.system.groups import independent_groups
from gts.system.stages import stages

_INFIX = {
    "and": "&",
    "or": "|",
    "==": "=",
    **{o: o for o in ("!=", "<", "<=", ">", ">=", "+", "*")},
}
_CALLS = ("min", "max", "floor", "ceil")
# The factor keeps Storm from taking these for operations on integers.
_FORMS = {
    "not": "(!{0})",
    "neg": "(-{0})",
    "abs": "max({0}, -{0})",
    "/": "(1.0 * {0} / {1})",
    "div": "floor(1.0 * {0} / {1})",
    "mod": "({0} - {1} * floor(1.0 * {0} / {1}))",
}
_OPERATIONS = {*_INFIX, *_CALLS, *_FORMS, "if", "#"}


def is_expressible(system: System) -> bool:
    """PRISM has no instant events, loops, contradictions or real state, and few functions."""
    actions = [assignment for t in system.transitions for assignment in t.action]
    roots = [e for a in (*system.assertion, *actions) for e in (a.condition, a.value)]
    roots += [e for t in system.transitions for e in (t.guard, *t.event.arguments)]
    terms = reachable(roots, lambda term: term.args if isinstance(term, Op) else ())
    return (
        all(event.law == "exponential" for event in system.events)
        and all(variable.type is not REAL for variable in system.states)
        and all(not s.looped and _exclusive(s.assignments) for s in stages(system))
        and all(term.name in _OPERATIONS for term in terms if isinstance(term, Op))
    )


def _exclusive(assignments: Sequence[Assignment]) -> bool:
    """Whether there is one, or the two branches of one `if`."""
    if len(assignments) != 2:
        return len(assignments) < 2
    a, b = (assignment.condition for assignment in assignments)
    return any(isinstance(x, Op) and (x.name, x.args) == ("not", (y,)) for x, y in ((a, b), (b, a)))


def symbolic_model(system: System, labels: Mapping[str, Variable], limits: Limits) -> list[str]:
    writer, ranges = _Writer(system), _integer_ranges(system, limits)
    formulas = [writer.formula(stage.flows[0], stage.assignments) for stage in stages(system)]
    commands = [writer.command(transition) for transition in system.transitions]
    return [
        *(f"const int {name} = {i};" for i, name in enumerate(writer.symbols.values())),
        *formulas,
        "",
        f"module {writer.module}",
        *(writer.declaration(variable, ranges) for variable in system.states),
        "",
        *commands,
        "endmodule",
        "",
        *(f'label "{name}" = {writer.text(variable)};' for name, variable in labels.items()),
    ]


def _integer_ranges(system: System, limits: Limits) -> dict[Variable, tuple[int, int]]:
    ranges: dict[Variable, tuple[int, int]] = {}
    for group in independent_groups(system):
        if any(variable.type is INTEGER for variable in group.states):
            ranges.update(zip(group.states, _extremes(group, limits), strict=True))
    return ranges


def _extremes(group: System, limits: Limits) -> Iterator[tuple[int, int]]:
    graph = explore(group, limits)
    if graph.cut:
        raise graph.cut
    low = high = graph.states[:1].bits()[0]
    for first in range(0, len(graph.states), CHUNK):
        bits = graph.states[first : first + CHUNK].bits()
        low, high = low.clip(max=bits.min(axis=0)), high.clip(min=bits.max(axis=0))
    return zip(low.tolist(), high.tolist(), strict=True)


class _Writer:
    def __init__(self, system: System) -> None:
        self._names = Names()
        self._variables = {v: self._names.fresh(v.name) for v in system.states + system.flows}
        self.module = self._names.fresh(system.name)
        self.symbols: dict[str, str] = {}
        for variable in system.states:
            self._literal(variable.default)

    def declaration(self, variable: Variable, ranges: Mapping[Variable, tuple[int, int]]) -> str:
        """To be called last, when all the symbols are known."""
        low, high = ranges[variable] if variable.type is INTEGER else (0, len(self.symbols) - 1)
        kind = "bool" if variable.type is BOOLEAN else f"[{low}..{high}]"
        return f"  {self.text(variable)} : {kind} init {self._literal(variable.default)};"

    def formula(self, flow: Variable, assignments: Sequence[Assignment]) -> str:
        return f"formula {self.text(flow)} = {self._assigned(assignments, constant(flow.default))};"

    def command(self, transition: Transition) -> str:
        written: dict[Variable, list[Assignment]] = defaultdict(list)
        for assignment in transition.action:
            written[assignment.target].append(assignment)
        updates = [f"({self.text(v)}' = {self._assigned(a, v)})" for v, a in written.items()]
        guard, rate = self.text(transition.guard), self.text(transition.event.arguments[0])
        return (
            f"  [] {guard} -> {rate} : {' & '.join(updates) or 'true'}; // {transition.event.name}"
        )

    def text(self, expression: Expr) -> str:
        if isinstance(expression, Variable):
            return self._variables[expression]
        if isinstance(expression, Const):
            return self._literal(expression.value)
        name, args = expression.name, [self.text(arg) for arg in expression.args]
        if name in _INFIX:
            return f"({f' {_INFIX[name]} '.join(args)})"
        if name == "#":
            return f"({' + '.join(f'({arg} ? 1 : 0)' for arg in args)})"
        if name == "if":
            cases = [f"({c} ? {v} : " for c, v in zip(args[:-1:2], args[1::2], strict=True)]
            return "".join(cases) + args[-1] + ")" * len(cases)
        return f"{name}({', '.join(args)})" if name in _CALLS else _FORMS[name].format(*args)

    def _assigned(self, assignments: Sequence[Assignment], otherwise: Expr) -> str:
        return self.text(choice(((a.condition, a.value) for a in assignments), otherwise))

    def _literal(self, value: Value) -> str:
        if isinstance(value, str):
            if value not in self.symbols:
                self.symbols[value] = self._names.fresh(value)
            return self.symbols[value]
        return f"({value!r})" if value < 0 else repr(value).lower()
