"""A small model's `gts cutsets`, against importing numpy and Lark."""

import tempfile

from measure import GTS, ROOT, best, python, report, run


def first_run(command):
    with tempfile.TemporaryDirectory() as empty:
        return run(*command, env={"XDG_CACHE_HOME": empty, "NUMBA_CACHE_DIR": empty}).seconds


def main():
    baseline = best(10, *python("import numpy, lark")).seconds
    for name in "quadrotor", "cooling":
        command = [*GTS, "cutsets", ROOT / "models" / f"{name}.gts"]
        usual = best(10, *command).seconds
        first = min(first_run(command) for _ in range(5))
        print(f"  {name}: {usual:.3f} s, {first:.3f} s with no cache; imports {baseline:.3f} s")
        report("times the imports", usual / baseline, 5)
        report("the very first time", first / baseline, 10)
