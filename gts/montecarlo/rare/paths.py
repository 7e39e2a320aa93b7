"""All that a path must remember, so that a branch can start from a copy of it."""

from typing import NamedTuple

import numpy as np

from gts.montecarlo.clocks import Clocks
from gts.montecarlo.histories import copy
from gts.montecarlo.rare.ages import AGE_SIZE
from gts.native.jit import inline
from gts.native.machine import Work, padded
from gts.native.program import Ints

# Entries of `Path.counts`: marks; failures so far; the failure of the present instant, or 0;
# entries of `undrawn`; firings in all, and since time last passed; the first of those.
MARKS, FAILURES, CAUSE, UNDRAWN, FIRINGS, AT_ONCE, OPENER, _COUNTS = range(8)
# Columns of `Path.marks`: a slot, its value before, and the number and the transition of the
# failure that changed it.
SLOT, BEFORE, FAILURE, SOURCE, _MARK_SIZE = range(5)
_SPARE_MARKS = 256


class Path(NamedTuple):
    values: Ints
    rates: Ints
    heap: Ints
    place: Ints
    due: Ints
    left: Ints
    ages: Ints
    marks: Ints
    undrawn: Ints
    """Enabled transitions with a lopsided `constant(p)` that has yet to be drawn."""
    counts: Ints
    now: Ints


def new_path(work: Work, clocks: Clocks) -> Path:
    """It shares its state with `work` and `clocks`."""
    count, room = len(clocks.place), len(work.values) + _SPARE_MARKS
    return Path(
        work.values,
        clocks.rates,
        clocks.heap,
        clocks.place,
        clocks.due,
        clocks.left,
        padded(count * AGE_SIZE, np.float64).reshape(count, AGE_SIZE),
        padded(room * _MARK_SIZE, np.int64).reshape(room, _MARK_SIZE),
        padded(count, np.int64),
        padded(_COUNTS, np.int64),
        padded(1, np.float64),
    )


@inline
def copy_path(source: Path, target: Path) -> None:
    copy(source.values, target.values)
    copy(source.rates, target.rates)
    copy(source.heap, target.heap)
    copy(source.place, target.place)
    copy(source.due, target.due)
    copy(source.left, target.left)
    copy(source.undrawn, target.undrawn)
    copy(source.counts, target.counts)
    target.now[0] = source.now[0]
    for transition in range(len(source.place)):
        if source.place[transition] or source.left[transition] >= 0:
            copy(source.ages[transition], target.ages[transition])
    for mark in range(source.counts[MARKS]):
        copy(source.marks[mark], target.marks[mark])


@inline
def advance(path: Path, time: float) -> None:
    if time > path.now[0]:
        path.now[0] = time
        path.counts[CAUSE] = path.counts[AT_ONCE] = 0
