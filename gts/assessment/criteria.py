"""The hierarchy of criteria, with the weights of each group."""

import re
from dataclasses import dataclass

from gts.assessment.comparisons import Opinion, read_opinions
from gts.assessment.entries import Entry, unknown
from gts.assessment.priorities import merged
from gts.errors import did_you_mean
from gts.system.printing import quoted

_KEYS = ("weight", "description", "comparisons")


@dataclass(frozen=True, eq=False)
class Criterion:
    """`name` is dotted, and empty at the top. `weights` go with `parts`, and sum to one."""

    name: str
    description: str
    parts: dict[str, "Criterion"]
    weights: tuple[float, ...]
    opinions: tuple[Opinion, ...]

    def walk(self) -> list["Criterion"]:
        """This one and all below it, each before its parts."""
        found, waiting = [], [self]
        while waiting:
            found.append(waiting.pop())
            waiting += reversed(found[-1].parts.values())
        return found

    def leaves(self) -> list["Criterion"]:
        return [criterion for criterion in self.walk() if not criterion.parts]


def read_criteria(entry: Entry) -> Criterion:
    """The hierarchy keeps its shape despite faulty weights, so judgements can still be checked."""
    top = _criterion(entry, "")
    if not top.parts:
        raise entry.error("there are no criteria; add a table such as [criteria.crew]")
    if weight := entry.table("'criteria'").get("weight"):
        weight.report("the hierarchy as a whole has no weight; give one to each criterion")
    return top


def _criterion(entry: Entry, name: str) -> Criterion:
    group = name or "criteria"
    fields = entry.table(f"'{group}'")
    below = {}
    for key, field in fields.items():
        if key not in _KEYS and isinstance(field.value, dict):
            below[key] = field
        elif key not in _KEYS:
            hint = f"; a criterion is a table, as in {_dotted('', key)}.weight = 0.5"
            field.report(unknown("key", key, _KEYS) + hint * (not did_you_mean(key, _KEYS)))
    parts = {key: _criterion(field, _dotted(name, key)) for key, field in below.items()}
    description, weights, opinions = "", tuple[float, ...](), []
    with entry.recovering():
        if "description" in fields:
            description = fields["description"].text("'description'")
    with entry.recovering():
        if "comparisons" in fields:
            opinions = _opinions(fields["comparisons"], group, below)
            rows = [list(opinion.weights.values()) for opinion in opinions]
            weights = tuple(merged(rows, [list(o.familiarity.values()) for o in opinions]))
        elif below:
            weights = _stated_weights(entry, name, below)
    return Criterion(name, description, parts, weights, tuple(opinions))


def _dotted(group: str, key: str) -> str:
    shown = key if re.fullmatch(r"[\w-]+", key) else quoted(key)
    return f"{group}.{shown}" if group else shown


def _opinions(entry: Entry, group: str, below: dict[str, Entry]) -> list[Opinion]:
    if not below:
        raise entry.error(f"'{group}' has no criteria below it to compare")
    for key, part in below.items():
        if weight := part.table(key).get("weight"):
            weight.report(f"'{key}' has a weight, but the comparisons of '{group}' give it one too")
    return read_opinions(entry, group, list(below))


def _stated_weights(entry: Entry, name: str, below: dict[str, Entry]) -> tuple[float, ...]:
    weights = []
    for key, part in below.items():
        with part.recovering():
            if weight := part.table(key).get("weight"):
                weights.append(weight.number(f"the weight of '{_dotted(name, key)}'"))
            elif len(below) == 1:
                weights.append(1.0)
            else:
                part.report(f"'{_dotted(name, key)}' needs a 'weight', or its group 'comparisons'")
    if len(weights) < len(below):
        return ()
    return entry.summing_to_one(weights, f"the weights within '{name or 'criteria'}'")
