"""Guaranteed bounds on a probability whose exact diagram is out of reach.

Each gate gets two BDDs, one that implies it and one that it implies, by leaving out what is
unlikely to matter. The probabilities only guide that choice, so the bounds hold whatever they are.
"""

import math
import sys
from array import array
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple, cast

from gts.diagrams import kernel, passes
from gts.diagrams.circuit import FALSE, TRUE
from gts.diagrams.forest import Plan, translations
from gts.diagrams.kernel import Floats, Ints
from gts.diagrams.modules import Module
from gts.diagrams.runner import Runner, floats, ints
from gts.diagrams.table import Table
from gts.diagrams.translate import Inputs, Translation, Variable
from gts.limits import Limits

STEPS = 60_000_000
"""The work for all modules together."""

# A module is first tried exactly, and given this many steps for each of its instructions.
_EASY_STEPS_PER_INSTRUCTION = 200
_FIRST_TOLERANCE = 0.1
# Until this share of the steps is spent, every variable order is refined; then only the best.
_TRIAL_SHARE = 0.15
_MOST_REQUESTS = 1 << 21
# Bounds this close agree in more digits than anyone reads.
_CLOSE = 1e-10


class _Interval(NamedTuple):
    """Bounds on the probability of a condition, and on that of its negation."""

    low: float = 0.0
    high: float = 1.0
    negation_low: float = 0.0
    negation_high: float = 1.0

    def negated(self) -> "_Interval":
        return _Interval(self.negation_low, self.negation_high, self.low, self.high)

    def meet(self, other: "_Interval") -> "_Interval":
        return _Interval(
            max(self.low, other.low),
            min(self.high, other.high),
            max(self.negation_low, other.negation_low),
            min(self.negation_high, other.negation_high),
        )

    def gap(self) -> float:
        """The width, as seen from the smaller probability, which has the digits."""
        side = self if self.high <= self.negation_high else self.negated()
        return side.high - side.low

    def is_tight(self) -> bool:
        return self.gap() <= _CLOSE * min(self.high, self.negation_high)


_Intervals = list[_Interval]
"""One for each set of weights."""


class _Attempt(NamedTuple):
    order: Translation
    intervals: _Intervals
    exact: bool
    """The two diagrams are one."""
    steps: int

    def rank(self) -> tuple[bool, float]:
        return not self.exact, sum(map(_Interval.gap, self.intervals)) * self.steps


def bounds(
    plan: Plan, weights_list: Sequence[Sequence[Sequence[float]]], limits: Limits
) -> list[tuple[float, float]]:
    found = _Bounder(plan, weights_list, limits).root()
    # Nothing is subtracted, so each variable on a path adds only a few roundings.
    variables = len(plan.modules) + sum(len(e.classes) for e in plan.encodings.values())
    slack = 8 * sys.float_info.epsilon * variables
    return [(min(i.low, 1.0) * (1 - slack), min(i.high * (1 + slack), 1.0)) for i in found]


