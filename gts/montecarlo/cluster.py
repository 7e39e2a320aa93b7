"""Batches on a Dask cluster. A batch whose worker is lost is run again, and taken only once."""

import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np

from gts.errors import GtsError
from gts.montecarlo.batches import Batch, Job, Pool
from gts.version import __version__

T = TypeVar("T")

_SECONDS_TO_CONNECT = 3
_SECONDS_WITHOUT_WORKERS = 30


@contextmanager
def cluster(job: Job[T], address: str) -> Iterator[Pool[T]]:
    client = _connect(address)
    with client:
        # As a task's result, the job is sent once, yet can be made again if its holder is lost.
        shared = client.submit(bytes, pickle.dumps(job))

        def submit(first: int, count: int) -> Callable[[], Batch[T]]:
            future = client.submit(_run, shared, __version__, first, count, pure=False)
            return lambda: _result(client, future)

        with _failures(address):
            yield Pool(submit, lambda: max(1, sum(client.nthreads().values())))


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise GtsError("--scheduler needs Dask: install gts with its extra 'cluster'") from None
    try:
        return distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise GtsError(f"cannot reach a Dask scheduler at '{address}': {error}") from None


@contextmanager
def _failures(address: str) -> Iterator[None]:
    from concurrent.futures import CancelledError

    from distributed import KilledWorker

    try:
        yield
    except (OSError, CancelledError, KilledWorker, ImportError) as error:
        raise GtsError(f"the cluster at '{address}' failed: {error}") from None


def _result(client: Any, future: Any) -> Any:
    idle = 0
    while idle < _SECONDS_WITHOUT_WORKERS:
        try:
            return future.result(timeout=1)
        except TimeoutError:
            idle = 0 if client.nthreads() else idle + 1
    raise GtsError(f"the cluster has had no worker for {_SECONDS_WITHOUT_WORKERS} seconds")


def _run(job: bytes, version: str, first: int, count: int) -> Batch[Any]:
    if version != __version__:
        raise GtsError(f"a worker has gts {__version__}, and this is {version}")
    return _unpacked(job).run(first, count, np.zeros(1, np.int64))


@lru_cache(maxsize=4)
def _unpacked(job: bytes) -> Job[Any]:
    unpacked: Job[Any] = pickle.loads(job)
    return unpacked
