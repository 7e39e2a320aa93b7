"""The kernel that runs rare histories.

Take any path to the top, the newest failure outstanding at its end, the newest outstanding just
before that one, and so on back. This cuts the path into *branches* in exactly one way. So a history
is a chain of branches, each under the true law: a branch begins with a forced failure, ends when
that is undone, and may score or offer the next failure only while no newer one is outstanding.
Repair cycles in between come naturally, and leave the weight alone.

The number of forced failures is the *depth*. A history has one chain for each band of depths, under
that band's bias, and adds up their scores.
"""

import math
from typing import NamedTuple

from gts.montecarlo import clocks as timing
from gts.montecarlo import histories, tallies
from gts.montecarlo.clocks import Clocks
from gts.montecarlo.draws import exponential, open_stream, uniform
from gts.montecarlo.histories import DONE, FAULTY, STOPPED, Orders, Start
from gts.montecarlo.rare import ages, marks, moves
from gts.montecarlo.rare import offers as offering
from gts.montecarlo.rare.offers import BY_AGE, BY_CLOCK, BY_DRAW, BY_RATE, STAY, Offers
from gts.montecarlo.rare.paths import (
    FAILURES,
    FIRINGS,
    MARKS,
    SOURCE,
    UNDRAWN,
    Path,
    advance,
    copy_path,
)
from gts.montecarlo.rare.races import Races, note_win
from gts.montecarlo.tallies import SUM, Sums
from gts.native import machine
from gts.native.jit import inline, kernel
from gts.native.machine import Work
from gts.native.program import CONSTANT, DIRAC, LAW, Ints, Tables

# Rows of `Sums.firings`: for each transition, the states in which it could fire in time, its
# firings, and its marks left at the end of a first branch.
POSSIBLE, FIRED, OUTSTANDING, USAGES = range(4)
LONGEST_CREDITED = 64
# A branch cannot score more than its weight, so below this share of the answer few are worth it.
_ROULETTE = 0.1


class Bias(NamedTuple):
    """It affects only the variance."""

    biased: Ints
    """Whether each transition may count as a failure."""
    appeal: Ints
    """How much to favour each failure, by the `row_after` the one before it."""
    haste: Ints
    """How early to force a failure, by how many came before it. See `hurried_level`."""
    guesses: Ints
    """Of the answer at each time."""
    depths: Ints
    """The first depth that scores, and the first that no longer does."""


class Bands(NamedTuple):
    """Several `Bias`, stacked. They share `biased`, on which the depth of a path depends."""

    biased: Ints
    appeal: Ints
    haste: Ints
    guesses: Ints
    depths: Ints


class Credit(NamedTuple):
    """The score that went through each choice."""

    appeal: Ints
    """Like `Bias.appeal`, or empty if no credit is wanted."""
    haste: Ints
    """By depth: the score, and its product with `Run.lateness`."""
    beyond: Ints
    """The weight that left the band at its deep end, which limits what deeper ones can score."""
    races: Races


class Run(NamedTuple):
    """One thread's memory, besides the machine's."""

    path: Path
    offers: Offers
    before: Ints
    chain: Ints
    """The failures forced so far."""
    lateness: Ints
    """For each, -log(1 - the quantile of its time), whose mean is 1 under the true law."""
    times: Ints
    credit: Credit


@kernel
def run_chains(
    tables: Tables,
    work: Work,
    clocks: Clocks,
    start: Start,
    bands: Bands,
    run: Run,
    sums: Sums,
    orders: Orders,
) -> int:
    report = orders.report
    report[histories.HISTORY], report[histories.FIRING] = orders.first, -1
    if not histories.prepare(tables, work, clocks, start):
        return FAULTY
    for history in range(orders.first, orders.end):
        report[histories.HISTORY] = history
        open_stream(clocks.stream, orders.seed, history)
        # Failures forced within a long mission would seldom all fall within a short one.
        for moment in range(len(run.times)):
            total = 0.0
            for band in range(len(bands.depths)):
                histories.restart(work, clocks, start)
                run.path.counts[:] = 0
                run.path.now[0] = 0.0
                bias = _bias_of(bands, band)
                status, score = _chain(tables, work, clocks, bias, run, sums, orders, moment)
                if status != DONE:
                    report[histories.STEPS] = run.path.counts[FIRINGS]
                    return status
                total += score
            tallies.note(sums.observers[moment], total)
    return DONE


