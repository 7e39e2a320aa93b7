"""Which failures are outstanding: each marks the state variables that it changed.

The estimate is unbiased under any rule here that looks only at the path so far, and never brings
back a failure that has lost its last mark.
"""

from gts.montecarlo.histories import copy
from gts.montecarlo.rare.paths import BEFORE, CAUSE, FAILURE, FAILURES, MARKS, SLOT, SOURCE, Path
from gts.native.jit import inline
from gts.native.program import END, FIRST, TARGET, Ints, Tables


@inline
def survey(path: Path, failure: int) -> tuple[int, int, int]:
    """How many marks are older than this failure, are its own, and are newer."""
    older = own = 0
    for mark in range(path.counts[MARKS]):
        older += path.marks[mark, FAILURE] < failure
        own += path.marks[mark, FAILURE] == failure
    return older, own, path.counts[MARKS] - older - own


@inline
def mark_draw(path: Path, transition: int) -> None:
    """A `constant(p)` went the unlikely way. While its clock runs, a negative slot says so."""
    _add(path, -1 - transition, 0, _new_failure(path), transition)


@inline
def release_draw(path: Path, transition: int) -> int:
    return _release(path, -1 - transition, 0, True)


@inline
def keep_targets(tables: Tables, path: Path, before: Ints, transition: int) -> None:
    for row in range(tables.transitions[transition, FIRST], tables.transitions[transition, END]):
        slot = tables.assignments[row, TARGET]
        before[slot] = path.values[slot]


@inline
def mark_firing(tables: Tables, path: Path, before: Ints, transition: int, failed: bool) -> None:
    """What a failure sets off at once, or what takes its place, counts as part of it."""
    cause = path.counts[CAUSE] if survey(path, path.counts[CAUSE])[1] else 0
    first, end = tables.transitions[transition, FIRST], tables.transitions[transition, END]
    replaced = release_draw(path, transition)
    for row in range(first, end):
        slot = tables.assignments[row, TARGET]
        value = path.values[slot]
        if value != before[slot]:
            undone = _release(path, slot, value, value == tables.defaults[slot])
            if undone:
                replaced, before[slot] = max(replaced, undone), value
    failure = _new_failure(path) if failed else replaced if replaced else cause
    for row in range(first, end if failure else first):
        slot = tables.assignments[row, TARGET]
        value = path.values[slot]
        if value != before[slot] and (failed or _is_news(tables, path, slot)):
            _add(path, slot, before[slot], failure, transition)
        before[slot] = value


@inline
def _is_news(tables: Tables, path: Path, slot: int) -> bool:
    for mark in range(path.counts[MARKS]):
        if path.marks[mark, SLOT] == slot:
            return False
    return bool(path.values[slot] != tables.defaults[slot])


@inline
def _new_failure(path: Path) -> int:
    path.counts[FAILURES] += 1
    path.counts[CAUSE] = path.counts[FAILURES]
    return int(path.counts[FAILURES])


@inline
def _add(path: Path, slot: int, before: int, failure: int, source: int) -> None:
    if path.counts[MARKS] < len(path.marks):
        mark = path.marks[path.counts[MARKS]]
        mark[SLOT], mark[BEFORE], mark[FAILURE], mark[SOURCE] = slot, before, failure, source
        path.counts[MARKS] += 1


@inline
def _release(path: Path, slot: int, value: int, wholly: bool) -> int:
    """Drop the marks that a slot's new value undoes. Gives the newest of their failures, or 0."""
    kept = newest = 0
    for i in range(path.counts[MARKS]):
        mark = path.marks[i]
        if mark[SLOT] == slot and (wholly or newest > 0 or mark[BEFORE] == value):
            newest = max(newest, mark[FAILURE])
        else:
            copy(mark, path.marks[kept])
            kept += 1
    path.counts[MARKS] = kept
    return newest
