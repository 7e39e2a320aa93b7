"""Several models side by side, over swept parameters."""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from gts.errors import Diagnostic, GtsError, note
from gts.limits import Limits
from gts.model import File, judge, load
from gts.review.comparison import Comparison, Row
from gts.system.expressions import Value
from gts.times import Time


def compare(
    paths: Sequence[File],
    top: str | None = None,
    *,
    vary: Mapping[str, Iterable[Value]] | None = None,
    time: Time | None = None,
    root: str | None = None,
    parameters: Mapping[str, Value] | None = None,
    limits: Limits | None = None,
) -> Comparison:
    """Judge each model under every combination of the values in `vary`.

    The condition is `top`, or else each model's gravest hazard. Its probability is that of ever
    holding within `time`, which defaults to the hazard's own.
    """
    sweeps = {name: list(map(_typed, values)) for name, values in (vary or {}).items()}
    if isinstance(paths, str) or not paths or not all(sweeps.values()):
        raise GtsError("give a list of models, and at least one value for each --vary")
    rows = []
    warnings: dict[str, Diagnostic] = {}
    for path, name in zip(paths, _names(paths), strict=True):
        for values in itertools.product(*sweeps.values()):
            varied = dict(zip(sweeps, values, strict=True))
            try:
                model = load(path, root, {**(parameters or {}), **varied}, limits)
                verification, limit = judge(model, top, time)
            except GtsError as error:
                given = "".join(f", --vary {key}={value}" for key, value in varied.items())
                error.add(note(f"while judging '{path}'{given}"))
                raise
            warnings |= {warning.headline: warning for warning in verification.warnings}
            rows.append(Row.of(name, varied, verification.hazards[0], limit))
    return Comparison(tuple(rows), warnings=tuple(warnings.values()))


def _names(paths: Sequence[File]) -> list[str]:
    stems = [Path(path).stem for path in paths]
    return stems if len(set(stems)) == len(stems) else list(map(str, paths))


def _typed(value: Value) -> Value:
    """Text from the command line as the number or the Boolean that it spells, if it does."""
    if not isinstance(value, str):
        return value
    for kind in int, float:
        with suppress(ValueError):
            return kind(value)
    return {"true": True, "false": False}.get(value, value)
