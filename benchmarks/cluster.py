"""The workstation cluster at N = 128 (597,012 states): each measure in gts, against Storm."""

import importlib.util
import json
import math
import signal
import subprocess
import tempfile
from pathlib import Path

from measure import GTS, ROOT, python, report, run

MODEL = ROOT / "models" / "cluster.gts"
STORM_CAP = 120
"""Seconds, after which Storm is stopped."""

MEASURES = {
    "below minimum at 20 h": ("--time 20", 'P=? [F[20,20] "BelowMinimum"]', 2.0822921e-6),
    "ever below by 2000 h": ("--time 2000 --ever", 'P=? [F<=2000 "BelowMinimum"]', 1.07240253e-3),
    "premium, long run": ("--time inf --top Premium", 'S=? ["Premium"]', 0.9979378911),
}

STORM = """
import signal, sys, stormpy
signal.signal(signal.SIGALRM, signal.SIG_DFL)
signal.alarm(int(sys.argv[3]))
program = stormpy.parse_prism_program(sys.argv[1], prism_compatibility=True)
queries = stormpy.parse_properties(sys.argv[2], program)
chain = stormpy.build_model(program, queries)
print(stormpy.model_checking(chain, queries[0]).get_value(chain.initial_states[0]))
"""


def ours(size, options):
    return run(*GTS, "probability", MODEL, "--set", f"N={size}", "--json", *options.split())


def storm_seconds(path, formula, expected):
    try:
        theirs = run(*python(STORM, path, formula, STORM_CAP))
    except subprocess.CalledProcessError as stopped:
        if stopped.returncode != -signal.SIGALRM:
            raise
        return STORM_CAP
    assert math.isclose(float(theirs.output.split()[-1]), expected, rel_tol=1e-4), formula
    return theirs.seconds


def main():
    if not importlib.util.find_spec("stormpy"):
        print("  skipped: needs stormpy")
        return
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "cluster.prism"
        run(*GTS, "export", MODEL, "--set", "N=128", "-o", path)
        for name, (options, formula, expected) in MEASURES.items():
            ours(16, options)  # Compiles the kernels, if they are not cached.
            own = ours(128, options)
            found = json.loads(own.output)["results"][0]["probability"]
            assert math.isclose(found, expected, rel_tol=3e-8), name
            theirs = storm_seconds(path, formula, expected)
            more = "more than " if theirs >= STORM_CAP else ""
            print(f"  {name}: gts {own.seconds:.1f} s, Storm {more}{theirs:.1f} s")
            report(
                f"times faster than Storm {more}".strip(), theirs / own.seconds, 1, at_least=True
            )
            report("peak memory, GB", own.megabytes / 1024, 1)
