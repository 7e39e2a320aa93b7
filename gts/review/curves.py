"""The probability that a condition has ever held, as a curve over time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from gts.dynamics.conditions import flown_in
from gts.errors import Diagnostic, LimitError
from gts.faulttree.probability import Point, probability
from gts.limits import Limits
from gts.montecarlo.plan import Plan
from gts.system.expressions import Value
from gts.system.top import Top

_RUNS_WITH_FLIGHTS = 2000
# Bounds serve if they differ by at most this share, and histories if so many reach the condition.
_TIGHT = 0.05
_ENOUGH_HITS = 100


@dataclass(frozen=True)
class Curve:
    """The ends of each point are guaranteed, or a 95% interval if `statistical`."""

    model: str
    parameters: Mapping[str, Value]
    top: str
    method: str
    exact: bool
    statistical: bool
    points: tuple[Point, ...]


class _Attempt(NamedTuple):
    curve: Curve
    serves: bool
    warnings: Sequence[Diagnostic]

    @property
    def width(self) -> float:
        return max(point.upper - point.lower for point in self.curve.points)


def curve(
    top: Top, times: Sequence[float], plan: Plan, limits: Limits, warnings: list[Diagnostic]
) -> Curve:
    """By the first method that serves, else the narrower. The caller names the model."""
    methods = [_computed, _simulated]
    # Bounds over flights take long to fail, and they fail just where histories serve.
    if flown_in(top.system, [top.variable]):
        methods, plan = methods[::-1], replace(plan, runs=plan.runs or _RUNS_WITH_FLIGHTS)
    attempts: list[_Attempt] = []
    for method in methods:
        try:
            attempts.append(method(top, times, plan, limits))
        except LimitError:
            if method is methods[-1] and not attempts:
                raise
        if attempts and attempts[-1].serves:
            break
    best = min(attempts, key=lambda attempt: (not attempt.serves, attempt.width))
    warnings += best.warnings
    return best.curve


def _computed(top: Top, times: Sequence[float], _: Plan, limits: Limits) -> _Attempt:
    found = probability(top, times, True, limits)
    tight = all(point.upper - point.lower <= _TIGHT * point.upper for point in found.results)
    result = Curve("", {}, top.name, found.method, found.exact, False, found.results)
    return _Attempt(result, tight, found.warnings)


def _simulated(top: Top, times: Sequence[float], plan: Plan, limits: Limits) -> _Attempt:
    from gts.montecarlo.first_times import first_times
    from gts.montecarlo.intervals import proportion

    found = first_times(top, times[-1], replace(plan, seed=plan.seed or 0), limits)
    if found.interrupted:
        raise KeyboardInterrupt
    hits = [int((found.times <= time).sum()) for time in times]
    shares = [proportion(count, len(found.times)) for count in hits]
    points = (Point(t, s.value, s.lower, s.upper) for t, s in zip(times, shares, strict=True))
    method = f"Monte Carlo, {len(found.times):,} histories, seed {found.seed}"
    result = Curve("", {}, top.name, method, False, True, tuple(points))
    return _Attempt(result, hits[-1] >= _ENOUGH_HITS, found.warnings)
