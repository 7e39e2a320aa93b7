"""Failure modes and effects: one row for each counted event that is no repair."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from gts.errors import Diagnostic, LimitError, listing, warning
from gts.faulttree.minimal import MinimalSets, minimal_sets
from gts.flying.margins import Margin
from gts.limits import Limits
from gts.review.effects import Bench, Changes, Trial, effects
from gts.review.fmea_table import Combination, Fmea, Row
from gts.review.mode_chances import ModeChance, mode_chances
from gts.review.modes import Mode, survey
from gts.system.dynamics import shown
from gts.system.expressions import REAL, Role, Variable, variables_in
from gts.system.flat import SEVERITIES, Delay, Event, System
from gts.system.groups import independent_groups
from gts.system.printing import natural, show_delay, show_value
from gts.system.top import Top
from gts.traversal.extent import is_enumerable

# Where all the cut sets are out of reach, the combinations are sought up to this order.
_FALLBACK_ORDER = 3
_MANY_NODES = 10_000_000
_MANY_STATES = 10_000


class _Combination(NamedTuple):
    events: tuple[str, ...]
    top: Top


def fmea(system: System, tops: Sequence[Top], time: float | None, limits: Limits) -> Fmea:
    warnings: list[Diagnostic] = []
    families = [_minimal_sets(top, limits) for top in tops]
    combinations: dict[str, list[_Combination]] = defaultdict(list)
    for top, sets in zip(tops, families, strict=True):
        warnings += sets.warnings
        for name, events in _smallest(sets).items():
            combinations[name].append(_Combination(events, top))
    groups = independent_groups(system)
    surveys = [survey(group) for group in groups]
    # Whatever it looks like, an event that takes part in a hazard is no mere repair.
    repairs = {e for found in surveys for e in found.repairs if e.name not in combinations}
    writer = _Writer(system, combinations)
    trials = [
        Trial(part, mode, writer.own(mode, groups[part]))
        for part, found in enumerate(surveys)
        for mode in found.modes
        if mode.event not in repairs
    ]
    bench = Bench(system, groups, [found.nominal for found in surveys])
    flights = _flights(bench, trials, tops, time, warnings) if system.dynamics else None
    changes = effects(bench, trials, [*writer.ends, *writer.signals], limits)
    chances = mode_chances(groups, trials, time, limits, warnings)
    rows = list(map(writer.row, trials, changes, chances))
    if flights:
        pairs = zip(rows, flights, strict=True)
        rows = [replace(row, margins=own, first_probability=first) for row, (own, first) in pairs]
    if unseen := [event for found in surveys for event in found.unseen]:
        rows += map(writer.bare_row, unseen)
        message = "these events need too many others first, so their effects are not known"
        warnings.append(warning(f"{message}: {listing(e.name for e in unseen)}", unseen[0].span))
    order = min((sets.order for sets in families if sets.order is not None), default=None)
    return Fmea(
        system.name,
        tuple(top.name for top in tops),
        time,
        order is None and not unseen,
        order,
        tuple(sorted(rows, key=_rank)),
        tuple(sorted((event.name for event in repairs), key=natural)),
        time is None and len({top.default_time for top in tops}) > 1,
        system.dynamics is not None,
        warnings=tuple(dict.fromkeys(warnings)),
    )


def _flights(
    bench: Bench,
    trials: Sequence[Trial],
    tops: Sequence[Top],
    time: float | None,
    warnings: list[Diagnostic],
) -> list[tuple[tuple[Margin, ...], float | None]]:
    from gts.review.flown_modes import first_chances, margins

    first = None if time is None else first_chances(bench.groups, time)
    chances = [None if first is None else first.get(trial.mode.event, 0.0) for trial in trials]
    return list(zip(margins(bench, trials, tops, warnings), chances, strict=True))


def _minimal_sets(top: Top, limits: Limits) -> MinimalSets:
    if not is_enumerable(top.system, limits):
        # The budget of flights ends this search as a rule, and the result tells at which order.
        sets = minimal_sets(top, limits)
        if sets.order == 0:
            sets = minimal_sets(top, limits, 1)
        return replace(sets, warnings=tuple(w for w in sets.warnings if w.message != sets.obstacle))
    modest = limits.at_most(max_nodes=_MANY_NODES, max_states=_MANY_STATES)
    try:
        sets = minimal_sets(top, modest)
        if sets.order is None:
            return sets
    except LimitError:
        pass  # Outside this clause, the abandoned diagram is freed.
    return minimal_sets(top, limits, _FALLBACK_ORDER)


def _smallest(sets: MinimalSets) -> dict[str, tuple[str, ...]]:
    """For each event of any cut set, a smallest one that holds it."""
    found: dict[str, tuple[str, ...]] = {}
    for (part, bit), picked in sets.family.smallest_with().items():
        name, events = sets.causes.routes[part].events[bit].name, sets.names(picked)
        found[name] = min(found.get(name, events), events, key=len)
    return found


def _rank(row: Row) -> tuple[float, float, list[str]]:
    return row.order or math.inf, -float(f"{row.probability or 0:.12e}"), natural(row.event)


@dataclass
class _Writer:
    system: System
    combinations: dict[str, list[_Combination]]

    def __post_init__(self) -> None:
        self._components = {part.name: part for part in self.system.components}
        self._owned: dict[str, list[Variable]] = defaultdict(list)
        for flow in self.system.flows:
            self._owned[self._owner(flow.name)].append(flow)
        hazards = [hazard.observer for hazard in self.system.hazards]
        outermost = self._owned.pop("", [])
        observers = [flow for flow in outermost if flow.role is Role.OBSERVER]
        self.ends = list(dict.fromkeys(hazards + observers)) or self._outputs()
        self._is_end = set(self.ends)
        self.signals: dict[Variable, list[str]] = defaultdict(list)
        """For each discrete variable, the signals whose equations read it."""
        for signal in self.system.dynamics.signals if self.system.dynamics else ():
            for variable in variables_in(*filter(None, [signal.value, signal.lower, signal.upper])):
                if variable.name in self.system.variables:
                    self.signals[variable].append(signal.variable.name)

    def own(self, mode: Mode, group: System) -> list[Variable]:
        """The state variables that a mode changes, and the flows of its component."""
        pairs = zip(group.states, mode.before, mode.after, strict=True)
        written = [variable for variable, old, new in pairs if old != new]
        return written + self._owned.get(self._owner(mode.event.name), [])

    def row(self, trial: Trial, changes: Changes, chance: ModeChance) -> Row:
        mode = trial.mode
        if self.system.dynamics:
            changes = {v: shown(x) if isinstance(x, float) else x for v, x in changes.items()}
        row = self.bare_row(mode.event)
        ends = _shown(changes, (v for v in changes if v in self._is_end))
        # With the help of automatic events, a mode causes hazards that it does not show at once.
        ends += tuple(text for name in row.hazards if (text := f"{name} = true") not in ends)
        return replace(
            row,
            rate=mode.arguments[0] if mode.event.law == "exponential" else None,
            probability=chance.value,
            shared=chance.shared,
            after=mode.context,
            local_effects=_shown(changes, (v for v in trial.own if v in changes)),
            end_effects=ends,
            signals=tuple(dict.fromkeys(s for v in changes for s in self.signals.get(v, ()))),
        )

    def bare_row(self, event: Event) -> Row:
        """What is known of an event without firing it."""
        found = self.combinations.get(event.name, [])
        alone = [c.top for c in found if len(c.events) == 1]
        smallest = min(found, key=lambda c: (len(c.events), _gravity(c.top)), default=None)
        owner = self._components.get(self._owner(event.name))
        worst = min(map(_gravity, alone), default=len(SEVERITIES))
        return Row(
            component=owner.name if owner else "",
            event=event.name,
            description=": ".join(
                filter(None, [owner.description if owner else "", event.description])
            ),
            law=show_delay(event.delay) if isinstance(event.delay, Delay) else None,
            hazards=tuple(top.name for top in alone),
            severity=SEVERITIES[worst] if worst < len(SEVERITIES) else None,
            single_point=bool(alone),
            order=len(smallest.events) if smallest else None,
            combination=smallest.events if smallest else (),
            combination_hazard=smallest.top.name if smallest else None,
            combinations=tuple(
                Combination(c.top.name, _severity(c.top), c.events)
                for c in sorted(found, key=lambda c: (_gravity(c.top), len(c.events)))
            ),
        )

    def _owner(self, name: str) -> str:
        while name and name not in self._components:
            name = name.rpartition(".")[0]
        return name

    def _outputs(self) -> list[Variable]:
        """With no observer to go by, the ends are the flows that feed no other."""
        read = {variable for inputs in self.system.inputs.values() for variable in inputs}
        return [flow for flow in self.system.flows if flow not in read]


def _severity(top: Top) -> str | None:
    return top.hazard.severity if top.hazard else None


def _gravity(top: Top) -> int:
    severity = _severity(top)
    return SEVERITIES.index(severity) if severity else len(SEVERITIES)


def _shown(changes: Changes, variables: Iterable[Variable]) -> tuple[str, ...]:
    values = {v.name: float(changes[v]) if v.type is REAL else changes[v] for v in variables}
    return tuple(f"{name} = {show_value(value)}" for name, value in values.items())
