"""One command of the stepper on 10,000 components, with its coloured printing."""

from measure import python, report, run
from scaling import plant

MEASURE = """
import contextlib, io, os, sys, time, gts
from gts.stepper.screen import Screen
from gts.stepper.shell import Shell
os.environ["FORCE_COLOR"] = "1"
shell = Shell(gts.load(sys.argv[1]).step(), Screen(coloured=True))
def milliseconds(command):
    with contextlib.redirect_stdout(io.StringIO()):
        start = time.perf_counter()
        shell.execute(command)
        return 1000 * (time.perf_counter() - start)
rounds = [[milliseconds(command) for command in sys.argv[2:]] for _ in range(9)]
assert not shell.failures
print(*(sorted(times)[4] for times in zip(*rounds)))
"""
COMMANDS = {
    "fire A0.failure": "a failure that is covered",
    "fire B0.failure": "one that changes 20,000 flows",
    "undo": "undoing that",
    "events": "listing the events",
    "reset": "a reset",
}


def main():
    with plant(10_000) as path:
        times = run(*python(MEASURE, path, *COMMANDS)).output.split()
    for name, milliseconds in zip(COMMANDS.values(), times, strict=True):
        report(f"milliseconds for {name}", float(milliseconds), 50)
