"""From what the user calls an event to its transitions, and back."""

from collections import defaultdict

from gts.errors import GtsError, did_you_mean
from gts.system.expressions import BOOLEAN, Variable
from gts.system.flat import System
from gts.system.trace import transition_labels


class Names:
    """A transition goes by its event's name, by `name#2` among several, or by its number."""

    def __init__(self, system: System) -> None:
        self._system = system
        self.events: dict[str, list[int]] = defaultdict(list)
        for i, transition in enumerate(system.transitions):
            self.events[transition.event.name].append(i)
        self._labels = transition_labels(system)
        declared = [hazard.observer for hazard in system.hazards]
        self.hazards = declared or [o for o in system.observers if o.type is BOOLEAN]
        """The conditions that are watched unasked."""

    def label(self, transition: int) -> str:
        return self._labels[transition]

    def transitions(self, event: str | int) -> list[int]:
        text = str(event).strip()
        if text in self.events:
            return self.events[text]
        if text.isdecimal():
            return [_nth(range(len(self._system.transitions)), text, "the model")]
        name, _, ordinal = (part.strip() for part in text.partition("#"))
        if name in self.events and ordinal.isdecimal():
            return [_nth(self.events[name], ordinal, f"'{name}'")]
        if any(known.name == text for known in self._system.events):
            raise GtsError(f"'{text}' cannot fire: it labels no transition")
        raise GtsError(f"there is no event '{text}'{did_you_mean(text, self.events)}")

    def variable(self, name: str) -> Variable:
        variables = self._system.variables
        if name not in variables:
            raise GtsError(f"there is no variable '{name}'{did_you_mean(name, variables)}")
        return variables[name]


def _nth(transitions: range | list[int], number: str, whose: str) -> int:
    if len(number) > 18 or not 1 <= int(number) <= len(transitions):
        raise GtsError(f"{whose} has no transition {number}: it has {len(transitions):,}")
    return transitions[int(number) - 1]
