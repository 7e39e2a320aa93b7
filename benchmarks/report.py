"""Each shipped model's report against its analyses run separately, and a large one in a browser."""

import json
import sys
import tempfile
import time
from contextlib import chdir
from pathlib import Path
from subprocess import CalledProcessError

from measure import GTS, ROOT, python, report, run
from scaling import plant

import gts

# A report names the command behind each of its results, so it lists its own rivals.
COMMANDS = """
import json, sys, gts
found = gts.load(sys.argv[1]).report()
results = [*found.verdicts, *(part for section in found.sections for part in section.parts)]
print(json.dumps([[r.command for r in results if r.command], found.gaps]))
"""
ACTION = """
const [selector, done] = arguments, start = performance.now();
document.querySelector(selector).click();
requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)));
"""
ACTIONS = {
    "sort the FMEA": "#fmea th.number button",
    "sort the importance": "#importance th.number button",
    "sort the parameters": "#assumptions-2 th button",
    "unfold the tree": "#trees .tools button:nth-child(5)",
    "zoom the architecture": "#architecture .tools button",
}


def seconds(command, folder):
    """A command's output goes to `folder`. Status 1 is a requirement that is not met."""
    words = [
        folder / w if before == "-o" else w
        for before, w in zip(["", *command], command, strict=False)
    ]
    start = time.perf_counter()
    try:
        run(*GTS, *words)
    except CalledProcessError as error:
        if error.returncode != 1:
            raise
    return time.perf_counter() - start


def ratio(name, path, folder):
    with chdir(path.parent):
        commands, gaps = json.loads(run(*python(COMMANDS, path.name)).output)  # It warms caches.
        together = seconds(["report", path.name, "-o", "report.html"], folder)
        apart = sum(seconds(command, folder) for command in commands)
    size = (folder / "report.html").stat().st_size / 1e6
    print(f"  {name}: {together:.1f} s, {size:.2f} MB; {len(commands)} commands, {apart:.1f} s")
    for gap in gaps:
        print(f"    not computed: {gap}")
    return together / apart


def in_browser(page):
    sys.path.insert(0, str(ROOT))
    from tests.report.browser import MISSING, chromium

    if MISSING:
        print(f"  not opened: {MISSING}")
        return
    with chromium() as browser:
        start = time.perf_counter()
        browser.get(page.as_uri())
        browser.execute_async_script(ACTION, "h1")
        report("seconds to load and paint", time.perf_counter() - start, 3)
        for name, selector in ACTIONS.items():
            browser.execute_script(
                "document.querySelector(arguments[0]).scrollIntoView()", selector
            )
            browser.execute_async_script(ACTION, "h1")
            report(f"seconds to {name}", browser.execute_async_script(ACTION, selector) / 1e3, 1)


def main(names=()):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        chosen = {name: path for name, path in gts.examples().items() if name in (names or [name])}
        ratios = [ratio(name, path, folder) for name, path in chosen.items()]
        with plant(1000) as path:
            ratios.append(ratio("1,000 components", path, folder))
        report("the worst ratio to the separate commands", max(ratios), 1.5)
        report("MB for 1,000 components", (folder / "report.html").stat().st_size / 1e6, 10)
        in_browser(folder / "report.html")


if __name__ == "__main__":
    main(sys.argv[1:])
