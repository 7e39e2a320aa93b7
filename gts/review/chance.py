"""The best figure to be had for a hazard's probability: exact, bounded, or else simulated."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from gts.errors import Diagnostic, LimitError, warning
from gts.faulttree.probability import probability
from gts.limits import Limits
from gts.montecarlo.plan import Plan
from gts.system.top import Top

_RUNS = 100_000


class Chance(NamedTuple):
    """Of ever holding. The ends are guaranteed, or a 95% interval if `statistical`."""

    value: float
    lower: float
    upper: float
    method: str
    exact: bool
    statistical: bool


def best_chance(
    top: Top,
    time: float,
    decides: Callable[[Chance], bool] | None,
    plan: Plan,
    limits: Limits,
    warnings: list[Diagnostic],
) -> Chance | None:
    """Simulation is tried only where a verdict is wanted, and until a figure `decides` it."""
    found = None
    try:
        result = probability(top, [time], True, limits)
        (point,) = result.results
        warnings += result.warnings
        found = Chance(
            point.probability, point.lower, point.upper, result.method, result.exact, False
        )
    except LimitError as error:
        reason = error.diagnostics[0]
        warnings.append(warning(f"'{top.name}' has no exact figure: {reason.message}", reason.span))
    for rare in False, True:
        if decides is None or time == float("inf") or (found and decides(found)):
            break
        found = _simulated(top, time, rare, plan, limits, warnings) or found
    return found


def _simulated(
    top: Top, time: float, rare: bool, plan: Plan, limits: Limits, warnings: list[Diagnostic]
) -> Chance | None:
    from gts.montecarlo.rare import simulate_rare
    from gts.montecarlo.simulate import simulate

    # A guard in CI must give the same verdict each time, so the seed is not left to chance.
    plan = replace(plan, runs=plan.runs or _RUNS, seed=plan.seed or 0)
    if rare:
        result = simulate_rare(top, [time], plan, limits)
        warnings += result.warnings
    else:
        result = simulate(top.system, Top(top.system, top.variable), [time], False, plan, limits)
    if result.interrupted:
        raise KeyboardInterrupt
    ever = result.observers[top.name].ever
    method = f"{result.method}, {result.runs:,} histories, seed {result.seed}"
    return (
        Chance(ever.value, ever.lower, ever.upper, method, False, True) if result.trusted else None
    )
