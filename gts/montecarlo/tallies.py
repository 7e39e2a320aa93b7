"""What histories are measured by, kept as sums so that memory does not grow with their number."""

import math
from typing import NamedTuple

import numpy as np

from gts.native.jit import as_real, inline
from gts.native.machine import Work, padded
from gts.native.program import Ints, Tables

FINAL, MEAN, EVER, ENTRIES, FIRST, MEASURES = range(6)
SUM, SQUARES, LEAST, MOST, MOMENTS = range(5)
# Columns of `Tally.courses`: one observer in the present history.
_VALUE, _SINCE, _AREA, _ENTRIES, _FIRST, _COLUMNS = range(6)


class Sums(NamedTuple):
    observers: Ints
    """By time, observer, measure and moment. Values count from `Tally.origins`, which keeps the
    squares small."""
    firings: Ints
    """By event and moment."""

    def add(self, other: "Sums") -> None:
        for own, more in zip(self, other, strict=True):
            own[..., :LEAST] += more[..., :LEAST]
            np.minimum(own[..., LEAST], more[..., LEAST], out=own[..., LEAST])
            np.maximum(own[..., MOST], more[..., MOST], out=own[..., MOST])


class Tally(NamedTuple):
    times: Ints
    is_real: Ints
    origins: Ints
    """Each observer's value in the initial state."""
    event_of: Ints
    fired: Ints
    courses: Ints
    changed: Ints
    """Their number, then the observers that may have changed since time last passed."""
    is_changed: Ints


def new_sums(times: int, observers: int, events: int) -> Sums:
    shapes = (times, observers, MEASURES, MOMENTS), (events, MOMENTS)
    return Sums(*(padded(math.prod(shape), np.float64).reshape(shape) for shape in shapes))


def new_tally(times: list[float], is_real: list[bool], event_of: list[int], events: int) -> Tally:
    count = len(is_real)
    return Tally(
        np.array(times, np.float64),
        np.array(is_real, np.uint8),
        np.zeros(count),
        np.array(event_of, np.uint32),
        padded(events, np.int64),
        padded(count * _COLUMNS, np.float64).reshape(count, _COLUMNS),
        padded(count + 1, np.int64),
        padded(count, np.uint8),
    )


@inline
def reading(tables: Tables, work: Work, tally: Tally, observer: int) -> float:
    bits = work.values[tables.watched[observer]]
    return as_real(bits) if tally.is_real[observer] else float(bits)


@inline
def begin(tally: Tally) -> None:
    for observer in range(len(tally.origins)):
        course = tally.courses[observer]
        course[_VALUE], course[_FIRST] = tally.origins[observer], math.inf
        course[_SINCE] = course[_AREA] = course[_ENTRIES] = 0.0
        mark(tally, observer)


@inline
def mark(tally: Tally, observer: int) -> None:
    if not tally.is_changed[observer]:
        tally.is_changed[observer] = 1
        tally.changed[0] += 1
        tally.changed[tally.changed[0]] = observer


@inline
def commit(tables: Tables, work: Work, tally: Tally, now: float) -> None:
    """The present state will last, so it counts."""
    while tally.changed[0]:
        observer = tally.changed[tally.changed[0]]
        tally.changed[0] -= 1
        tally.is_changed[observer] = 0
        course, value = tally.courses[observer], reading(tables, work, tally, observer)
        course[_AREA] += (course[_VALUE] - tally.origins[observer]) * (now - course[_SINCE])
        if value:
            course[_ENTRIES] += course[_VALUE] == 0
            course[_FIRST] = min(course[_FIRST], now)
        course[_VALUE], course[_SINCE] = value, now


@inline
def first_time(tally: Tally, observer: int) -> float:
    return float(tally.courses[observer, _FIRST])


@inline
def record(tally: Tally, sums: Sums, moment: int) -> None:
    """Add the history, as it stands at `tally.times[moment]`, to the sums."""
    time = tally.times[moment]
    for observer in range(len(tally.origins)):
        course, into = tally.courses[observer], sums.observers[moment, observer]
        value = course[_VALUE] - tally.origins[observer]
        area = course[_AREA] + value * (time - course[_SINCE])
        note(into[FINAL], value)
        note(into[MEAN], area / time if time else value)
        note(into[ENTRIES], course[_ENTRIES])
        if course[_FIRST] < math.inf:
            note(into[EVER], 1.0)
            note(into[FIRST], course[_FIRST])


@inline
def record_firings(tally: Tally, sums: Sums) -> None:
    for event in range(len(tally.fired)):
        note(sums.firings[event], float(tally.fired[event]))
        tally.fired[event] = 0


@inline
def note(moments: Ints, value: float) -> None:
    if value:
        moments[SUM] += value
        moments[SQUARES] += value * value
        moments[LEAST] = min(moments[LEAST], value)
        moments[MOST] = max(moments[MOST], value)
