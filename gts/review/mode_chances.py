"""How likely each failure mode is to be in effect at a time."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from gts.errors import Diagnostic, LimitError, MissingProbability, warning
from gts.faulttree.chances import missing_delays
from gts.faulttree.occurrence import Occurrences
from gts.limits import Limits
from gts.markov.group import GroupSolution, solve_group
from gts.review.effects import Trial
from gts.review.modes import Mode
from gts.system.flat import Event, System
from gts.traversal.extent import is_steered


class ModeChance(NamedTuple):
    value: float | None = None
    shared: bool = False
    """Some states do not tell whether it was this mode, and they are counted in."""


def mode_chances(
    groups: Sequence[System],
    trials: Sequence[Trial],
    time: float | None,
    limits: Limits,
    warnings: list[Diagnostic],
) -> list[ModeChance]:
    if time is None:
        return [ModeChance()] * len(trials)
    modes = defaultdict(list)
    for trial in trials:
        modes[trial.part].append(trial.mode)
    found: dict[Event, ModeChance] = {}
    solved = []
    for part, own in modes.items():
        try:
            found |= _of_group(groups[part], own, time, limits)
            solved.append(groups[part])
        except (LimitError, MissingProbability) as error:
            reason = error.diagnostics[0]
            warnings.append(warning(f"a probability is left out: {reason.message}", reason.span))
    warnings += missing_delays(*solved)
    return [found.get(trial.mode.event, ModeChance()) for trial in trials]


def _of_group(
    group: System, modes: Sequence[Mode], time: float, limits: Limits
) -> dict[Event, ModeChance]:
    solution = _solved(group, limits)
    chances = dict(zip(solution.states, solution.at(time), strict=True))
    occurrences = Occurrences(group, limits)
    found = {}
    for mode in modes:
        if mode.event not in occurrences.failures:
            # It leaves no damage to be traced, so all that can be told is the state after it.
            found[mode.event] = ModeChance(chances.get(mode.after, 0.0), shared=True)
            continue
        told = occurrences.occurred(mode.event)
        possible = {state: p for state, p in chances.items() if p and told.get(state, True)}
        shared = any(state not in told for state in possible)
        found[mode.event] = ModeChance(min(1.0, math.fsum(possible.values())), shared)
    return found


def _solved(group: System, limits: Limits) -> GroupSolution:
    if not is_steered(group):
        return solve_group(group, limits)
    from gts.traversal.bounds import solve_groups  # It caps the flights, but is slow to import.

    return solve_groups([group], limits)[0]
