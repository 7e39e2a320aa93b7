"""Timing of whole processes, shared by the benchmarks."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
GTS = [sys.executable, "-m", "gts"]
# A process inherits its parent's memory as its own peak, so a small one must start it.
LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
seconds = time.perf_counter() - start
with open(sys.argv[1], "w") as cost:
    print(os.waitstatus_to_exitcode(status), seconds, usage.ru_maxrss / 1024, file=cost)
"""


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def run(*command, env=None):
    """Wall time and peak memory of a command, which must succeed."""
    with tempfile.NamedTemporaryFile("r") as cost:
        launch = python(LAUNCHER, cost.name, *map(str, command))
        output = subprocess.check_output(
            launch, encoding="utf-8", env={**os.environ, **(env or {})}
        )
        status, seconds, megabytes = cost.read().split()
    if int(status):
        raise subprocess.CalledProcessError(int(status), command)
    return Run(float(seconds), float(megabytes), output)


def best(times, *command):
    return min(run(*command) for _ in range(times))


def python(code, *arguments):
    return [sys.executable, "-c", code, *arguments]


def report(name, value, target, *, at_least=False):
    met = value >= target if at_least else value <= target
    bound = "at least" if at_least else "at most"
    print(f"  {name}: {value:.3g} ({bound} {target:g}: {'met' if met else 'MISSED'})", flush=True)
