"""Clocks that cannot be forced, and nearly always lose their race against some transition.

A deadline that a repair is all but sure to meet is one. No history would show it being missed.
"""

from typing import NamedTuple

import numpy as np

from gts.montecarlo.clocks import is_due
from gts.montecarlo.rare import ages
from gts.montecarlo.rare.paths import OPENER, Path
from gts.native.jit import inline
from gts.native.program import Ints

_OFTEN_LOST = 300
_FEWEST_WINS = 10


class Races(NamedTuple):
    """By clock and rival, or empty if not wanted.

    Weights keep a negligible way to win from vouching for the usual race.
    """

    losses: Ints
    lost_weight: Ints
    won_weight: Ints
    branch: Ints
    """The weight and the horizon of the present branch."""


def new_races(count: int) -> Races:
    shape = count, count
    return Races(np.zeros(shape), np.zeros(shape), np.zeros(shape), np.zeros(2))


def lopsided(races: Races) -> Ints:
    """For each clock, whether some rival often cancelled it, and it hardly ever beat that one."""
    clocks, _ = pairs = np.nonzero(races.losses >= _OFTEN_LOST)
    seldom = races.won_weight[pairs] * races.losses[pairs] < _FEWEST_WINS * races.lost_weight[pairs]
    return np.isin(np.arange(len(races.losses)), clocks[seldom])


@inline
def note_loss(races: Races, path: Path, clock: int) -> None:
    """The rival is the event that opened this instant, whatever it set off."""
    if len(races.losses) and path.ages[clock, ages.KIND] == ages.UNBIASED:
        due = path.due[clock]
        if due <= races.branch[1] and not is_due(due, path.now[0]):
            races.losses[clock, path.counts[OPENER]] += 1
            races.lost_weight[clock, path.counts[OPENER]] += races.branch[0]


@inline
def note_win(races: Races, path: Path, clock: int) -> None:
    for rival in range(len(races.losses)):
        if path.place[rival] or path.rates[len(path.rates) // 2 + rival] > 0:
            races.won_weight[clock, rival] += races.branch[0]
