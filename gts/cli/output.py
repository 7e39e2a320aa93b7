"""Results go to stdout or a file; messages and progress go to stderr."""

import itertools
import shutil
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from gts.errors import Diagnostic, GtsError, note
from gts.formats.tables import PICTURES, as_json, writer
from gts.model import Model
from gts.results import Result, as_text
from gts.system.trace import write_trace

R = TypeVar("R", bound=Result)

_QUIET_SECONDS = 1.0
_MOST_WARNINGS = 20
_histories: list[int | None] = [None, None]


def complain(diagnostics: Iterable[Diagnostic]) -> None:
    warnings = 0
    for diagnostic in diagnostics:
        warnings += diagnostic.level == "warning"
        if diagnostic.level != "warning" or warnings <= _MOST_WARNINGS:
            print(diagnostic, file=sys.stderr)
    if warnings > _MOST_WARNINGS:
        print(f"warning: {warnings - _MOST_WARNINGS} more; --json has all", file=sys.stderr)


def deliver(model: Model | None, analyse: Callable[[], R], json: bool, output: Path | None) -> R:
    """Run an analysis and show its result. A wrong file name is refused before the wait."""
    write = writer(output) if output else None
    with working("Analysing"):
        result = analyse()
    complain(result.warnings[len(model.warnings) if model else 0 :])
    if write and output:
        write(result, output)
    if json:
        print(as_json(result))
    elif not output or output.suffix.lower() in PICTURES:
        width = shutil.get_terminal_size().columns if sys.stdout.isatty() else None
        print(as_text(result.table(), width))
    if getattr(result, "interrupted", False):
        raise SystemExit(130)
    return result


def keep_trace(error: GtsError, model: Path) -> None:
    """Save the history that led to an error, where there is one, under a name that is free."""
    if steps := getattr(error, "trace", ()):
        names = (Path(f"{model.stem}-error{f'-{i}' * (i > 1)}.trace") for i in itertools.count(1))
        path = next(name for name in names if not name.exists())
        with suppress(GtsError):
            write_trace(path, steps)
            error.add(note(f"to replay it, give 'gts step' the command: load {path}"))


def advance(done: int, total: int | None) -> None:
    """Tell the display of `working` how many histories are done."""
    _histories[:] = done, total


@contextmanager
def working(label: str) -> Iterator[None]:
    """On a terminal, show that work goes on once it has lasted a moment."""
    if not sys.stderr.isatty():
        yield
        return
    done = threading.Event()
    thread = threading.Thread(target=_spin, args=(label, done), daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def _spin(label: str, done: threading.Event) -> None:
    if done.wait(_QUIET_SECONDS):
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TextColumn("{task.description}"), BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as progress:
        task = progress.add_task(label, total=None)
        while not done.wait(0.1):
            runs, total = _histories
            if runs:
                progress.update(
                    task, description=f"{runs:,} histories", completed=runs, total=total
                )
