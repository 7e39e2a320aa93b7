"""What `fha` returns."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from gts.assessment.classes import CLASSES, Membership, spoken
from gts.assessment.comparisons import Opinion
from gts.assessment.evaluation import Shift
from gts.assessment.hazard_line import PLACEHOLDER, power_of_ten
from gts.results import Cell, Result, Table, counted

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Judged:
    """A criterion. `weight` is its share of its group, and `overall_weight` of the whole."""

    name: str
    description: str
    weight: float
    overall_weight: float
    membership: Membership


@dataclass(frozen=True)
class Classified:
    """A failure condition. `membership` runs from no effect to catastrophic."""

    name: str
    description: str
    membership: Membership
    severity: str
    numeral: str
    objective: float | None
    """The customary limit on the probability per flight hour."""
    runner_up: str
    margin: float
    near_tie: bool
    hazard: str
    shifts: tuple[Shift, ...]
    criteria: tuple[Judged, ...]
    comparisons: tuple[Opinion, ...]

    def verdict(self) -> str:
        return f"{spoken(self.severity)} (class {self.numeral})"

    def sensitivity(self) -> str:
        if not self.shifts:
            return "no one weight can change the class"
        shift = self.shifts[0]
        move = f"from {shift.weight:.4g} to {shift.threshold:.4g}"
        if abs(shift.threshold - shift.weight) < 1e-4:
            move = f"by less than 0.0001 from {shift.weight:.4g}"
        return f"it turns {spoken(shift.severity)} if the weight of {shift.criterion} moves {move}"

    def notes(self) -> list[str]:
        aim = "no probability objective"
        if self.objective:
            aim = f"customary objective {power_of_ten(self.objective)} per flight hour"
        lead = f"Ahead of {spoken(self.runner_up)} by {self.margin:.3g}"
        if not self.margin:
            lead = f"Tied with {spoken(self.runner_up)}"
        return [
            f"{self.name}: {self.verdict()}; {aim}.",
            f"  {lead}; {self.sensitivity()}.",
            *(
                f"  Consistency ratio of '{o.assessor}' on {o.group}: {o.consistency_ratio:.3f}"
                for o in self.comparisons
            ),
            f"  {self.hazard}",
        ]


@dataclass(frozen=True, repr=False)
class Assessment(Result):
    description: str
    conditions: tuple[Classified, ...]

    def table(self) -> Table:
        rows: list[list[Cell]] = []
        for found in self.conditions:
            rows.append([found.name, None, *_rounded(*found.membership), spoken(found.severity)])
            rows += [
                [f"  {c.name}", *_rounded(c.weight, *c.membership), ""] for c in found.criteria
            ]
        return self._table(["condition, criteria", "weight", *map(spoken, CLASSES), "class"], rows)

    def full_table(self) -> Table:
        rows: list[list[Cell]] = []
        flagged = set()
        for found in self.conditions:
            flagged |= {len(rows)} if found.near_tie else set()
            verdict = found.severity, found.objective, found.near_tie, found.hazard
            rows.append([found.name, None, None, None, *found.membership, *verdict])
            rows += [
                [found.name, c.name, c.weight, c.overall_weight, *c.membership, *[None] * 4]
                for c in found.criteria
            ]
        columns = ["condition", "criterion", "weight", "overall weight", *map(spoken, CLASSES)]
        columns += ["severity", "objective per hour", "near tie", "hazard"]
        return self._table(columns, rows)._replace(flagged=flagged)

    def _table(self, columns: list[str], rows: list[list[Cell]]) -> Table:
        notes = [line for found in self.conditions for line in found.notes()]
        if any(found.hazard.endswith(f"= {PLACEHOLDER};") for found in self.conditions):
            notes.append(f"In a model, replace {PLACEHOLDER} by the expression for the failure.")
        notes.append("Method: fuzzy evaluation. Memberships weigh judgements, not probabilities.")
        summary = counted(len(self.conditions), "failure condition")
        return Table(
            summary + f": {self.description}" * bool(self.description), columns, rows, notes
        )

    def figure(self) -> "Figure":
        from gts.assessment.figure import draw

        return draw([(f.name, f.verdict(), f.near_tie, f.membership) for f in self.conditions])


def _rounded(*shares: float) -> list[float]:
    return [round(share, 3) for share in shares]
