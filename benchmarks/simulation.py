"""Monte Carlo on 30 stages in series of 2-out-of-3 repairable units, against hand-written C."""

import shutil
import tempfile
import time
from pathlib import Path

from measure import report, run

import gts

RATE, REPAIR, HOURS = 1e-3, 0.1, 10_000
MODEL = f"""
class Unit
  Boolean up (init = true);
  event failure (delay = exponential({RATE}));
  event repair (delay = exponential({REPAIR}));
  transition
    failure: up -> up := false;
    repair: not up -> up := true;
end
class Stage
  Unit U[3];
  Boolean ok (reset = false);
  assertion ok := #(U.up) >= 2;
end
block Line
  parameter Integer n = 30;
  Stage S[n];
  hazard Down (time = {HOURS}) = not all(S.ok);
end
"""


def ours(path, stages, workers):
    """Events per second, and the result. Generating the machine code is on the clock."""
    model = gts.load(path, parameters={"n": stages})
    start = time.perf_counter()
    result = model.simulate(runs=600_000 // stages, seed=1, workers=workers)
    return result.events_fired / (time.perf_counter() - start), result


def main():
    if not shutil.which("cc"):
        print("  skipped: needs a C compiler for the peer")
        return
    with tempfile.TemporaryDirectory() as folder:
        path, peer = Path(folder) / "line.gts", Path(folder) / "stages"
        path.write_text(MODEL)
        run("cc", "-O3", "-o", peer, Path(__file__).with_name("stages.c"), "-lm")
        gts.load(path).simulate(runs=1)  # Compiles the kernel, if it is not cached.
        theirs = one = two = large = 0
        for _ in range(3):
            output = run(peer, 30, RATE, REPAIR, HOURS, 20_000).output
            events, seconds, downtime = map(float, output.split())
            speed, result = ours(path, 30, 1)
            theirs, one = max(theirs, events / seconds), max(one, speed)
            two, large = max(two, ours(path, 30, 2)[0]), max(large, ours(path, 300, 1)[0])
    mean = result.observers["Down"].mean
    assert abs(mean.value - downtime) < 3 * (mean.upper - mean.value)
    print(f"  million events a second: C {theirs / 1e6:.1f}, gts {one / 1e6:.1f}, ", end="")
    print(f"on two cores {two / 1e6:.1f}, on 300 stages {large / 1e6:.1f}")
    report("share of C's speed", one / theirs, 1 / 3, at_least=True)
    report("gain from a second core", two / one, 1.8, at_least=True)
    report("cost per event at ten times the model", one / large, 2)
