"""A local Dask cluster on the loopback address."""

import os
import signal
import socket

import pytest

import gts
from tests.support import model_of

distributed = pytest.importorskip("distributed")


def test_a_lost_worker_changes_nothing():
    model = gts.load(gts.examples()["workshop"])
    expected = model.simulate(runs=400_000, seed=5).to_dict()
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 100}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        victims = [min(client.run(os.getpid).values())]

        def kill_one_mid_run(done, _):
            if done > 50_000 and victims:
                os.kill(victims.pop(), signal.SIGKILL)

        address = cluster.scheduler_address
        found = model.simulate(runs=400_000, seed=5, scheduler=address, progress=kill_one_mid_run)
        faulty = model_of(
            'include "blocks.gts"; block B Source S; observer Real x = 1 / #(S.out); end'
        )
        with pytest.raises(gts.GtsError, match="division by zero") as caught:
            faulty.simulate(time=1e6, scheduler=address)
    assert not victims
    assert found.to_dict() == expected
    assert caught.value.trace[0].name == "S.failure"


def test_an_unreachable_scheduler_is_an_error():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(gts.GtsError, match="cannot reach"):
            gts.load(gts.examples()["workshop"]).simulate(scheduler=address)
