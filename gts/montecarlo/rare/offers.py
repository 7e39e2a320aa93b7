"""The failures that could come next on a path, with their true chances, and the choice of one.

One offer is kept out of all that a path makes, each in proportion to its score, by reservoir
sampling. Any positive scores leave the estimate unbiased.
"""

import math
from typing import NamedTuple

import numpy as np

from gts.montecarlo.clocks import Clocks, is_due
from gts.montecarlo.draws import uniform
from gts.montecarlo.rare import ages
from gts.montecarlo.rare.paths import Path, copy_path
from gts.native.jit import inline
from gts.native.machine import Work, padded, weight
from gts.native.program import Ints, Tables

# How a path moves on: not at all, by a rate, by a clock that ends early, by one that is due, or by
# the draw of a `constant(p)`.
STAY, BY_RATE, BY_AGE, BY_CLOCK, BY_DRAW = range(5)
# Entries of `Offers.kept`: the sum of all scores, and then of the offer that is kept its chance
# over its score, its way, its transition, the end of its span of time, and its chance.
TOTAL, RATIO, WAY, CHOSEN, UNTIL, CHANCE, _KEPT_SIZE = range(7)
SMALL = 0.25
"""An outcome of `constant(p)` is a failure below this, as is an expectation over a rival's."""
_TRUE_SHARE = 0.3
_UNHURRIED_SHARE = 0.25


class Offers(NamedTuple):
    transitions: Ints
    """Those of the present step, as are `chances`."""
    chances: Ints
    kept: Ints
    path: Path
    """As it was when the kept offer was made."""


def new_offers(path: Path) -> Offers:
    count = len(path.place)
    return Offers(
        padded(count, np.int64), padded(count, np.float64), padded(_KEPT_SIZE, np.float64), path
    )


@inline
def add(offers: Offers, count: int, transition: int, chance: float) -> int:
    if not chance > 0:
        return count
    offers.transitions[count], offers.chances[count] = transition, chance
    return count + 1


@inline
def list_timed(path: Path, biased: Ints, offers: Offers, horizon: float, by_chance: float) -> int:
    """The failures that could end the present state, if some rate would at `by_chance`."""
    count, total, now = 0, path.rates[1], path.now[0]
    per_rate = -math.expm1(-total * (until(path, -1, horizon) - now)) / total
    for transition in range(len(biased)):
        if not biased[transition]:
            continue
        chance = path.rates[len(path.rates) // 2 + transition] * per_rate
        if path.place[transition] and path.ages[transition, ages.KIND] != ages.UNBIASED:
            end = until(path, transition, min(horizon, by_chance))
            chance = ages.chance_between(path.ages[transition], now, end)
        count = add(offers, count, transition, chance)
    return count


@inline
def until(path: Path, transition: int, end: float) -> float:
    """When the first clock but this one is due, at the latest `end`.

    A transition's own delay is drawn already, and its offer must not depend on it.
    """
    for at in range(1, min(path.heap[0], 3) + 1):
        if path.heap[at] != transition:
            end = min(end, path.due[path.heap[at]])
    return end


@inline
def list_tied(tables: Tables, work: Work, path: Path, biased: Ints, offers: Offers) -> int:
    """The clocks that are due, and are unlikely to be chosen."""
    now, count, total, heaviest = path.now[0], 0, 0.0, 0.0
    if not is_due(until(path, path.heap[1], math.inf), now):
        return 0
    for transition in path.heap[1 : path.heap[0] + 1]:
        if is_due(path.due[transition], now):
            share = weight(tables, work, transition)
            total, heaviest = total + share, max(heaviest, share)
            count = add(offers, count, transition, share)
    small = 0
    for i in range(count):
        if biased[offers.transitions[i]] and offers.chances[i] < SMALL * heaviest:
            small = add(offers, small, offers.transitions[i], offers.chances[i] / total)
    return small


@inline
def is_listed(offers: Offers, count: int, transition: int) -> bool:
    found = False
    for i in range(count):
        found |= offers.transitions[i] == transition
    return found


@inline
def consider(
    path: Path, clocks: Clocks, offers: Offers, count: int, appeal: Ints, scale: float
) -> bool:
    """Perhaps keep one of the listed offers, in place of the last."""
    liked = likely = 0.0
    for i in range(count):
        liked += appeal[offers.transitions[i]]
        likely += offers.chances[i]
    offers.kept[TOTAL] += liked * scale
    level = uniform(clocks.stream) * offers.kept[TOTAL]
    if level >= liked * scale:
        return False
    for i in range(count):
        transition, chance = offers.transitions[i], offers.chances[i]
        score = (1 - _TRUE_SHARE) * appeal[transition] + _TRUE_SHARE * liked * (chance / likely)
        level -= score * scale
        if level < 0 or i == count - 1:
            offers.kept[RATIO], offers.kept[CHANCE] = chance / (score * scale), chance
            offers.kept[CHOSEN] = transition
            break
    copy_path(path, offers.path)
    return True


@inline
def hurried_level(clocks: Clocks, haste: float) -> tuple[float, float]:
    """Mostly the least of `haste` uniform numbers, which leaves time for as many failures.

    Gives it with its density.
    """
    level = uniform(clocks.stream)
    if uniform(clocks.stream) > _UNHURRIED_SHARE:
        level = -math.expm1(math.log(level) / haste)
    return level, _UNHURRIED_SHARE + (1 - _UNHURRIED_SHARE) * haste * (1 - level) ** (haste - 1)


@inline
def forced_time(path: Path, offers: Offers, way: int, level: float) -> float:
    """A quantile of the time of the kept failure, given that it comes."""
    now, end = float(path.now[0]), offers.kept[UNTIL]
    if way == BY_AGE:
        age = path.ages[int(offers.kept[CHOSEN])]
        return ages.time_between(age, now, end, level * offers.kept[CHANCE])
    total = path.rates[1]
    return float(min(end, now - math.log1p(level * math.expm1(-total * (end - now))) / total))
