"""The moves of one group with their numbers, from which its basic events get their laws."""

from typing import NamedTuple

from gts.explore.routes import Routes
from gts.system.flat import Event
from gts.system.semantics import State

_MOST_STATES = 5000


class Step(NamedTuple):
    transition: int
    event: Event
    target: State
    counted: bool
    arguments: tuple[float, ...]
    weight: float

    @property
    def exponential(self) -> bool:
        return self.event.law == "exponential"

    @property
    def instant(self) -> bool:
        return self.event.law == "Dirac" and not self.arguments[0]


class Behaviour:
    """The states that `routes` found, and the instants between them. `whole`: there are no more."""

    def __init__(self, routes: Routes) -> None:
        self.routes = routes
        self.semantics = routes.mover.semantics
        self.steps: dict[State, list[Step]] = {}
        self.whole = routes.order is None and len(routes.states) <= _MOST_STATES
        lasting = set(routes.states)
        pending = dict.fromkeys([self.semantics.initial, *routes.states[:_MOST_STATES]])
        while pending:
            state, _ = pending.popitem()
            settled, steps = self._steps_from(state)
            if settled and state not in lasting:
                self.whole = False
                continue
            self.steps[state] = steps
            if self.whole or not settled:
                targets = (step.target for step in steps)
                pending |= {s: None for s in targets if s not in lasting and s not in self.steps}

    def _steps_from(self, state: State) -> tuple[bool, list[Step]]:
        semantics, mover = self.semantics, self.routes.mover
        values = semantics.values(state)
        settled, moves = mover.options(values)
        return settled, [
            Step(
                t,
                mover.events[t],
                target,
                counted,
                tuple(semantics.arguments(t, values)) if mover.events[t].law else (),
                semantics.weight(t, values),
            )
            for t, target, counted in moves
        ]
