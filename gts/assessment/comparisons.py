"""Reads the assessors' pairwise comparisons of one group of criteria."""

import itertools
from contextlib import suppress
from dataclasses import dataclass

from gts.assessment.entries import Entry, unknown
from gts.assessment.priorities import RANDOM_INDEX, Matrix, priorities, worst_triple
from gts.errors import GtsError, listing

_KEYS = ("assessor", "familiarity", "pairs", "order", "matrix")
_FAMILIARITIES = {"familiar": 1.0, "fairly familiar": 0.8, "unfamiliar": 0.5}
_MOST_INCONSISTENCY = 0.1
_TWO_DECIMALS = 0.005 + 1e-9

_Cells = dict[tuple[str, str], Entry]


@dataclass(frozen=True)
class Opinion:
    """What one assessor's comparisons give, for each criterion of a group."""

    group: str
    assessor: str
    familiarity: dict[str, float]
    weights: dict[str, float]
    consistency_ratio: float


def read_opinions(entry: Entry, group: str, names: list[str]) -> list[Opinion]:
    """The sound opinions; the others are reported."""
    items = entry.items("'comparisons'", "a list of tables, each headed [[….comparisons]]")
    if not items:
        raise entry.error(f"'{group}' has no comparisons")
    if len(names) > max(RANDOM_INDEX):
        most = max(RANDOM_INDEX)
        raise entry.error(f"at most {most} criteria can be compared; split '{group}' into groups")
    opinions: dict[str, Opinion] = {}
    for item in items:
        with item.recovering():
            opinion = _opinion(item, group, names, alone=len(items) == 1)
            if opinions.setdefault(opinion.assessor, opinion) is not opinion:
                item.report(f"assessor '{opinion.assessor}' compares '{group}' twice")
    return list(opinions.values())


def _opinion(entry: Entry, group: str, names: list[str], alone: bool) -> Opinion:
    fields = entry.table("a comparison", _KEYS)
    if "assessor" not in fields:
        raise entry.error("these comparisons need an 'assessor', such as a role or a letter")
    assessor = fields["assessor"].text("'assessor'")
    whose = f"the comparisons of '{group}' by '{assessor}'"
    familiarity = dict.fromkeys(names, 1.0)
    with entry.recovering():
        if "familiarity" in fields:
            familiarity = _familiarities(fields["familiarity"], names)
        elif not alone:
            raise entry.error(f"{whose} need a 'familiarity' to be merged with the others")
    forms = fields.keys() & {"pairs", "order", "matrix"}
    if forms not in ({"pairs"}, {"order", "matrix"}):
        raise entry.error(f"{whose} need either 'pairs', or a 'matrix' and the 'order' of its rows")
    if "pairs" in fields:
        place, cells = fields["pairs"], _pair_cells(fields["pairs"], names)
    else:
        place, cells = fields["matrix"], _matrix_cells(fields["matrix"], fields["order"], names)
    matrix = _reciprocal(cells, names, place, whose)
    weights, ratio = priorities(matrix) if matrix else ([1.0] * len(names), 0.0)
    if matrix and ratio > _MOST_INCONSISTENCY:
        place.report(
            f"{whose} are inconsistent: the consistency ratio is {ratio:.4g}, above "
            f"{_MOST_INCONSISTENCY}. {_contradiction(matrix, names)}"
        )
    return Opinion(group, assessor, familiarity, dict(zip(names, weights, strict=True)), ratio)


def _familiarities(entry: Entry, names: list[str]) -> dict[str, float]:
    if not isinstance(entry.value, dict):
        return dict.fromkeys(names, _familiarity(entry))
    given = entry.table("'familiarity'", names, "criterion")
    if missing := [name for name in names if name not in given]:
        raise entry.error(f"the familiarity with {listing(missing)} is missing")
    return {name: _familiarity(given[name]) for name in names}


def _familiarity(entry: Entry) -> float:
    if isinstance(entry.value, str) and (word := entry.text("it").lower()) in _FAMILIARITIES:
        return _FAMILIARITIES[word]
    with suppress(GtsError):
        if (number := entry.number("it")) in _FAMILIARITIES.values():
            return number
    raise entry.error(
        'a familiarity is 1 ("familiar"), 0.8 ("fairly familiar") or 0.5 ("unfamiliar")'
    )


