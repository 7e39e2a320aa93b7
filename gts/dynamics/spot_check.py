"""Flies some configurations again at a finer step, since a fault can make a loop faster."""

import math
from collections import Counter
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from gts.dynamics.simulator import Course, Simulator, Values
from gts.errors import Diagnostic, listing, warning
from gts.system.dynamics import Metric
from gts.system.printing import show_value

# So many flights are checked that end, and as many that diverge. The first have the fewest faults.
_CHECKED = 64
_FINER_IF_DIVERGED = 16
# A reading may move by this share of its gap from the fault-free one, or by that of the range.
_OF_THE_GAP, _OF_THE_RANGE = 0.1, 0.005


class SpotCheck:
    def __init__(
        self, simulator: Simulator, fault_free: Course, rows: Mapping[Metric, int]
    ) -> None:
        self._simulator, self._fault_free, self._rows = simulator, fault_free, rows
        self._checked: Counter[bool] = Counter()
        self.warnings: list[Diagnostic] = []

    def look(self, values: Values, course: Course) -> None:
        diverged = course.diverged is not None
        self._checked[diverged] += 1
        if self.warnings or self._checked[diverged] > _CHECKED:
            return
        flight, initial = self._simulator.flight, self._simulator.initial
        if problem := self._blow_up(values) if diverged else self._change(values, course):
            faults = (f"{v.name} = {show_value(x)}" for v, x in values.items() if x != initial[v])
            message = (
                f"a step of {flight.step:g} s is too coarse with {listing(faults) or 'no fault'}: "
                f"{problem}; lower it with --set {flight.name}.step=SECONDS"
            )
            self.warnings = [warning(message, flight.span)]

    @cached_property
    def _halved(self) -> tuple[Simulator, Course]:
        halved = self._simulator.finer(2)
        return halved, halved.fly()

    def _blow_up(self, values: Values) -> str | None:
        finer = self._simulator.finer(_FINER_IF_DIVERGED)
        if finer.fly([(finer.flight.inject_at, values)]).diverged is not None:
            return None
        return f"the flight diverges, but not at {finer.flight.step:g} s"

    def _change(self, values: Values, course: Course) -> str | None:
        halved, fault_free = self._halved
        finer = halved.fly([(halved.flight.inject_at, values)])
        for metric, row in self._rows.items():
            old = course.reading(row, metric.kind, self._fault_free)
            new = finer.reading(row, metric.kind, fault_free)
            usual = self._fault_free.reading(row, metric.kind, self._fault_free)
            extent = float(np.ptp(self._fault_free.values[row]))
            room = max(_OF_THE_GAP * abs(old - usual), _OF_THE_RANGE * extent, 1e-9)
            if not math.isclose(old, new, abs_tol=room):
                return f"halving it takes {metric.text} from {old:.3g} to {new:.3g}"
        return None
