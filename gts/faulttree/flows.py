"""Computes every flow in all states at once, and the states in which the assertion fails."""

from collections.abc import Iterable

from gts.diagrams.circuit import FALSE
from gts.diagrams.loops import least_fixed_point
from gts.faulttree.symbolic import Cases, Evaluation, Symbolic
from gts.limits import Limits
from gts.system.expressions import BOOLEAN, TRUE, Expr, Op, Value, Variable, variables_in
from gts.system.flat import Assignment, System
from gts.system.stages import Stage, stages

_Given = dict[Variable, list[tuple[Value, int]]]


def solve_flows(system: System, evaluation: Evaluation, limits: Limits) -> list[int]:
    """Store the flows in `evaluation.values`; return the conditions under which it is an error."""
    solver = _Solver(evaluation, limits)
    faults = [solver.loop(s) if s.looped else solver.flow(s) for s in stages(system)]
    return [fault for fault in faults if fault != FALSE]


def may_contradict(stage: Stage) -> bool:
    """A single definition always holds; in a loop too, if only `and` and `or` lead round it."""
    if not stage.looped:
        return len(stage.assignments) > 1
    flows = set(stage.flows)
    alike = len({(flow.type, flow.default) for flow in flows}) == 1
    return not (
        alike
        and len(stage.assignments) == len(flows)
        and all(a.condition is TRUE and _passes_on(a.value, flows) for a in stage.assignments)
    )


def _passes_on(expression: Expr, flows: set[Variable]) -> bool:
    if not isinstance(expression, Op):
        return True
    if expression.name in ("and", "or"):
        return all([_passes_on(arg, flows) for arg in expression.args])  # noqa: C419
    return flows.isdisjoint(variables_in(expression))


class _Solver:
    def __init__(self, evaluation: Evaluation, limits: Limits) -> None:
        self.evaluation, self.limits = evaluation, limits
        self.circuit, self.values = evaluation.circuit, evaluation.values

    def flow(self, stage: Stage) -> int:
        (flow,), assignments = stage.flows, stage.assignments
        if len(assignments) == 1 and assignments[0].condition is TRUE:
            value = self.evaluation.of(assignments[0].value)
            if not isinstance(value, Cases) or value.total:
                self.values[flow] = value
                return self._failure(assignments)
        given = self._given(stage)[flow]
        self.values[flow] = self._or_reset(flow, given)
        clash = self._several(given) if may_contradict(stage) else FALSE
        return self.circuit.any_of([clash, self._failure(assignments)])

    def loop(self, stage: Stage) -> int:
        """That a flow is known to have a value only ever turns true: a least fixed point."""
        unknowns, given = self._equations(stage)
        equations: dict[int, int] = {}
        for flow, rails in unknowns.items():
            definition = self.evaluation.gathered(given[flow], total=False)
            equations |= {u: self.evaluation.when(definition, v) for v, u in rails.items()}
            self.values[flow] = self._or_reset(flow, rails.items())
        clashes = []
        final = self._given(stage)
        if may_contradict(stage):
            for flow, rails in unknowns.items():
                held = self.evaluation.cases(self.values[flow]).when.items()
                clashes.append(self._several([*rails.items(), *held, *final[flow]]))
        fault = self.circuit.any_of([*clashes, self._failure(stage.assignments)])
        literals = [fault, *(c for flow in stage.flows for c in _literals(self.values[flow]))]
        solved = least_fixed_point(self.circuit, equations, literals, self.limits)
        plain = dict(zip(literals, solved, strict=True))
        for flow in stage.flows:
            value = self.values[flow]
            if isinstance(value, Cases):
                self.values[flow] = Cases({v: plain[c] for v, c in value.when.items()}, True)
            else:
                self.values[flow] = plain[_literals(value)[0]]
        return plain[fault]

    def _equations(self, stage: Stage) -> tuple[dict[Variable, dict[Value, int]], _Given]:
        """An unknown for each value that each flow can take, and what gives it that value."""
        unknowns: dict[Variable, dict[Value, int]] = {}
        for flow in stage.flows:
            values = (True, False) if flow.type is BOOLEAN else flow.type.constants
            unknowns[flow] = {value: self.circuit.unknown() for value in values}
            self.values[flow] = Cases(unknowns[flow], False)
        # Numbers are found as they spread. Each flow is set once, which bounds the rounds.
        for _ in stage.flows:
            given = self._given(stage)
            new = {(f, v): None for f in stage.flows for v, _ in given[f] if v not in unknowns[f]}
            if not new:
                return unknowns, given
            for flow, value in new:
                unknowns[flow][value] = self.circuit.unknown()
        return unknowns, self._given(stage)

    def _given(self, stage: Stage) -> _Given:
        """For each flow, the values that its assignments give, each with its condition."""
        evaluation = self.evaluation
        given: _Given = {flow: [] for flow in stage.flows}
        for assignment in stage.assignments:
            active = evaluation.when(evaluation.of(assignment.condition), True)
            cases = evaluation.cases(evaluation.of(assignment.value)).when
            given[assignment.target] += [
                (value, self.circuit.all_of([active, c])) for value, c in cases.items()
            ]
        return given

    def _or_reset(self, flow: Variable, given: Iterable[tuple[Value, int]]) -> Symbolic:
        others = [(value, condition) for value, condition in given if value != flow.default]
        changed = self.circuit.any_of([condition for _, condition in others])
        if flow.type is BOOLEAN:
            return changed ^ bool(flow.default)
        return self.evaluation.gathered([*others, (flow.default, changed ^ 1)], total=True)

    def _several(self, given: list[tuple[Value, int]]) -> int:
        return self.circuit.at_least(2, _literals(self.evaluation.gathered(given, total=False)))

    def _failure(self, assignments: list[Assignment]) -> int:
        evaluation = self.evaluation
        if not evaluation.undefined:
            return FALSE
        failures = []
        for assignment in assignments:
            active = evaluation.when(evaluation.of(assignment.condition), True)
            failures.append(evaluation.failure(assignment.condition))
            failures.append(self.circuit.all_of([active, evaluation.failure(assignment.value)]))
        return self.circuit.any_of(failures)


def _literals(value: Symbolic) -> list[int]:
    if isinstance(value, Cases):
        return list(value.when.values())
    return [value] if isinstance(value, int) else list(value.literals)
