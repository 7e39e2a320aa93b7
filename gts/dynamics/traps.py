"""Uses of a flight that are legal, but hardly mean what their author thinks."""

from collections.abc import Iterator

from gts.dynamics.conditions import flown_in, thresholds
from gts.errors import Diagnostic, warning
from gts.graphs import reachable
from gts.system.expressions import variables_in
from gts.system.flat import System


def traps(system: System) -> list[Diagnostic]:
    return [*_safe_divergence(system), *_foresight(system)] if system.dynamics else []


def _safe_divergence(system: System) -> Iterator[Diagnostic]:
    for hazard in system.hazards:
        limits = thresholds(system, hazard.observer)
        if limits and all(limit.above == (limit.metric.kind == "lowest") for limit in limits):
            message = (
                f"a flight that diverges would not make '{hazard.name}' hold; "
                f"add a limit such as 'or deviation({limits[0].metric.signal}) > 1.0e6'"
            )
            yield warning(message, hazard.observer.span)


def _foresight(system: System) -> Iterator[Diagnostic]:
    """A monitor written as a transition undoes, from `injectAt` on, what it saw later."""
    for transition in system.transitions:
        if transition.event.law != "Dirac" and transition.event.delay is not None:
            continue
        inputs = variables_in(*flown_in(system, [transition.guard]))
        read = reachable(inputs, lambda variable: system.inputs.get(variable, ()))
        if any(assignment.target in read for assignment in transition.action):
            message = (
                f"'{transition.event.name}' fires on the outcome of a flight and changes that "
                "flight, as if it had acted at the instant of the fault, which can hide a hazard; "
                "a monitor that acts during the flight belongs in 'dynamics'"
            )
            yield warning(message, transition.span)
