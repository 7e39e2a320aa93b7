"""Runs a job in batches, on threads or on a cluster.

The batches' sizes follow from the seed alone, and their results are taken in order. So neither the
answer nor the point at which the work stops depends on who ran what.
"""

import itertools
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from gts.errors import Diagnostic, warning
from gts.montecarlo.plan import Plan
from gts.native.program import Ints

T = TypeVar("T")

# Firings in a batch: enough to make its overhead small, few enough for a lively progress bar.
_BATCH_COST = 1_000_000
_PILOT_RUNS = 4
_FEWEST_BATCHES = 64
_FIRST_SIZE = 500


@dataclass(frozen=True)
class Batch(Generic[T]):
    runs: int
    events: int
    cost: int
    """The work that it took, counted in firings."""
    found: T


class Job(Protocol[T]):
    """It can be pickled, and `run` gives the same whoever calls it."""

    def run(self, first: int, count: int, stop: Ints) -> Batch[T]: ...


class Stopped(Exception):
    """A batch was told to stop."""


class Pool(NamedTuple, Generic[T]):
    submit: Callable[[int, int], Callable[[], Batch[T]]]
    """Starts a batch, and returns the function that waits for it."""
    width: Callable[[], int]


class Done(NamedTuple):
    runs: int
    events: int
    interrupted: bool
    warnings: list[Diagnostic]


def run_batches(job: Job[T], plan: Plan, absorb: Callable[[Batch[T], int], bool]) -> Done:
    """`absorb` is given each batch with the runs so far, and says if the precision is reached."""
    runs = events = 0
    precise = False
    with _pool(job, plan) as pool:
        try:
            for batch in _in_order(pool, plan):
                with _undisturbed():
                    runs, events = runs + batch.runs, events + batch.events
                    precise = absorb(batch, runs)
                if plan.progress:
                    plan.progress(runs, None if plan.precision else plan.most_runs)
                if precise:
                    break
        except KeyboardInterrupt:
            if not runs:
                raise
            return Done(runs, events, True, [warning(f"interrupted after {runs:,} histories")])
    missed = f"the precision was not reached in {runs:,} histories; raise --runs"
    return Done(runs, events, False, [warning(missed)] if plan.precision and not precise else [])


@contextmanager
def _undisturbed() -> Iterator[None]:
    """Hold Ctrl-C back, so that a batch is never half counted."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    before = signal.signal(signal.SIGINT, lambda number, _: held.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
    if held:
        signal.raise_signal(signal.SIGINT)


def _in_order(pool: Pool[T], plan: Plan) -> Iterator[Batch[T]]:
    pilot = pool.submit(0, min(_PILOT_RUNS, max(1, plan.most_runs // _FEWEST_BATCHES)))()
    yield pilot
    spans = _spans(pilot, plan)
    waiting: deque[Callable[[], Batch[T]]] = deque()
    while True:
        room = max(0, 3 * pool.width() - len(waiting))
        waiting += [pool.submit(*span) for span in itertools.islice(spans, room)]
        if not waiting:
            return
        yield waiting.popleft()()


def _spans(pilot: Batch[T], plan: Plan) -> Iterator[tuple[int, int]]:
    full = min(_BATCH_COST * pilot.runs // pilot.cost, -(-plan.most_runs // _FEWEST_BATCHES))
    first = pilot.runs
    while first < plan.most_runs:
        # Toward a precision, small batches come first so as not to overshoot it by much.
        size = min(full, _FIRST_SIZE + first // 4) if plan.precision else full
        size = min(max(size, 1), plan.most_runs - first)
        yield first, size
        first += size


def _pool(job: Job[T], plan: Plan) -> AbstractContextManager[Pool[T]]:
    if plan.scheduler is None:
        return _threads(job, plan.threads)
    from gts.montecarlo.cluster import cluster

    return cluster(job, plan.scheduler)


@contextmanager
def _threads(job: Job[T], count: int) -> Iterator[Pool[T]]:
    stop = np.zeros(1, np.int64)
    executor = ThreadPoolExecutor(count)
    try:
        yield Pool(lambda first, n: executor.submit(job.run, first, n, stop).result, lambda: count)
    finally:
        stop[0] = 1
        executor.shutdown(cancel_futures=True)
