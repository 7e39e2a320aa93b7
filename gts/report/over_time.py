"""The probability of a condition over the mission, beside what its requirement allows."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from gts.errors import Diagnostic, GtsError
from gts.faulttree.probability import probability
from gts.plots import COLOURS, new_figure
from gts.report.parts import BOUNDS, EXACT, STATISTICAL, Part
from gts.report.pictures import plotted
from gts.report.subject import Subject
from gts.report.verdicts import Finding
from gts.results import Cell, Table, show_cell
from gts.review.curves import Curve, curve
from gts.review.verify import allowance
from gts.system.top import Top

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_POINTS = 50
_FEW_STATES = 20_000


def over_time(subject: Subject, top: Top, findings: Sequence[Finding]) -> Part:
    end = subject.needed_time(top)
    if not 0 < end < math.inf:
        raise GtsError("a curve needs a finite mission time above zero")
    times = [end * i / _POINTS for i in range(1, _POINTS)] + [end]
    notes, verb = [], "has ever held"
    command = subject.command(
        "compare", "-o", "curve.svg", *subject.sampling, top=top.name, time=end, curves=end
    )
    limits = subject.limits
    # A large chain that did not serve the verdict would only fail again, and as slowly.
    served = any(finding.name == top.name and finding.well_bounded for finding in findings)
    if not served:
        limits = limits.at_most(max_chain_states=_FEW_STATES)
    warnings: list[Diagnostic] = []
    try:
        found = curve(top, times, subject.plan, limits, warnings)
    except GtsError as error:
        if subject.flattened:
            raise
        # A tree's event may be known only by its probability at each time, with no history.
        now = subject.noted(probability(top, times, False, subject.limits))
        found, verb = Curve("", {}, top.name, now.method, now.exact, False, now.results), "holds"
        notes = [f"Whether it has ever held is not known: {error.diagnostics[0].message}."]
        command = subject.command("probability", top=top.name, time=end)
    if limits is subject.limits or found.exact or found.statistical:
        subject.warnings += warnings  # Otherwise they blame a limit that the user did not set.
    last = found.points[-1]
    if found.statistical:
        notes.append(f"Simulated ({found.method}); the band is a 95% interval at each time.")
        notes += ["No history reached it, so only the upper end informs."] * (not last.probability)
    elif not found.exact:
        notes.append("The line is the upper bound, and the band reaches down to the lower one.")
    ends = " to ".join(map(show_cell, dict.fromkeys((last.lower, last.upper))))
    label = f"probability that it {verb}"
    exactness = EXACT if found.exact else STATISTICAL if found.statistical else BOUNDS
    figure = _figure(found, label, exactness, allowance(top, end))
    return Part(
        summary=f"The {label}: {ends} at {end:g} h",
        pictures=[plotted(figure, f"The {label}, over time")],
        table=_table(found),
        table_title="Values of the curve",
        notes=notes,
        method=found.method,
        exactness=exactness,
        command=command,
    )


def _table(found: Curve) -> Table:
    every = found.points[4::5]
    if found.exact:
        return Table("", ["time (h)", "probability"], [[p.time, p.probability] for p in every])
    rows: list[list[Cell]] = [[point.time, point.lower, point.upper] for point in every]
    return Table("", ["time (h)", "lower", "upper"], rows)


def _figure(found: Curve, label: str, exactness: str, allowed: float | None) -> "Figure":
    figure = new_figure(9, 3.4)
    times = [point.time for point in found.points]
    values = [point.probability for point in found.points]
    lower, upper = [p.lower for p in found.points], [p.upper for p in found.points]
    axes = figure.add_subplot(xlabel="time (h)", ylabel=label, xlim=(0, times[-1]))
    axes.plot(times, values, color=COLOURS[0], linewidth=2, label=f"probability ({exactness})")
    if not found.exact:
        axes.fill_between(times, lower, upper, color=COLOURS[0], alpha=0.2, linewidth=0)
    if allowed is not None:
        text = f"requirement: at most {allowed:.3g} at {times[-1]:g} h"
        axes.axhline(allowed, color=COLOURS[1], linestyle="--", label=text)
    # On a linear scale, the smaller of a curve and a limit far apart would lie on the axis.
    if allowed and values[-1] and not 0.1 < values[-1] / allowed < 10:
        seen = [value for value in (allowed, *values, *upper) if value > 0]
        axes.set(yscale="log", ylim=(min(seen) / 3, max(seen) * 3))
    else:
        axes.set_ylim(0, 1.1 * max(*upper, allowed or 0) or 1)
        axes.ticklabel_format(axis="y", scilimits=(-3, 3), useMathText=True)
    figure.legend(loc="outside upper right", ncols=2, frameon=False, fontsize=9)
    return figure
