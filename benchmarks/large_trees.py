"""A tree too large to solve, nus9601, and the cost of importance on large trees that are not."""

import json
import os
import shutil

from measure import GTS, SHARED, best, python, report, run

IMPORTANCE = """
import sys, time, gts
def seconds(path, method, **options):
    model = gts.load(path)
    start = time.perf_counter()
    getattr(model, method)(**options)
    return time.perf_counter() - start
seconds(sys.argv[1], "importance", fussell_vesely=False)  # Loads the kernel.
for path in sys.argv[1:]:
    print(seconds(path, "probability"), seconds(path, "importance", fussell_vesely=False))
"""
SOLVED = "edf9203", "edf9204", "cea9601", "das9701"


def small_cut_sets(tree):
    ours = best(3, *GTS, "cutsets", tree, "--max-order", "3", "--json")
    theirs = best(3, "scram", "--zbdd", "-l", "3", "-o", os.devnull, tree)
    assert json.loads(ours.output)["by_order"] == {"3": 10}
    print(f"  cut sets up to order 3: gts {ours.seconds:.2f} s, SCRAM {theirs.seconds:.2f} s")
    report("times as long as SCRAM", ours.seconds / theirs.seconds, 1)


def bounds(tree):
    ours = run(*GTS, "probability", tree, "--json")
    [point] = json.loads(ours.output)["results"]
    print(f"  probability from {point['lower']:.5e} to {point['upper']:.5e}")
    print(f"  in {ours.seconds:.1f} s, of which some go to the exact attempt")
    report("upper over lower bound", point["upper"] / point["lower"], 1.1)


def importance(folder):
    output = run(*python(IMPORTANCE, *(folder / f"{name}.xml" for name in SOLVED))).output
    for name, line in zip(SOLVED, output.splitlines(), strict=True):
        probability, measures = map(float, line.split())
        report(f"{name}, importance over probability", measures / probability, 2)


def main():
    folder = SHARED / "open-psa" / "aralia"
    if not folder.is_dir() or not shutil.which("scram"):
        print("  skipped: needs SCRAM and the trees in ../shared")
        return
    small_cut_sets(folder / "nus9601.xml")
    bounds(folder / "nus9601.xml")
    importance(folder)
