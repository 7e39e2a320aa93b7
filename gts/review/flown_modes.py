"""What an FMEA adds for a model with dynamics: each mode's flight, and its chance to come first."""

import math
from collections import defaultdict
from collections.abc import Sequence

from gts.dynamics.conditions import flown_in, thresholds
from gts.dynamics.judge import Judge
from gts.errors import Diagnostic
from gts.explore.moves import Mover
from gts.faulttree.encoding import joint_state
from gts.flying.margins import Margin
from gts.review.effects import Bench, Trial
from gts.system.flat import Event, System
from gts.system.semantics import Semantics, State
from gts.system.top import Top


def margins(
    bench: Bench, trials: Sequence[Trial], tops: Sequence[Top], warnings: list[Diagnostic]
) -> list[tuple[Margin, ...]]:
    """For each trial, its flight against every threshold, the worst first."""
    found: list[list[Margin]] = [[] for _ in trials]
    for top in tops:
        if not flown_in(top.system, [top.variable]):
            continue
        judge, limits = Judge(top), thresholds(top.system, top.variable)
        states = _states(bench, trials, top.system)
        judge.holds(states)  # Flies them all at once, on all cores.
        fault_free = judge.readings(tuple(state.default for state in top.system.states))
        for own, readings in zip(found, map(judge.readings, states), strict=True):
            own += (
                Margin.of(top.name, t, readings[t.metric], fault_free[t.metric]) for t in limits
            )
        warnings += judge.warnings
    return [tuple(sorted(own, key=lambda margin: margin.gravity, reverse=True)) for own in found]


def _states(bench: Bench, trials: Sequence[Trial], part: System) -> list[State]:
    """The state that each trial leaves, cut down to a part of the system."""
    slots = {state: slot for slot, state in enumerate(bench.system.states)}
    found = []
    for group, mode, _ in trials:
        states = [*bench.nominal[:group], mode.after, *bench.nominal[group + 1 :]]
        whole = joint_state(bench.system, bench.groups, states)
        found.append(tuple(whole[slots[state]] for state in part.states))
    return found


def first_chances(groups: Sequence[System], time: float) -> dict[Event, float] | None:
    """The chance that each event comes before all others, and by `time`.

    With a rate λ among rates that sum to Λ, it is λ (1 - exp(-Λ time)) / Λ. So there is no answer
    unless all that can fire at the start is exponential.
    """
    rates: dict[Event, float] = defaultdict(float)
    for group in groups:
        semantics = Semantics(group)
        mover, values = Mover(semantics), semantics.values(semantics.initial)
        for transition, counted in mover.firable(values)[1]:
            if not counted or mover.events[transition].law != "exponential":
                return None
            rates[mover.events[transition]] += semantics.arguments(transition, values)[0]
    total = math.fsum(rates.values())
    return {event: -math.expm1(-total * time) * r / total for event, r in rates.items() if r}
