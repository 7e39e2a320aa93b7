"""The probabilities of the 42 solved Aralia trees: gts in one process, against SCRAM."""

import csv
import os
import shutil

from measure import SHARED, python, report, run

SOLVE = """
import sys, time, gts
for path in sys.argv[1:]:
    start = time.perf_counter()
    print(gts.load(path).probability().results[0].probability, time.perf_counter() - start)
"""


def main():
    folder = SHARED / "open-psa" / "aralia"
    if not folder.is_dir() or not shutil.which("scram"):
        print("  skipped: needs SCRAM and the trees in ../shared")
        return
    rows = csv.DictReader((folder / "expected.csv").read_text().splitlines())
    expected = {folder / f"{r['tree']}.xml": r["probability"] for r in rows if r["probability"]}
    run(*python(SOLVE, folder / "edf9203.xml"))  # Compiles the kernel, if it is not cached.
    ours = run(*python(SOLVE, *expected))
    # With cut sets limited to order 1, SCRAM spends its time on the probability alone.
    options = "--bdd", "--probability", "true", "-l", "1", "-o", os.devnull
    theirs = {path: run("scram", *options, path).seconds for path in expected}
    seconds = {}
    for path, line in zip(expected, ours.output.splitlines(), strict=True):
        probability, seconds[path] = map(float, line.split())
        assert float(f"{probability:.6g}") == float(expected[path]), path
    slowest = max(theirs, key=theirs.get)
    print(f"  gts {ours.seconds:.1f} s, SCRAM {sum(theirs.values()):.1f} s")
    print(f"  of which {slowest.stem}: gts {seconds[slowest]:.1f} s, SCRAM {theirs[slowest]:.1f} s")
    report("times faster than SCRAM", sum(theirs.values()) / ours.seconds, 4, at_least=True)
    report("peak memory, GB", ours.megabytes / 1024, 4)
