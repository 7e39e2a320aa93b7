"""10,000 components against 1,000, from text to answer, start-up left out."""

import tempfile
from contextlib import contextmanager
from pathlib import Path

from measure import python, report, run

MEASURE = """
import resource, sys, time, gts
def job(path):
    model = gts.load(path)
    {job}
def peak():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
job(sys.argv[1])
before, start = peak(), time.perf_counter()
job(sys.argv[2])
print(time.perf_counter() - start, peak() - before)
"""


@contextmanager
def plant(components):
    """A file with stages in series, each a redundant pair, written out line by line."""
    lines = ['include "components.gts";', "block Plant"]
    supply = "true"
    for i in range(components // 2):
        lines.append(f"NonRepairable A{i} (lambda = {1 + i % 97}e-7); Repairable B{i};")
        lines.append(f"assertion A{i}.in := {supply}; B{i}.in := {supply};")
        supply = f"A{i}.out or B{i}.out"
    lines += [f"hazard Lost (time = 100) = not ({supply});", "end"]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "plant.gts"
        path.write_text("\n".join(lines))
        yield path


def cost(job, components):
    """Seconds, and megabytes beyond those of a run that has imported all that it needs."""
    with plant(10) as small, plant(components) as large:
        runs = [run(*python(MEASURE.format(job=job), small, large)) for _ in range(3)]
    return min(tuple(map(float, done.output.split())) for done in runs)


def compare(job):
    (seconds, megabytes), (more_seconds, more_megabytes) = cost(job, 1000), cost(job, 10_000)
    print(f"  {job}: {seconds:.2f} s and {megabytes:.0f} MB, then ", end="")
    print(f"{more_seconds:.2f} s and {more_megabytes:.0f} MB")
    report("times the time", more_seconds / seconds, 12)
    report("times the memory", more_megabytes / megabytes, 12)


def main():
    compare("model.cutsets(); model.probability()")
    compare("model.fmea()")
