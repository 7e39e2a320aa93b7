"""The values that `--set` gives to parameters, house events and basic events."""

from collections.abc import Mapping

from gts.errors import did_you_mean
from gts.formats.openpsa.definitions import Definitions
from gts.formats.openpsa.report import Report
from gts.formats.openpsa.schema import parse_boolean, parse_real
from gts.system.expressions import Value


def read_settings(
    given: Mapping[str, Value], definitions: Definitions, report: Report
) -> dict[str, float]:
    """The new values by flat name; true is 1 and false is 0."""
    settings = {}
    for name, value in given.items():
        text = str(value).lower()
        truth = parse_boolean(text)
        found = parse_real(text) if truth is None else float(truth)
        if problem := _problem(name, text, found, definitions):
            report.error(f"cannot set '{name}' to '{text}': {problem}", None)
        elif found is not None:
            settings[name] = found
    return settings


def _problem(name: str, text: str, value: float | None, definitions: Definitions) -> str | None:
    events, parameters = definitions.events.by_name, definitions.parameters.by_name
    event = events.get(name)
    if event and event.kind != "gate" and name in parameters:
        return "both a parameter and an event have this name"
    if name in parameters:
        return "it takes a finite number, true or false" if value is None else None
    if not event:
        settable = [*parameters, *(e.name for e in events.values() if e.kind != "gate")]
        hint = did_you_mean(name, settable)
        return f"no parameter, house event or basic event has this name{hint}"
    if event.kind == "gate":
        return "it is a gate"
    if event.kind == "house-event":
        return None if value in (0, 1) else "a house event is true or false"
    if any(event in group.members for group in definitions.groups):
        return "it takes its probability from its common-cause group"
    if value is None or not 0 <= value <= 1 or text.isalpha():
        return "a probability is a number between 0 and 1"
    return None
