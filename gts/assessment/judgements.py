"""Reads how one failure condition was judged on each lowest criterion."""

from collections import Counter

from gts.assessment.classes import CLASSES, Membership
from gts.assessment.criteria import Criterion
from gts.assessment.entries import Entry
from gts.errors import listing

_CLASS_KEYS = [severity.lower() for severity in CLASSES]
_MOST_VOTES = 2**53  # Beyond it, a float no longer counts.


def read_judgements(
    condition: Entry, fields: dict[str, Entry], name: str, criteria: Criterion
) -> dict[Criterion, Membership]:
    found = {}
    judged = set()
    turnout: dict[Criterion, tuple[float, Entry]] = {}
    for kind in "votes", "memberships":
        for leaf, entry in _leaves(fields[kind], criteria) if kind in fields else ():
            with entry.recovering():
                if leaf in judged:
                    raise entry.error(f"'{leaf.name}' has both votes and memberships")
                judged.add(leaf)
                what = f"the {kind} of '{leaf.name}'"
                numbers = _by_class(entry, what)
                if kind == "votes":
                    found[leaf] = _shares_of_votes(entry, numbers, what)
                    turnout[leaf] = sum(numbers), entry
                else:
                    found[leaf] = entry.summing_to_one(numbers, what)
    if missing := [leaf.name for leaf in criteria.leaves() if leaf not in judged]:
        condition.report(f"'{name}' is missing votes or memberships for {listing(missing)}")
    _check_turnout(turnout)
    return found


def _leaves(entry: Entry, criterion: Criterion) -> list[tuple[Criterion, Entry]]:
    if not criterion.parts:
        return [(criterion, entry)]
    found = []
    with entry.recovering():
        what = f"'{entry.keys[-1]}', which has the criteria {listing(criterion.parts)},"
        for key, part in entry.table(what, criterion.parts, "criterion").items():
            found += _leaves(part, criterion.parts[key])
    return found


def _by_class(entry: Entry, what: str) -> list[float]:
    if isinstance(entry.value, dict):
        given = entry.table(what, _CLASS_KEYS, "class")
        return [given[key].number(what) if key in given else 0.0 for key in _CLASS_KEYS]
    items = entry.items(what, "a list of five numbers, or a table such as { major = 1 }")
    if len(items) != len(CLASSES):
        raise entry.error(
            f"{what} need five numbers, from no effect to catastrophic, not {len(items)}"
        )
    return [item.number(what) for item in items]


def _shares_of_votes(entry: Entry, votes: list[float], what: str) -> Membership:
    if not all(count.is_integer() and count < _MOST_VOTES for count in votes):
        raise entry.error(f"{what} must be whole counts; fractions go under 'memberships'")
    if not any(votes):
        raise entry.error(f"{what} are all zero")
    return tuple(count / sum(votes) for count in votes)


def _check_turnout(turnout: dict[Criterion, tuple[float, Entry]]) -> None:
    """Votes have no fixed sum, so only their neighbours can betray a slip."""
    for usual, _ in Counter(total for total, _ in turnout.values()).most_common(1):
        for leaf, (total, entry) in turnout.items():
            if total != usual:
                entry.warn(f"the votes of '{leaf.name}' total {total:g}, but others {usual:g}")
