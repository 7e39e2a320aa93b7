"""Short runs that choose the bias. Their histories are no part of the estimate."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gts.limits import Limits
from gts.montecarlo.rare.branches import LONGEST_CREDITED, OUTSTANDING, Bands, Bias
from gts.montecarlo.rare.job import RareJob, new_credit
from gts.montecarlo.rare.nearness import nearness
from gts.montecarlo.rare.races import lopsided
from gts.montecarlo.rare.scores import Score, scores_of, starved
from gts.montecarlo.tallies import SUM, Sums
from gts.native.program import Ints
from gts.system.expressions import Const
from gts.system.flat import Transition
from gts.system.top import Top

_FIRST_HISTORY = 2**50
_ROUND_RUNS = 8192
_ROUND_COST = 2_000_000
_FEWEST_ROUNDS, _MOST_ROUNDS = 3, 8
_MOST_ROWS = 512
_FIRST_GUESS = 1e-60
# Shares of the histories: plain hits that need no bias, and effective hits that need no better one.
_NOT_RARE = 0.1
_GOOD_YIELD = 0.05
# Failures outstanding this often may be better left to themselves. The last leaves them all.
_COMMON = 0.1, 0.003, 0.0
# Of the appeal, the shares that stay as first guessed, and that go by credit anywhere in a chain.
_GUESSED, _ANYWHERE = 0.35, 0.15
_MOST_HASTE = 30
# With this many effective hits, half of what they say about haste is believed.
_HALF_BELIEVED = 10
# The edges of the bands of depth that are searched one by one.
_ENDLESS = 2**62
_EDGES = 3, 5, 7, 10, 13, 17, 22, 28, 36, _ENDLESS
# Shares of the answer: a band that matters, and a weight too small to search deeper for.
_MATTERS, _NEGLIGIBLE = 0.01, 1e-4
# A search scales the guesses by this, as even hits that add nothing show how to get deep.
_NO_ROULETTE = 1e-30
_SEARCH_RUNS = 2048


class _Round(NamedTuple):
    bands: Bands
    sums: Sums
    scores: list[Score]

    @property
    def bias(self) -> Bias:
        """Of the first band."""
        return Bias(self.bands.biased, *(part[0] for part in self.bands[1:]))

    @property
    def answers(self) -> Ints:
        return np.array([max(score.estimate.value, _FIRST_GUESS) for score in self.scores])

    @property
    def hit_yield(self) -> float:
        """Effective hits for each history, at the worst of the times that have any."""
        return min((s.effective_hits / s.runs for s in self.scores if s.total), default=0.0)


def tuned_job(top: Top, times: list[float], seed: int, limits: Limits) -> tuple[RareJob, Ints]:
    """Also says for each transition whether it loses a race too often to be seen winning it."""
    count = len(top.system.transitions)
    appeal = np.ones((min(count, _MOST_ROWS) + 2, count))
    guesses, depths = np.full(len(times), _FIRST_GUESS), np.array([0, _ENDLESS])
    bias = Bias(np.zeros(count, np.bool_), appeal, np.ones(LONGEST_CREDITED), guesses, depths)
    job = RareJob(top.system, (top.variable,), times, seed, limits, _stacked([bias]), None)
    pilot = _Pilot(job, bias)
    return replace(job, bands=pilot.best_bands()), pilot.outrun


def _stacked(biases: list[Bias]) -> Bands:
    biased, *parts = (np.array(part) for part in zip(*biases, strict=True))
    return Bands(biased[0], *parts)


def _may_fail(transition: Transition) -> bool:
    """A guess from its action: a repair only brings variables back to their initial values."""
    if transition.event.law in ("Dirac", "constant"):
        return True
    restores = [
        a.value.value == a.target.default for a in transition.action if isinstance(a.value, Const)
    ]
    return not (restores and all(restores))


class _Pilot:
    def __init__(self, job: RareJob, plain: Bias) -> None:
        self._credit = new_credit(len(plain.appeal), len(plain.biased), len(job.times))
        self._job, self._next = replace(job, credit=self._credit), _FIRST_HISTORY
        self._plain, self._near = plain, nearness(job.system, len(plain.appeal))
        self.outrun = np.zeros_like(plain.biased)

    def best_bands(self) -> Bands:
        plain = self._round([self._plain])
        if all(score.total >= _NOT_RARE * score.runs for score in plain.scores):
            return plain.bands
        guessed = np.array([_may_fail(t) for t in self._job.system.transitions], np.bool_)
        tried = [self._adapted(guessed, promote=True)]
        full = tried[0]
        fixed = np.array([t.event.law == "Dirac" for t in self._job.system.transitions], np.bool_)
        self.outrun = lopsided(self._credit.races) & (fixed | ~full.bias.biased)
        seen = self._credit.haste[0] / max(self._credit.haste[0, 0], _FIRST_GUESS)
        deep, masses = self._search(full)
        if deep:
            shallow = full.bias._replace(depths=np.array([0, _EDGES[0]]))
            tried.append(self._round([shallow, *deep]))
            if _is_hidden(masses, seen):
                return tried[-1].bands
        outstanding = full.sums.firings[OUTSTANDING, :, SUM] / sum(s.runs for s in full.scores)
        for common in _COMMON:
            biased = full.bias.biased & (outstanding < common)
            if full.hit_yield < _GOOD_YIELD and (biased != tried[-1].bias.biased).any():
                tried.append(self._adapted(biased, promote=False))
        # A bias that misses the likeliest way to the top looks precise, but its answer is too low.
        sound = [one for one in tried if one is full or not any(_is_below(one, o) for o in tried)]
        return max(sound, key=lambda one: one.hit_yield).bands

    def _adapted(self, biased: Ints, promote: bool) -> _Round:
        """The cross-entropy method. With `promote`, what never fires becomes a failure too."""
        bias, credit = Bias(*(part.copy() for part in self._plain)), self._credit
        guessed = self._guessed_appeal(biased)
        bias.biased[:], bias.appeal[:] = biased, guessed
        for number in range(1, _MOST_ROUNDS + 1):
            last = self._round([bias])
            missed = starved(last.sums) & ~bias.biased & promote
            if number >= _FEWEST_ROUNDS and last.hit_yield >= _GOOD_YIELD and not missed.any():
                break
            bias.biased[missed] = True
            bias.guesses[:] = last.answers
            if credit.appeal.any():
                bias.appeal[:] = _appeal(credit.appeal, guessed)
                bias.haste[:] = _haste(
                    credit.haste, max(s.effective_hits for s in last.scores), 1.0
                )
        return last

    def _guessed_appeal(self, biased: Ints) -> Ints:
        even = np.full(len(biased), 1 / max(biased.sum(), 1))
        appeal: Ints = (even + _shares(self._near * biased, even)) / 2
        return appeal

    def _search(self, full: _Round) -> tuple[list[Bias], list[float]]:
        """Look at each band alone, where the hits of a short way cannot drown a long one.

        Gives the bias of each, down to the last that matters, and its share of the answer.
        """
        biases, masses, appeal = [], [], full.bias.appeal
        for first, end in pairwise(_EDGES):
            depths = np.array([first, end])
            haste = np.maximum(first + 1.0 - np.arange(LONGEST_CREDITED), 1.0)
            bias = Bias(full.bias.biased, appeal, haste, full.answers * _NO_ROULETTE, depths)
            for _ in range(_FEWEST_ROUNDS):
                last = self._round([bias], _SEARCH_RUNS)
                bias, mass = self._refined(bias, last), (last.answers / full.answers).max()
                if mass < _NEGLIGIBLE:
                    break
            biases.append(bias._replace(guesses=full.answers))
            masses.append(float(mass) if any(s.total for s in last.scores) else 0.0)
            appeal = bias.appeal
            if (self._credit.beyond < _NEGLIGIBLE * full.answers * last.scores[0].runs).all():
                break
        count = max((i + 1 for i, mass in enumerate(masses) if mass >= _MATTERS), default=0)
        if count:
            # Every depth must belong to some band, or the estimate would be biased.
            biases[count - 1].depths[1] = _ENDLESS
        return biases[:count], masses[:count]

    def _refined(self, bias: Bias, last: _Round) -> Bias:
        """The deeper the band, the less is left to guesses: each step risks losing the chain."""
        credit, hits = self._credit, max(score.effective_hits for score in last.scores)
        if not credit.appeal.any():
            return bias
        learnt = _shares(credit.appeal, bias.appeal)
        guessed = _appeal(credit.appeal, self._guessed_appeal(bias.biased))
        share = _EDGES[0] / bias.depths[0]
        haste = _haste(credit.haste, hits, bias.haste)
        return bias._replace(appeal=share * guessed + (1 - share) * learnt, haste=haste)

    def _round(self, biases: list[Bias], most: int = _ROUND_RUNS) -> _Round:
        job, credit = self._job.with_bands(_stacked(biases)), self._credit
        sums, runs, cost = job.new_sums(), 0, 0
        credit.appeal[:] = credit.haste[:] = credit.beyond[:] = 0
        while runs < most and cost < _ROUND_COST * most / _ROUND_RUNS:
            batch = job.run(self._next + runs, max(runs, 1), np.zeros(1, np.int64))
            sums.add(batch.found.sums)
            runs, cost = runs + batch.runs, cost + batch.cost
        self._next += runs
        return _Round(job.bands, sums, scores_of(sums, runs))


def _is_hidden(masses: list[float], seen: Ints) -> bool:
    """Whether a band holds far more than one bias saw. `seen[i]` is its share deeper than `i`."""
    bands = zip(masses, _EDGES, strict=False)
    return any(mass >= max(_MATTERS, 2 * seen[first - 1]) for mass, first in bands)


def _shares(rows: Ints, otherwise: Ints) -> Ints:
    totals = rows.sum(axis=1, keepdims=True)
    return np.where(totals > 0, rows / np.where(totals > 0, totals, 1), otherwise)


def _appeal(credit: Ints, guessed: Ints) -> Ints:
    anywhere = credit.sum(axis=0) / credit.sum()
    after = _shares(credit, guessed)
    appeal: Ints = _GUESSED * guessed + _ANYWHERE * anywhere + (1 - _GUESSED - _ANYWHERE) * after
    return appeal


def _haste(credit: Ints, hits: float, prior: Ints | float) -> Ints:
    """The likeliest value, drawn toward `prior` where few hits speak for it."""
    scores, lateness = credit
    likeliest = np.divide(scores, lateness, out=np.ones_like(scores), where=lateness > 0)
    support = hits * scores / scores[0]
    believed = support / (support + _HALF_BELIEVED)
    haste: Ints = prior + (likeliest.clip(1, _MOST_HASTE) - prior) * believed
    return haste


def _is_below(one: _Round, other: _Round) -> bool:
    pairs = zip(one.scores, other.scores, strict=True)
    return any(
        (own.estimate.upper if own.total else 0.0) < rival.estimate.lower for own, rival in pairs
    )
