"""Timing of whole processes, shared by the benchmarks."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
GTS = [sys.executable, "-m", "gts"]


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def run(*command, env=None):
    """Wall time and peak memory of a command, which must succeed."""
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)), stdout=output, env={**os.environ, **(env or {})}
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
        output.seek(0)
        return Run(seconds, usage.ru_maxrss / 1024, output.read())


def best(times, *command):
    return min(run(*command) for _ in range(times))


def python(code, *arguments):
    return [sys.executable, "-c", code, *arguments]


def report(name, value, target, *, at_least=False):
    met = value >= target if at_least else value <= target
    bound = "at least" if at_least else "at most"
    print(f"  {name}: {value:.3g} ({bound} {target:g}: {'met' if met else 'MISSED'})", flush=True)
