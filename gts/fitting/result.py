"""What `fit` and `lifetime` return."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from gts.errors import GtsError
from gts.fitting.laws import Curve
from gts.fitting.sample import Sample
from gts.results import Cell, Estimate, Result, Table, counted

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class LawFit:
    parameters: dict[str, Estimate]
    log_likelihood: float
    aic: float
    ks_distance: float
    ks_p: float
    curve: Curve = field(repr=False, compare=False)


@dataclass(frozen=True)
class Risk:
    probability: Estimate
    per_hour: Estimate


@dataclass(frozen=True)
class Inspection:
    """Failure within `time` of being as good as new. `direct` assumes no law."""

    time: float
    failures: int
    direct: Risk | None
    fits: dict[str, Risk]


@dataclass(frozen=True, repr=False)
class Fits(Result):
    """`best` has the lowest AIC, and `sample` holds the times that were fitted."""

    failures: int
    censored: int
    seed: int
    unit: str
    best: str | None
    fits: dict[str, LawFit]
    interval: Inspection | None
    sample: Sample = field(compare=False)

    def to_dict(self) -> dict[str, Any]:
        found = super().to_dict()
        del found["sample"]
        for name, fit in found["fits"].items():
            del fit["curve"]
            found["fits"][name] = fit.pop("parameters") | fit
        return found

    def figure(self) -> "Figure":
        from gts.fitting.figure import draw

        if not self.fits:
            raise GtsError(f"there is no fit to draw: {self.sample.obstacle()}")
        curves = {name: fit.curve for name, fit in self.fits.items()}
        return draw(self.table().summary, self.sample, curves, self.best, self.unit)

    def _table(self, summary: str, first: list[list[Cell]], notes: list[str]) -> Table:
        rows = list(first)
        for name, fit in self.fits.items():
            for i, (parameter, estimate) in enumerate(fit.parameters.items()):
                scores = (None, None) if i else (round(fit.aic, 1), round(fit.ks_p, 3))
                rows.append(row(name, parameter, estimate, *scores))
        if within := self.interval:
            risks = ({"direct": within.direct} if within.direct else {}) | within.fits
            span = f"within {within.time:g} h"
            rows += [row(name, span, risk.probability) for name, risk in risks.items()]
            rows += [row(name, "per hour", risk.per_hour) for name, risk in risks.items()]
        if self.best:
            summary += f"; best fit by AIC: {self.best}"
            notes = [*notes, "Intervals are 95%; those of a law hold only if that law is right."]
        columns = ["Law", "Quantity", "Value", "Lower", "Upper", "AIC", "KS p"]
        return Table(summary, columns, rows, notes)


def row(
    law: str, quantity: str, found: Estimate, aic: float | None = None, ks_p: float | None = None
) -> list[Cell]:
    return [law, quantity, found.value, found.lower, found.upper, aic, ks_p]


@dataclass(frozen=True, repr=False)
class Fit(Fits):
    """`reading` says how the table was understood."""

    samples: int
    reading: str

    def table(self) -> Table:
        summary = f"{counted(self.failures, 'failure')} and {self.censored:,} censored"
        return self._table(summary, [], [self.reading] if self.reading else [])


@dataclass(frozen=True, repr=False)
class Lifetime(Fits):
    """Each run counts once: `at_start`, in `failures`, `censored` at `time`, or `never`."""

    top: str
    runs: int
    events_fired: int
    interrupted: bool
    time: float | None
    at_start: int
    never: int
    mean: Estimate
    mean_is_restricted: bool
    """If so, `mean` counts a censored history as `time`, and is below the mean lifetime."""

    def table(self) -> Table:
        summary = f"Time to {self.top}, from {counted(self.runs, 'run')} with seed {self.seed}"
        summary += " (interrupted)" * self.interrupted
        quantity, notes = "mean", []
        if self.mean_is_restricted:
            quantity = f"mean up to {self.time:g} h"
            notes.append(
                f"{self.censored:,} of the runs were censored at {self.time:g} h. The mean counts "
                "them as ending there, so it is less than the mean time to failure."
            )
        return self._table(summary, [row("direct", quantity, self.mean)], notes)
