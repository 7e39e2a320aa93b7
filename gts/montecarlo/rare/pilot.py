"""Short runs that choose the bias. Their histories are no part of the estimate."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gts.limits import Limits
from gts.montecarlo.rare.branches import LONGEST_CREDITED, OUTSTANDING, Bias, Credit
from gts.montecarlo.rare.job import RareJob
from gts.montecarlo.rare.nearness import nearness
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


class _Round(NamedTuple):
    bias: Bias
    sums: Sums
    scores: list[Score]

    @property
    def hit_yield(self) -> float:
        """Effective hits for each history, at the worst of the times that have any."""
        return min((s.effective_hits / s.runs for s in self.scores if s.total), default=0.0)


def tuned_job(top: Top, times: list[float], seed: int, limits: Limits) -> RareJob:
    count = len(top.system.transitions)
    appeal = np.ones((min(count, _MOST_ROWS) + 2, count))
    guesses = np.full(len(times), _FIRST_GUESS)
    bias = Bias(np.zeros(count, np.bool_), appeal, np.ones(LONGEST_CREDITED), guesses)
    credit = Credit(np.zeros_like(appeal), np.zeros((2, LONGEST_CREDITED)))
    job = RareJob(top.system, (top.variable,), times, seed, limits, bias, credit)
    return replace(job, bias=_Pilot(job).best_bias(), credit=Credit(*np.zeros((2, 0, 0))))


def _may_fail(transition: Transition) -> bool:
    """A guess from its action: a repair only brings variables back to their initial values."""
    if transition.event.law in ("Dirac", "constant"):
        return True
    restores = [
        a.value.value == a.target.default for a in transition.action if isinstance(a.value, Const)
    ]
    return not (restores and all(restores))


class _Pilot:
    def __init__(self, job: RareJob) -> None:
        self._job, self._next = job, _FIRST_HISTORY
        self._near = nearness(job.system, len(job.bias.appeal))

    def best_bias(self) -> Bias:
        plain = self._round()
        if all(score.total >= _NOT_RARE * score.runs for score in plain.scores):
            return plain.bias
        guessed = np.array([_may_fail(t) for t in self._job.system.transitions], np.bool_)
        tried = [self._adapted(guessed, promote=True)]
        full = tried[0]
        outstanding = full.sums.firings[OUTSTANDING, :, SUM] / sum(s.runs for s in full.scores)
        for common in _COMMON:
            biased = full.bias.biased & (outstanding < common)
            if full.hit_yield < _GOOD_YIELD and (biased != tried[-1].bias.biased).any():
                tried.append(self._adapted(biased, promote=False))
        # A bias that misses the likeliest way to the top looks precise, but its answer is too low.
        sound = [one for one in tried if one is full or not any(_is_below(one, o) for o in tried)]
        return max(sound, key=lambda one: one.hit_yield).bias

    def _adapted(self, biased: Ints, promote: bool) -> _Round:
        """The cross-entropy method. With `promote`, what never fires becomes a failure too."""
        bias, credit = self._job.bias, self._job.credit
        even = np.full(len(biased), 1 / max(biased.sum(), 1))
        guessed = (even + _shares(self._near * biased, even)) / 2
        bias.biased[:], bias.appeal[:] = biased, guessed
        bias.haste[:], bias.guesses[:] = 1.0, _FIRST_GUESS
        for number in range(1, _MOST_ROUNDS + 1):
            last = self._round()
            missed = starved(last.sums) & ~bias.biased & promote
            if number >= _FEWEST_ROUNDS and last.hit_yield >= _GOOD_YIELD and not missed.any():
                break
            bias.biased[missed] = True
            bias.guesses[:] = [max(s.estimate.value, _FIRST_GUESS) for s in last.scores]
            if credit.appeal.any():
                bias.appeal[:] = _appeal(credit.appeal, guessed)
                bias.haste[:] = _haste(credit.haste, max(s.effective_hits for s in last.scores))
        return last

    def _round(self) -> _Round:
        job, sums, runs, cost = self._job, self._job.new_sums(), 0, 0
        job.credit.appeal[:] = job.credit.haste[:] = 0
        while runs < _ROUND_RUNS and cost < _ROUND_COST:
            batch = job.run(self._next + runs, max(runs, 1), np.zeros(1, np.int64))
            sums.add(batch.found.sums)
            runs, cost = runs + batch.runs, cost + batch.cost
        self._next += runs
        return _Round(Bias(*(part.copy() for part in job.bias)), sums, scores_of(sums, runs))


def _shares(rows: Ints, otherwise: Ints) -> Ints:
    totals = rows.sum(axis=1, keepdims=True)
    return np.where(totals > 0, rows / np.where(totals > 0, totals, 1), otherwise)


def _appeal(credit: Ints, guessed: Ints) -> Ints:
    anywhere = credit.sum(axis=0) / credit.sum()
    after = _shares(credit, guessed)
    appeal: Ints = _GUESSED * guessed + _ANYWHERE * anywhere + (1 - _GUESSED - _ANYWHERE) * after
    return appeal


def _haste(credit: Ints, hits: float) -> Ints:
    """The likeliest value, drawn toward 1 where few hits speak for it."""
    scores, lateness = credit
    likeliest = np.divide(scores, lateness, out=np.ones_like(scores), where=lateness > 0)
    support = hits * scores / scores[0]
    haste: Ints = 1 + (likeliest.clip(1, _MOST_HASTE) - 1) * support / (support + _HALF_BELIEVED)
    return haste


def _is_below(one: _Round, other: _Round) -> bool:
    pairs = zip(one.scores, other.scores, strict=True)
    return any(
        (own.estimate.upper if own.total else 0.0) < rival.estimate.lower for own, rival in pairs
    )
