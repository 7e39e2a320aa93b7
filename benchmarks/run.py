"""Runs the benchmarks that are named, or all: `python benchmarks/run.py [NAME...]`."""

import compileall
import importlib
import sys

from measure import ROOT

NAMES = (
    "aralia",
    "startup",
    "scaling",
    "large_trees",
    "stepper",
    "simulation",
    "cluster",
    "controllability",
    "flight",
    "flight_tests",
    "report",
)

if __name__ == "__main__":
    compileall.compile_dir(ROOT / "gts", quiet=2)  # As an installation is, and as the peers are.
    for name in sys.argv[1:] or NAMES:
        benchmark = importlib.import_module(name)
        print(f"{name}: {benchmark.__doc__}", flush=True)
        benchmark.main()
