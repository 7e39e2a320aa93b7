"""One state, whose flows and guards are recomputed only where a change reaches them."""

from collections.abc import Mapping
from heapq import heapify, heappop, heappush

from gts.system.evaluation import Values
from gts.system.expressions import Value, variables_in
from gts.system.semantics import Semantics, State


class Tracker:
    """`values` and `enabled` are those of the reference semantics, and change in place.

    After an exception they mean nothing until the next `restart`.
    """

    def __init__(self, semantics: Semantics) -> None:
        self.semantics = semantics
        self.values: Values = []
        self.enabled: set[int] = set()
        slots, system = semantics.slots, semantics.system
        self._outputs = [[slots[flow] for flow in stage.flows] for stage in semantics.stages]
        self._stages_reading: list[list[int]] = [[] for _ in slots]
        self._guards_reading: list[list[int]] = [[] for _ in slots]
        for i, stage in enumerate(semantics.stages):
            inputs = {variable for flow in stage.flows for variable in system.inputs[flow]}
            for variable in inputs.difference(stage.flows):
                self._stages_reading[slots[variable]].append(i)
        for i, transition in enumerate(system.transitions):
            for variable in variables_in(transition.guard):
                self._guards_reading[slots[variable]].append(i)

    def restart(self, state: State) -> None:
        self.values[:] = self.semantics.values(state)
        self.enabled.clear()
        self.enabled.update(self.semantics.enabled(self.values))

    def write(self, writes: Mapping[int, Value]) -> set[int]:
        """Give state variables, by slot, new values. Returns the transitions that this disables."""
        values, guards = self.values, self.semantics.guards
        changed = [slot for slot, value in writes.items() if values[slot] != value]
        for slot in changed:
            values[slot] = writes[slot]
        self._propagate(changed)
        touched = {t for slot in changed for t in self._guards_reading[slot]}
        holding = {t for t in touched if guards[t](values)}
        disabled = (touched - holding) & self.enabled
        self.enabled -= disabled
        self.enabled |= holding
        return disabled

    def _propagate(self, changed: list[int]) -> None:
        """Solve the stages in order, each once, and add the flows that change to `changed`."""
        values, solvers = self.values, self.semantics.solvers
        outputs, readers = self._outputs, self._stages_reading
        pending = [stage for slot in changed for stage in readers[slot]]
        heapify(pending)
        last = -1
        while pending:
            stage = heappop(pending)
            if stage == last:
                continue
            last, slots = stage, outputs[stage]
            # Nearly every stage is a single flow, and sparing it a list halves the time.
            if len(slots) == 1:
                old = values[slots[0]]
                solvers[stage](values)
                if values[slots[0]] == old:
                    continue
            else:
                before = [values[slot] for slot in slots]
                solvers[stage](values)
                slots = [s for s, old in zip(slots, before, strict=True) if values[s] != old]
            for slot in slots:
                changed.append(slot)
                for reader in readers[slot]:
                    heappush(pending, reader)
