"""Several models side by side, over swept parameters."""

import itertools
import math
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from gts.errors import Diagnostic, GtsError, note
from gts.limits import Limits
from gts.model import File, Model, judge, load
from gts.montecarlo.plan import Plan
from gts.review.comparison import Comparison, Row
from gts.system.expressions import Value
from gts.times import Time, hours

if TYPE_CHECKING:
    from gts.review.curves import Curve

_POINTS = 50


def compare(
    paths: Sequence[File],
    top: str | None = None,
    *,
    vary: Mapping[str, Iterable[Value]] | None = None,
    time: Time | None = None,
    root: str | None = None,
    parameters: Mapping[str, Value] | None = None,
    limits: Limits | None = None,
    curves: Time | Iterable[Time] | None = None,
    runs: float | None = None,
    seed: int | None = None,
) -> Comparison:
    """Judge each model under every combination of the values in `vary`.

    The condition is `top`, or else each model's gravest hazard. Its probability is that of ever
    holding within `time`, which defaults to the hazard's own. `curves` adds that probability
    over time, up to one time or at several; `runs` and `seed` apply where a curve is simulated.
    """
    sweeps = {name: [_typed(name, v) for v in values] for name, values in (vary or {}).items()}
    if isinstance(paths, str) or not paths or not all(sweeps.values()):
        raise GtsError("give a list of models, and at least one value for each --vary")
    plan, times = Plan(runs, seed=seed), None if curves is None else _curve_times(curves)
    # All are loaded first, so that a bad value is refused before the wait for the others.
    pending: deque[tuple[File, str, dict[str, Value], Model]] = deque()
    for path, name in zip(paths, _names(paths), strict=True):
        for values in itertools.product(*sweeps.values()):
            varied = dict(zip(sweeps, values, strict=True))
            with _blaming(path, varied):
                model = load(path, root, {**(parameters or {}), **varied}, limits)
            pending.append((path, name, varied, model))
    rows, lines = [], []
    warnings: list[Diagnostic] = []
    while pending:
        path, name, varied, model = pending.popleft()
        with _blaming(path, varied):
            verification, limit = judge(model, top, time)
            warnings += verification.warnings
            rows.append(Row.of(name, varied, verification.hazards[0], limit))
            if times:
                line = _curve(model, rows[-1].top, times, plan, warnings)
                lines.append(replace(line, model=name, parameters=varied))
    distinct = {warning.headline: warning for warning in warnings}
    return Comparison(tuple(rows), tuple(lines), warnings=tuple(distinct.values()))


@contextmanager
def _blaming(path: File, varied: Mapping[str, Value]) -> Iterator[None]:
    """An error names its row, and `--vary` where loading took a swept value for a `--set`."""

    def placed(problem: Diagnostic) -> Diagnostic:
        if problem.span:
            flag, _, name = problem.span.source.name.partition(" ")
            if flag == "--set" and (name or problem.span.source.text) in varied:
                source = replace(problem.span.source, name=f"--vary {name}".strip())
                problem = replace(problem, span=problem.span._replace(source=source))
        return replace(problem, notes=tuple(map(placed, problem.notes)))

    try:
        yield
    except GtsError as error:
        given = "".join(f", --vary {key}={value}" for key, value in varied.items())
        error.diagnostics = tuple(map(placed, error.diagnostics))
        error.add(note(f"while judging '{path}'{given}"))
        raise


def _curve_times(curves: Time | Iterable[Time]) -> list[float]:
    """Several times stand for themselves, and one for an even spread up to it."""
    given = hours(curves)
    if not given or not 0 < max(given) < math.inf:
        raise GtsError("--curves takes finite times, the last above zero")
    if len(given) > 1:
        return sorted(set(given))
    return [given[0] * i / _POINTS for i in range(1, _POINTS + 1)]


def _curve(
    model: Model, top: str, times: list[float], plan: Plan, warnings: list[Diagnostic]
) -> "Curve":
    from gts.review.curves import curve

    return curve(model._top(top), times, plan, model._limits, warnings)


def _names(paths: Sequence[File]) -> list[str]:
    stems = [Path(path).stem for path in paths]
    return stems if len(set(stems)) == len(stems) else list(map(str, paths))


def _typed(name: str, given: Value) -> Value:
    value = _spelt(given) if isinstance(given, str) else given
    if value == "":
        raise GtsError(f"--vary {name} has an empty value: is there a comma too many?")
    if isinstance(value, float) and not math.isfinite(value):
        raise GtsError(f"--vary {name} takes finite numbers, not '{given}'")
    return value


def _spelt(text: str) -> Value:
    """Text from the command line as the number or the Boolean that it spells, if it does."""
    for kind in int, float:
        with suppress(ValueError):
            return kind(text)
    return {"true": True, "false": False}.get(text, text)
