"""`fit` with a limit: the extreme-value fit of a user's own maxima or minima."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from gts.errors import note, warning
from gts.fitting.gev import Gev, NoFit, fit_gev, passing, plain_count
from gts.fitting.inputs import Extremes
from gts.fitting.sample import Floats
from gts.results import Cell, Estimate, Result, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class ExtremeFit(Result):
    """`exceedance` is from the fitted law. `direct` assumes no law: `passed` out of `samples`."""

    samples: int
    limit: float
    minima: bool
    seed: int
    fits: dict[str, Gev]
    exceedance: Estimate
    passed: int
    direct: Estimate
    reading: str
    _values: Floats = field(compare=False)
    _label: str

    def table(self) -> Table:
        fit = self.fits["gev"]
        kind, side = ("minima", "below") if self.minima else ("maxima", "above")
        law, chance = "gev" + " (rejected)" * fit.rejected, f"chance {side} {self.limit:g}"
        estimates = [
            (law, "location", fit.location),
            (law, "scale", fit.scale),
            (law, "shape", fit.shape),
            (law, chance, self.exceedance),
            ("direct", chance, self.direct),
        ]
        rows: list[list[Cell]] = [[*names, e.value, e.lower, e.upper] for *names, e in estimates]
        notes = [self.reading] if self.reading else []
        notes += [
            f"Goodness of fit: Anderson-Darling p = {fit.ad_p:.2g}, KS p = {fit.ks_p:.2g}.",
            "Intervals are 95%; those of the law hold only if it is right.",
        ]
        summary = f"{self.samples:,} {kind}, {self.passed:,} of them {side} {self.limit:g}"
        return Table(summary, ["Law", "Quantity", "Value", "Lower", "Upper"], rows, notes)

    def figure(self) -> "Figure":
        from gts.fitting.gev_figure import draw_gev
        from gts.plots import apply_style, new_figure

        figure = new_figure(11, 3.8)
        figure.suptitle(self.table().summary)
        axes = list(figure.subplots(1, 3))
        draw_gev(axes, self._values, self.fits["gev"], self.limit, self.minima, self._label)
        apply_style(figure)
        return figure


def fit_extremes(extremes: Extremes, limit: float, minima: bool, seed: int) -> ExtremeFit:
    values = np.array(extremes.values)
    count, passed = len(values), passing(values, limit, minima)
    try:
        fit = fit_gev(values, limit, minima=minima, seed=seed)
    except NoFit as error:
        if count:
            direct = plain_count(values, limit, minima)
            error.add(note(f"{passed:,} of {count:,} pass the limit, a chance of {direct}"))
        raise
    problems = list(fit.problems)
    if 2 * passed > count:
        other = "an upper limit, leave out" if minima else "a lower limit, give"
        problems.append(f"most samples pass the limit; if it is {other} --minima")
    return ExtremeFit(
        samples=count,
        limit=limit,
        minima=minima,
        seed=seed,
        fits={"gev": fit},
        exceedance=fit.exceedance,
        passed=passed,
        direct=plain_count(values, limit, minima),
        reading=extremes.reading,
        _values=values,
        _label=extremes.label,
        warnings=tuple(map(warning, problems)),
    )