class _Bounder:
    """A module is a variable of its parent, named by the literal of its root."""

    def __init__(
        self, plan: Plan, weights_list: Sequence[Sequence[Sequence[float]]], limits: Limits
    ) -> None:
        self._plan, self._limits = plan, limits
        self._runner = Runner(len(plan.circuit.nodes))
        self._inputs = Inputs(plan.encodings, {})
        self._count = len(weights_list)
        self._known: dict[Variable | int, _Intervals] = {
            FALSE: [_Interval(0.0, 0.0, 1.0, 1.0)] * self._count
        }
        for part, encoding in plan.encodings.items():
            rows = [encoding.chances(weights[part]) for weights in weights_list]
            for position, chances in enumerate(zip(*rows, strict=True)):
                self._known[Variable(encoding, position)] = [
                    _Interval(true, true, false, false) for true, false in chances
                ]
        self._steps_left = STEPS

    def root(self) -> _Intervals:
        gates_left = sum(len(module.gates) for module in self._plan.modules)
        for module in self._plan.modules:
            share = max(self._steps_left, 0) * len(module.gates) // max(gates_left, 1)
            gates_left -= len(module.gates)
            self._known[2 * module.root] = self._module(module, share)
            self._inputs.edges[module.root] = 2 * module.root
        found = self._known[self._plan.root & ~1]
        return [interval.negated() for interval in found] if self._plan.root & 1 else found

    def _module(self, module: Module, steps: int) -> _Intervals:
        unknown = [_Interval()] * self._count
        gates = map(self._plan.circuit.nodes.__getitem__, module.gates)
        # The program of a vote is as long as its diagram.
        if any(gate.minimum * (len(gate.operands) - gate.minimum) > STEPS // 10 for gate in gates):
            return unknown
        orders = translations(self._plan.circuit, module, self._inputs)
        first = next(orders)
        easy = min(_EASY_STEPS_PER_INSTRUCTION * (len(first.program) + 1), STEPS // 100)
        attempt = self._attempt(first, 0.0, easy)
        if attempt and attempt.exact:
            return attempt.intervals
        return self._refine([first, *orders], steps, unknown)

    def _refine(self, orders: list[Translation], steps: int, best: _Intervals) -> _Intervals:
        """Lowers the tolerance, so that each round takes a few times the steps of the last."""
        end, trial_end = self._steps_left - steps, self._steps_left - _TRIAL_SHARE * steps
        tolerance, factor, before = _FIRST_TOLERANCE, 10.0, 0
        while tolerance and not all(interval.is_tight() for interval in best):
            tried = [self._attempt(order, tolerance, self._steps_left - end) for order in orders]
            ranked = sorted(filter(None, tried), key=_Attempt.rank)
            for attempt in ranked:
                best = list(map(_Interval.meet, best, attempt.intervals))
            if not ranked:
                # The nodes have run out, but a tolerance nearer the last may still fit.
                if factor < 2:
                    break
                factor **= 0.5
                tolerance *= factor
                continue
            room = (self._steps_left - end) / ranked[0].steps
            if ranked[0].exact or room < 1.5:
                break
            orders = [a.order for a in ranked[: None if self._steps_left > trial_end else 1]]
            factor = _next_factor(factor, ranked[0].steps / before, room) if before else factor
            tolerance, before = tolerance / factor, ranked[0].steps
        return best

    def _attempt(self, translation: Translation, tolerance: float, steps: int) -> _Attempt | None:
        known = [self._known[variable] for variable in translation.variables]
        guide = array("d", [chance for intervals in known for chance in _typical(intervals)])
        code, max_nodes = translation.program.code, self._limits.max_nodes
        table = _BoundingTable(
            self._runner, code, guide, tolerance, min(steps, max_nodes), max_nodes
        )
        table.run(steps)
        self._steps_left -= table.steps
        if not table.finished or table.overflowed:
            return None
        nodes, (lower, negation) = table.extract([translation.result, translation.result ^ 1], 1, 0)
        forest = array("i", [0, FALSE, FALSE])
        forest.frombytes(cast(memoryview, nodes).cast("B"))
        found = [
            self._evaluate(forest, lower, negation ^ 1, intervals)
            for intervals in zip(*known, strict=True)
        ]
        return _Attempt(translation, found, lower == negation ^ 1, table.steps)

    def _evaluate(
        self, forest: Ints, lower: int, upper: int, variables: Sequence[_Interval]
    ) -> _Interval:
        lows = array("d", [chance for v in variables for chance in (v.low, v.negation_low)])
        highs = array("d", [chance for v in variables for chance in (v.high, v.negation_high)])
        least, most = floats(len(forest) // 3 * 2), floats(len(forest) // 3 * 2)
        self._runner.call(passes.bound_paths, forest, lows, highs, least, most)
        return _Interval(least[lower], most[upper], least[upper ^ 1], most[lower ^ 1])


def _typical(intervals: _Intervals) -> tuple[float, float]:
    """The chances of true and false that guide one pair of diagrams for all the weights."""
    true = fmean([interval.low + interval.high for interval in intervals])
    false = fmean([interval.negation_low + interval.negation_high for interval in intervals])
    return true / 2, false / 2


def _next_factor(factor: float, growth: float, room: float) -> float:
    """By how much to divide the tolerance, if `factor` multiplied the steps by `growth`.

    The steps left are `room` times those of the last round, and the final round should use them.
    """
    wanted = 3 if room > 12 else 0.85 * room
    power = math.log(wanted) / math.log(max(growth, 1.01))
    return min(max(math.pow(factor, min(power, 2)), 1.5), 1e4)


class _BoundingTable(Table):
    def __init__(
        self, runner: Runner, code: Ints, guide: Floats, tolerance: float, most: int, max_nodes: int
    ) -> None:
        most = min(max(most, 4), _MOST_REQUESTS)
        self._reaches = floats(most + 1)
        self._odds = floats(2)
        self._odds[TRUE] = 1.0
        self._scratch = (
            guide,
            tolerance,
            ints(kernel.REQUEST_SIZE * (most + 1)),
            self._reaches,
            ints(1 << min(most.bit_length(), 18)),
            ints(len(guide) // 2),
        )
        super().__init__(runner, kernel.run_bounds, code, 0, max_nodes)
        self._registers = ints(2 * len(self._registers))
        self._registers[TRUE] = TRUE

    def _overdraft(self) -> int:
        return 2 * len(self._reaches)

    def _memory(self) -> tuple[object, ...]:
        return self._nodes, self._buckets, self._state, self._odds, *self._scratch

    def _edge(self, operand: int) -> int:
        return self._registers[operand]

    def _allocate(self, capacity: int) -> None:
        super()._allocate(capacity)
        used, odds = 2 * (self.size + 1), floats(2 * (capacity + self._spare))
        odds[:used] = self._odds[:used]
        self._odds = odds
