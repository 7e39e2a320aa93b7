"""Lifetime and extreme-value laws, fitted to a user's table or to simulated histories."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from gts.errors import GtsError
from gts.limits import Limits
from gts.times import Time, hours

if TYPE_CHECKING:
    from gts.fitting.extremes import ExtremeFit
    from gts.fitting.result import Fit
    from gts.formats.sheets import Sheet

Data = str | os.PathLike[str] | Iterable[float]


def fit(
    data: Data,
    *,
    column: str | None = None,
    failed: str | Iterable[bool] | None = None,
    censored: str | Iterable[bool] | None = None,
    interval: Time | None = None,
    limit: float | None = None,
    minima: bool = False,
    seed: int = 0,
    sheet: str | None = None,
    decimal: str | None = None,
    limits: Limits | None = None,
) -> "Fit | ExtremeFit":
    """Fit Weibull, lognormal and exponential laws to a table's file, or to times in hours.

    Either `failed` or `censored` tells the two kinds of time apart: the name of a column, or one
    truth value for each time. `interval` asks for the probability of failure within that time.

    With a `limit`, the data are maxima (or `minima`) instead: fit the extreme-value law, and give
    the chance of passing the limit.
    """
    from gts.formats.sheets import read_sheet

    if seed < 0:
        raise GtsError("--seed cannot be negative")
    if limit is None and minima:
        raise GtsError("--minima needs --limit")
    for name, given in ("failed", failed), ("censored", censored), ("interval", interval):
        if limit is not None and given is not None:
            raise GtsError(f"--{name} applies to times, and cannot go with --limit")
    if failed is not None and censored is not None:
        raise GtsError("give --failed or --censored, not both")
    intervals = [None] if interval is None else hours(interval)
    if len(intervals) != 1:
        raise GtsError("--interval takes a single time")
    source: Sheet | Iterable[float]
    if isinstance(data, str | os.PathLike):
        source = read_sheet(Path(data), limits or Limits(), sheet=sheet, decimal=decimal)
    elif (column, sheet, decimal) != (None, None, None):
        raise GtsError("column, sheet and decimal apply only to a file")
    else:
        source = data
    if limit is None:
        return _fit_times(source, column, failed, censored, intervals[0], seed)
    return _fit_extremes(source, column, limit, minima, seed)


def _fit_times(
    source: "Sheet | Iterable[float]",
    column: str | None,
    failed: str | Iterable[bool] | None,
    censored: str | Iterable[bool] | None,
    interval: float | None,
    seed: int,
) -> "Fit":
    from gts.fitting.comparison import fit_times
    from gts.fitting.inputs import given_times, read_times
    from gts.formats.sheets import Sheet

    if not isinstance(source, Sheet):
        return fit_times(given_times(source, failed, censored), interval, seed)
    if not isinstance(failed, str | None) or not isinstance(censored, str | None):
        raise GtsError("with a file, failed and censored take the name of a column")
    return fit_times(read_times(source, column, failed, censored), interval, seed)


def _fit_extremes(
    source: "Sheet | Iterable[float]", column: str | None, limit: float, minima: bool, seed: int
) -> "ExtremeFit":
    from gts.fitting.extremes import fit_extremes
    from gts.fitting.inputs import given_extremes, read_extremes
    from gts.formats.sheets import Sheet

    try:
        limit = float(limit)
    except (TypeError, ValueError, OverflowError):
        raise GtsError(f"the limit must be a number, and {limit!r} is not") from None
    found = read_extremes(source, column) if isinstance(source, Sheet) else given_extremes(source)
    return fit_extremes(found, limit, bool(minima), seed)