@inline
def _bias_of(bands: Bands, i: int) -> Bias:
    return Bias(bands.biased, bands.appeal[i], bands.haste[i], bands.guesses[i], bands.depths[i])


@inline
def _chain(
    tables: Tables,
    work: Work,
    clocks: Clocks,
    bias: Bias,
    run: Run,
    sums: Sums,
    orders: Orders,
    moment: int,
) -> tuple[int, float]:
    path, kept, horizon = run.path, run.offers.kept, run.times[moment]
    way, transition, depth, weight, score = STAY, -1, 0, 1.0, 0.0
    least = _ROULETTE * bias.guesses[moment]
    while True:
        run.credit.races.branch[0], run.credit.races.branch[1] = weight, horizon
        status, hit = _branch(
            tables, work, clocks, bias, run, sums.firings, orders, horizon, way, transition
        )
        if status != DONE:
            return status, score
        if hit and depth >= bias.depths[0]:
            score += weight
            _credit(run, depth, weight / bias.guesses[moment])
        for mark in range(0 if depth else path.counts[MARKS]):
            sums.firings[OUTSTANDING, path.marks[mark, SOURCE], SUM] += 1
        weight *= kept[offering.TOTAL] * kept[offering.RATIO]
        if depth + 1 == bias.depths[1]:
            run.credit.beyond[moment] += weight if weight > 0 else 0.0
            return DONE, score
        if not weight > least * uniform(clocks.stream):
            return DONE, score
        way, transition = int(kept[offering.WAY]), int(kept[offering.CHOSEN])
        at = min(depth, LONGEST_CREDITED - 1)
        run.lateness[at], density = _force(work, clocks, run, way, transition, bias.haste[at])
        run.chain[at], weight = transition, max(weight, least) / density
        depth += 1


@inline
def _force(
    work: Work, clocks: Clocks, run: Run, way: int, transition: int, haste: float
) -> tuple[float, float]:
    """Go to just before the kept failure. Gives its lateness, and the density of that choice."""
    copy_path(run.offers.path, run.path)
    lateness = density = 1.0
    if way in (BY_RATE, BY_AGE):
        level, density = offering.hurried_level(clocks, haste)
        lateness = -math.log1p(-level)
        advance(run.path, offering.forced_time(run.path, run.offers, way, level))
    if way in (BY_AGE, BY_CLOCK):
        timing.remove(clocks, transition)
        machine.touch(work, transition)
    return lateness, density


@inline
def _branch(
    tables: Tables,
    work: Work,
    clocks: Clocks,
    bias: Bias,
    run: Run,
    usage: Ints,
    orders: Orders,
    horizon: float,
    way: int,
    transition: int,
) -> tuple[int, bool]:
    """Make the given move as a failure, and go on from there. Also says if the branch scored."""
    path, failed = run.path, way != STAY
    failure = path.counts[FAILURES] + failed
    appeal = bias.appeal[row_after(transition, len(bias.appeal))]
    inherited, faded = -1, 0
    run.offers.kept[offering.TOTAL] = 0.0
    while not orders.stop[0]:
        status = _move(tables, work, clocks, bias, run, usage, orders, way, transition, failed)
        older, own, newer = marks.survey(path, failure)
        if status != DONE or (failure > 0 and not own):
            return status, False
        if not path.counts[UNDRAWN] and not timing.is_due(timing.earliest(clocks), path.now[0]):
            if work.values[tables.watched[0]]:
                return DONE, not newer
            if not newer:
                _note_possible(tables, path, usage, horizon)
        # Once an older failure is undone, the steps may be many, and must not drown the first.
        inherited = max(inherited, older)
        faded += older < inherited and not newer
        scale = 0.0 if newer else 1 / (1 + 2 * faded)
        way, transition, failed = _next(tables, work, clocks, bias, run, horizon, appeal, scale)
        if transition < 0:
            return DONE if way == STAY else FAULTY, False
    return STOPPED, False