def _pair_cells(entry: Entry, names: list[str]) -> _Cells:
    return {
        (first, second): cell
        for first, row in entry.table("'pairs'", names, "criterion").items()
        for second, cell in row.table(f"'pairs.{first}'", names, "criterion").items()
    }


def _matrix_cells(entry: Entry, order: Entry, names: list[str]) -> _Cells:
    listed = order.items("'order'")
    for item in listed:
        item.text("a criterion's name")
        if item.value not in names:
            raise item.error(unknown("criterion", item.value, names))
    heads = [item.value for item in listed]
    if sorted(heads) != sorted(names):
        raise order.error(f"'order' must name each of these once: {listing(names, 15)}")
    rows = entry.items("'matrix'", "a list of rows")
    if len(rows) != len(names):
        raise entry.error(f"the matrix needs {len(names)} rows, not {len(rows)}")
    cells: _Cells = {}
    for first, row in zip(heads, rows, strict=True):
        items = row.items("a row of the matrix")
        if len(items) != len(names):
            raise row.error(f"the row of '{first}' needs {len(names)} entries, not {len(items)}")
        cells |= {(first, second): cell for second, cell in zip(heads, items, strict=True)}
    return cells


def _reciprocal(cells: _Cells, names: list[str], place: Entry, whose: str) -> Matrix | None:
    """The exactly reciprocal matrix that was meant, or nothing once its faults are reported."""
    errors = len(place.document.errors)
    given = {}
    for (first, second), cell in cells.items():
        with cell.recovering():
            given[first, second] = _ratio(cell, first, second)
    exact = {(name, name): 1.0 for name in names}
    for a, b in itertools.combinations(names, 2):
        stated = sorted((given[pair], pair) for pair in ((a, b), (b, a)) if pair in given)
        if (a, b) not in cells and (b, a) not in cells:
            place.report(f"{whose} do not compare '{a}' with '{b}'")
        elif stated:
            # Of the two, the greater has suffered less from rounding.
            (low, lesser), (high, pair) = stated[0], stated[-1]
            exact[pair], exact[pair[::-1]] = high, 1 / high
            if len(stated) == 2 and abs(low - 1 / high) > _TWO_DECIMALS:
                cells[lesser].report(
                    f"{whose} are not reciprocal: '{pair[0]}' over '{pair[1]}' is {_shown(high)}, "
                    f"so the reverse must be {_shown(1 / high)}, not {_shown(low)}"
                )
    if len(place.document.errors) > errors:
        return None
    return [[exact[a, b] for b in names] for a in names]


def _ratio(cell: Entry, first: str, second: str) -> float:
    what = f"'{first}' over '{second}'"
    ratio = cell.number(what)
    for whole, digits in itertools.product(range(2, 10), (2, 3, 4)):
        if ratio == round(ratio, digits) and abs(ratio - 1 / whole) < 0.5001 * 10**-digits:
            ratio = 1 / whole  # 0.33 stands for a third.
    if first == second and ratio != 1:
        raise cell.error(f"{what} must be 1, not {ratio:g}")
    if not 1 / 9 - 1e-5 <= ratio <= 9:
        raise cell.error(f"{what} is {ratio:g}, outside the scale of 1/9 to 9")
    return ratio


def _contradiction(matrix: Matrix, names: list[str]) -> str:
    i, j, k = worst_triple(matrix)
    return (
        f"The worst triple: '{names[i]}' over '{names[j]}' is {_shown(matrix[i][j])} and "
        f"'{names[j]}' over '{names[k]}' is {_shown(matrix[j][k])}, so '{names[i]}' over "
        f"'{names[k]}' should be near {_shown(matrix[i][j] * matrix[j][k])}, "
        f"not {_shown(matrix[i][k])}"
    )


def _shown(ratio: float) -> str:
    return f"{ratio:.3g}" if ratio >= 1 else f"1/{1 / ratio:.3g}"
