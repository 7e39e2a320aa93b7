import compileall
import gc
import os
from pathlib import Path

from hypothesis import HealthCheck, settings

import gts
from gts.limits import Limits

# The tests already fill the cores, and idle threads of linear algebra spin while they wait.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
Limits().reserve_stack()
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_sessionstart():
    """Where Python writes no bytecode by itself, each `gts` process would compile it anew."""
    compileall.compile_dir(Path(gts.__file__).parent, quiet=2)


def pytest_collection_finish():
    """Spare the cycle collector the libraries and the collected tests, which live to the end."""
    gc.freeze()
    gc.set_threshold(20_000)
