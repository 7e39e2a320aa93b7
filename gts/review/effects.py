"""What each failure mode changes, found for thousands of modes in one pass over the flows.

Simulating the modes one by one is quadratic: in a series system each changes half of all flows.
Here a value is a bit mask, with bit `2 * i` for before the i-th mode and the next for after it.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from gts.diagrams.circuit import Circuit, Kind
from gts.diagrams.encoding import bits
from gts.dynamics.conditions import flown_in
from gts.errors import GtsError, LimitError
from gts.faulttree.encoding import bind, joint_state
from gts.faulttree.flows import solve_flows
from gts.faulttree.symbolic import Cases, Evaluation, Symbolic, Tally
from gts.limits import Limits
from gts.review.modes import Mode
from gts.system.evaluation import Values
from gts.system.expressions import Value, Variable
from gts.system.flat import System
from gts.system.semantics import Semantics, State, history

_BATCH = 16_384

Changes = dict[Variable, Value]


class Trial(NamedTuple):
    """A mode of group `part`, with the other groups at rest, and the variables to watch."""

    part: int
    mode: Mode
    own: Sequence[Variable]


class Bench(NamedTuple):
    system: System
    groups: Sequence[System]
    nominal: Sequence[State]


def effects(
    bench: Bench, trials: Sequence[Trial], common: Sequence[Variable], limits: Limits
) -> list[Changes]:
    """For each trial, the new values of those of its own and the common variables that change."""
    if flown_in(bench.system, bench.system.flows):
        return simulated(bench, trials, common)
    numbers = [{state: 0} for state in bench.nominal]
    for part, mode, _ in trials:
        for state in mode.before, mode.after:
            numbers[part].setdefault(state, len(numbers[part]))
    evaluation = Evaluation(Circuit([len(states) for states in numbers]))
    for part, group in enumerate(bench.groups):
        bind(evaluation, part, group.states, list(numbers[part]))
    try:
        fault = evaluation.circuit.any_of(solve_flows(bench.system, evaluation, limits))
    except LimitError:
        return simulated(bench, trials, common)
    found: list[Changes] = []
    for first in range(0, len(trials), _BATCH):
        batch = trials[first : first + _BATCH]
        sides = [(t.part, numbers[t.part][s]) for t in batch for s in (t.mode.before, t.mode.after)]
        masks = _Masks(evaluation.circuit, sides)
        for side in bits(masks.of(fault))[:1]:
            simulated(bench, [batch[side // 2]], common)  # Raises the located error.
        found += _changes(masks, evaluation, batch, common)
    return found


def simulated(bench: Bench, trials: Sequence[Trial], common: Sequence[Variable]) -> list[Changes]:
    """The same by the reference semantics, for flights and arithmetic that no circuit can hold."""
    semantics = Semantics(bench.system)

    def values(part: int, state: State, events: Sequence[str]) -> Values:
        states = [*bench.nominal[:part], state, *bench.nominal[part + 1 :]]
        try:
            return semantics.values(joint_state(bench.system, bench.groups, states))
        except GtsError as error:
            error.add(history(events))
            raise

    found = []
    for part, mode, own in trials:
        old = values(part, mode.before, mode.context)
        new = values(part, mode.after, (*mode.context, mode.event.name))
        slots = {variable: semantics.slots[variable] for variable in (*own, *common)}
        found.append({v: new[slot] for v, slot in slots.items() if new[slot] != old[slot]})
    return found


class _Reading(NamedTuple):
    changed: int
    """Has bit `2 * i` set if the i-th mode changes the value."""
    value: Callable[[int], Value]


class _Masks:
    def __init__(self, circuit: Circuit, sides: Sequence[tuple[int, int]]) -> None:
        self._all = (1 << len(sides)) - 1
        self._before = self._all // 3
        moved: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for side, (part, state) in enumerate(sides):
            moved[part].append((side, state))
        self._masks: list[int] = []
        for node in circuit.nodes:
            mask = 0
            if node.kind is Kind.TEST:
                mask = sum(
                    1 << side for side, state in moved[node.part] if node.states >> state & 1
                )
            elif node.kind is Kind.AND:
                mask = self._all
                for operand in node.operands:
                    mask &= self.of(operand)
            elif node.kind is Kind.AT_LEAST:
                mask = self._at_least(node.minimum, node.operands)
            self._masks.append(mask)

    def of(self, literal: int) -> int:
        mask = self._masks[literal >> 1]
        return mask ^ self._all if literal & 1 else mask

    def reading(self, value: Symbolic) -> _Reading:
        if isinstance(value, Cases):
            cases = {v: mask for v, condition in value.when.items() if (mask := self.of(condition))}
            return _Reading(
                self._changed(cases.values()),
                lambda side: next(v for v, mask in cases.items() if mask >> side & 1),
            )
        if isinstance(value, Tally):
            digits = self._digits(value.literals)
            return _Reading(
                self._changed(digits),
                lambda side: sum((mask >> side & 1) << i for i, mask in enumerate(digits)),
            )
        holds = self.of(value)
        return _Reading(self._changed([holds]), lambda side: bool(holds >> side & 1))

    def _changed(self, masks: Iterable[int]) -> int:
        changed = 0
        for mask in masks:
            changed |= mask ^ mask >> 1
        return changed & self._before

    def _digits(self, literals: Sequence[int]) -> list[int]:
        """How many of the literals hold, as binary digits from the lowest."""
        digits = [0] * len(literals).bit_length()
        for literal in literals:
            carry = self.of(literal)
            for i, digit in enumerate(digits):
                digits[i], carry = digit ^ carry, digit & carry
        return digits

    def _at_least(self, minimum: int, literals: Sequence[int]) -> int:
        enough = self._all
        for i, digit in enumerate(self._digits(literals)):
            enough = digit & enough if minimum >> i & 1 else digit | enough
        return enough


def _changes(
    masks: _Masks, evaluation: Evaluation, trials: Sequence[Trial], common: Sequence[Variable]
) -> list[Changes]:
    found: list[Changes] = []
    for i, trial in enumerate(trials):
        readings = {variable: masks.reading(evaluation.values[variable]) for variable in trial.own}
        found.append({v: r.value(2 * i + 1) for v, r in readings.items() if r.changed >> 2 * i & 1})
    for variable in common:
        reading = masks.reading(evaluation.values[variable])
        for side in bits(reading.changed):
            found[side // 2][variable] = reading.value(side + 1)
    return found