@inline
def _move(
    tables: Tables,
    work: Work,
    clocks: Clocks,
    bias: Bias,
    run: Run,
    usage: Ints,
    orders: Orders,
    way: int,
    transition: int,
    failed: bool,
) -> int:
    if way == BY_DRAW:
        moves.draw(tables, work, run.path, transition, failed)
    elif way != STAY:
        usage[FIRED, transition, SUM] += 1
        if way == BY_CLOCK:
            note_win(run.credit.races, run.path, transition)
        status = moves.fire(tables, work, run.path, run.before, orders, transition, failed)
        if status != DONE:
            return status
    sound = moves.follow(tables, work, clocks, run.path, bias.biased, run.credit.races)
    return DONE if sound else FAULTY


@inline
def _next(
    tables: Tables,
    work: Work,
    clocks: Clocks,
    bias: Bias,
    run: Run,
    horizon: float,
    appeal: Ints,
    scale: float,
) -> tuple[int, int, bool]:
    """Make the offers, unless `scale` is 0, and draw the next move under the true law.

    Gives its way, its transition (-1 at the horizon or for an error), and whether it is a failure.
    """
    path, offers, kept = run.path, run.offers, run.offers.kept
    if path.counts[UNDRAWN]:
        transition = path.undrawn[path.counts[UNDRAWN] - 1]
        chance = moves.lesser_chance(tables, work, transition)
        count = offering.add(offers, 0, transition, chance)
        if scale and offering.consider(path, clocks, offers, count, appeal, scale):
            kept[offering.WAY] = BY_DRAW
        return BY_DRAW, transition, uniform(clocks.stream) < chance
    due = timing.earliest(clocks)
    waits = not timing.is_due(due, path.now[0])
    if waits:
        by_chance = path.now[0] + exponential(clocks.stream) / path.rates[1]
        if scale:
            _offer_timed(clocks, bias, run, horizon, by_chance, appeal, scale)
        if min(due, by_chance) > horizon:
            return STAY, -1, False
        advance(path, min(due, by_chance))
        if by_chance < due:
            transition = timing.pick_by_rate(path.rates, uniform(clocks.stream) * path.rates[1])
            return BY_RATE, transition, bias.biased[transition] != 0
    count = offering.list_tied(tables, work, path, bias.biased, offers)
    if scale and count and offering.consider(path, clocks, offers, count, appeal, scale):
        kept[offering.WAY] = BY_CLOCK
    transition = timing.take_due(tables, work, clocks, path.now[0])
    aged = waits and path.ages[transition, ages.KIND] != ages.UNBIASED
    return BY_CLOCK, transition, aged or offering.is_listed(offers, count, transition)


@inline
def _offer_timed(
    clocks: Clocks,
    bias: Bias,
    run: Run,
    horizon: float,
    by_chance: float,
    appeal: Ints,
    scale: float,
) -> None:
    path, kept = run.path, run.offers.kept
    count = offering.list_timed(path, bias.biased, run.offers, horizon, by_chance)
    if count and offering.consider(path, clocks, run.offers, count, appeal, scale):
        transition = int(kept[offering.CHOSEN])
        clocked = path.place[transition] > 0
        end = min(horizon, by_chance) if clocked else horizon
        kept[offering.WAY] = BY_AGE if clocked else BY_RATE
        kept[offering.UNTIL] = offering.until(path, transition, end)


@inline
def _note_possible(tables: Tables, path: Path, usage: Ints, horizon: float) -> None:
    for transition in range(len(path.place)):
        possible = path.rates[len(path.rates) // 2 + transition] > 0
        if path.place[transition] and path.ages[transition, ages.KIND] != ages.UNBIASED:
            possible = ages.chance_between(path.ages[transition], path.now[0], horizon) > 0
        elif path.place[transition]:
            fixed = tables.transitions[transition, LAW] in (DIRAC, CONSTANT)
            possible = not fixed or path.due[transition] <= horizon
        usage[POSSIBLE, transition, SUM] += possible


@inline
def row_after(transition: int, rows: int) -> int:
    """Row 0 is for the first failure. In a large model, transitions share the others."""
    return 0 if transition < 0 else 1 + transition % (rows - 1)


@inline
def _credit(run: Run, depth: int, score: float) -> None:
    previous, credit = -1, run.credit
    for i in range(min(depth, len(run.chain)) if len(credit.appeal) else 0):
        credit.appeal[row_after(previous, len(credit.appeal)), run.chain[i]] += score
        credit.haste[0, i] += score
        credit.haste[1, i] += score * run.lateness[i]
        previous = run.chain[i]
