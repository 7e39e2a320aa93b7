"""One move of a path: a firing or a draw, with its effect on the clocks and the marks."""

import math

from gts.montecarlo import clocks as timing
from gts.montecarlo import histories
from gts.montecarlo.clocks import Clocks
from gts.montecarlo.histories import DONE, ENDLESS, FAULTY, Orders
from gts.montecarlo.rare import ages, marks
from gts.montecarlo.rare.offers import SMALL
from gts.montecarlo.rare.paths import AT_ONCE, FIRINGS, OPENER, UNDRAWN, Path
from gts.montecarlo.rare.races import Races, note_loss
from gts.native import machine
from gts.native.jit import inline
from gts.native.machine import TOUCHED, Work
from gts.native.program import CONSTANT, LAW, TRIANGULAR, UNIFORM, Ints, Tables


@inline
def fire(
    tables: Tables,
    work: Work,
    path: Path,
    before: Ints,
    orders: Orders,
    transition: int,
    failed: bool,
) -> int:
    marks.keep_targets(tables, path, before, transition)
    if not machine.act(tables, work, transition):
        orders.report[histories.FIRING] = transition
        return FAULTY
    marks.mark_firing(tables, path, before, transition, failed)
    step = path.counts[FIRINGS]
    if step < len(orders.trace):
        orders.trace[step, 0], orders.trace[step, 1] = path.now[0], transition
    orders.report[histories.EVENTS] += 1
    path.counts[FIRINGS] += 1
    if not path.counts[AT_ONCE]:
        path.counts[OPENER] = transition
    path.counts[AT_ONCE] += 1
    if path.counts[AT_ONCE] > orders.most_at_once:
        return ENDLESS
    return DONE if machine.propagate(tables, work) else FAULTY


@inline
def draw(tables: Tables, work: Work, path: Path, transition: int, failed: bool) -> None:
    """Settle the last undrawn `constant(p)`. Its clock takes the outcome as a remembered delay."""
    path.counts[UNDRAWN] -= 1
    fires = failed == (machine.argument(tables, work, transition, 0) < SMALL)
    path.left[transition] = 0.0 if fires else math.inf
    path.ages[transition, ages.KIND] = ages.UNBIASED
    machine.touch(work, transition)
    if failed:
        marks.mark_draw(path, transition)


@inline
def follow(
    tables: Tables, work: Work, clocks: Clocks, path: Path, biased: Ints, races: Races
) -> bool:
    """Pass what the last move touched on to the clocks. False for an error."""
    while work.counts[TOUCHED]:
        transition = machine.next_touched(work)
        if transition >= len(biased):
            continue
        ran, resumes = path.place[transition] > 0, path.left[transition] >= 0
        if not (ran or resumes) and biased[transition] and _is_demand(tables, work, transition):
            path.undrawn[path.counts[UNDRAWN]] = transition
            path.counts[UNDRAWN] += 1
            continue
        if not timing.refresh(tables, work, clocks, transition, path.now[0]):
            return False
        age, runs = path.ages[transition], path.place[transition] > 0
        if ran and not runs:
            age[ages.PAUSED] = path.now[0]
            marks.release_draw(path, transition)
            note_loss(races, path, transition)
        elif runs and resumes:
            age[ages.ORIGIN] += path.now[0] - age[ages.PAUSED]
        elif runs and not ran:
            _start_age(tables, work, age, transition, biased[transition])
            age[ages.ORIGIN] = path.now[0]
    return True


@inline
def _is_demand(tables: Tables, work: Work, transition: int) -> bool:
    if tables.transitions[transition, LAW] != CONSTANT:
        return False
    if machine.guard(tables, work, transition) != 1:
        return False
    return 0 < lesser_chance(tables, work, transition) < SMALL


@inline
def lesser_chance(tables: Tables, work: Work, transition: int) -> float:
    """Of the two outcomes of a `constant(p)`."""
    chance = machine.argument(tables, work, transition, 0)
    return chance if chance < 0.5 else 1 - chance


@inline
def _start_age(tables: Tables, work: Work, age: Ints, transition: int, biased: bool) -> None:
    law = tables.transitions[transition, LAW]
    age[ages.KIND] = ages.UNBIASED
    if biased and law > CONSTANT:
        for i in range(3 if law == TRIANGULAR else 2):
            age[ages.A + i] = machine.argument(tables, work, transition, i)
        if law != UNIFORM or age[ages.A] < age[ages.B]:
            age[ages.KIND] = law
