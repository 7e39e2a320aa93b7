"""Lifetime distributions, fitted to a user's table or to simulated histories."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from gts.errors import GtsError
from gts.limits import Limits
from gts.times import Time, hours

if TYPE_CHECKING:
    from gts.fitting.result import Fit


def fit(
    data: str | os.PathLike[str] | Iterable[float],
    *,
    column: str | None = None,
    failed: str | Iterable[bool] | None = None,
    censored: str | Iterable[bool] | None = None,
    interval: Time | None = None,
    seed: int = 0,
    sheet: str | None = None,
    decimal: str | None = None,
    limits: Limits | None = None,
) -> "Fit":
    """Fit Weibull, lognormal and exponential laws to a table's file, or to times in hours.

    Either `failed` or `censored` tells the two kinds of time apart: the name of a column, or one
    truth value for each time. `interval` asks for the probability of failure within that time.
    """
    from gts.fitting.comparison import fit_times
    from gts.fitting.inputs import given_times, read_times
    from gts.formats.sheets import read_sheet

    if failed is not None and censored is not None:
        raise GtsError("give --failed or --censored, not both")
    if seed < 0:
        raise GtsError("--seed cannot be negative")
    intervals = [None] if interval is None else hours(interval)
    if len(intervals) != 1:
        raise GtsError("--interval takes a single time")
    if not isinstance(data, str | os.PathLike):
        if (column, sheet, decimal) != (None, None, None):
            raise GtsError("column, sheet and decimal apply only to a file")
        return fit_times(given_times(data, failed, censored), intervals[0], seed)
    if not isinstance(failed, str | None) or not isinstance(censored, str | None):
        raise GtsError("with a file, failed and censored take the name of a column")
    table = read_sheet(Path(data), limits or Limits(), sheet=sheet, decimal=decimal)
    return fit_times(read_times(table, column, failed, censored), intervals[0], seed)
