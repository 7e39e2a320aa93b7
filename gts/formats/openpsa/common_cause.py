"""Common-cause groups, as one independent event for each set of members that fail together."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gts.formats.openpsa.definitions import Definition, Group
from gts.formats.openpsa.operations import Number, number
from gts.formats.openpsa.report import Report
from gts.formats.openpsa.schema import attribute, content
from gts.formats.openpsa.stochastic import Expressions
from gts.formats.openpsa.terms import Timed, combine
from gts.formats.xml import Element

# Published factors are rounded, so their sum may miss 1 by this much.
_ROUNDING = 1e-4


class Cause(NamedTuple):
    """An event that fails exactly these members."""

    members: tuple[Definition, ...]
    probability: Number | Timed | None

    @property
    def name(self) -> str:
        return f"[{' '.join(member.name for member in self.members)}]"


class Expansion:
    """The causes of one group. It has none after an error."""

    def __init__(self, group: Group, expressions: Expressions, report: Report) -> None:
        self._group = group
        self._expressions = expressions
        self._report = report
        self._name = attribute(group.element, "name")
        self._model = attribute(group.element, "model")
        self._total: Number | Timed | None = None
        self._given: list[float] = []
        if self._is_complete():
            self._distribution = group.element.findall("distribution/*")[0]
            self._total = expressions.probability(self._distribution, group.scope, self._name)
            self._given = self._factors()

    def sizes(self) -> Iterator[int]:
        """For each level, the objects and references that its causes add to the model."""
        members = self._group.members
        # The name of a cause lists its members, so a very long one counts for more.
        weight = 1 + max((len(member.name) for member in members), default=0) // 200
        for level in self._levels():
            yield math.comb(len(members), level) * (1 + level * weight)

    def causes(self) -> Iterator[Cause]:
        for level, probability in self._by_level().items():
            for members in itertools.combinations(self._group.members, level):
                yield Cause(members, probability)

    def _levels(self) -> Sequence[int]:
        """Known before the shares, which take long to compute for a group that is too large."""
        if self._total is None or not self._given:
            return ()
        if self._model == "beta-factor":
            return 1, len(self._group.members)
        return range(1, len(self._given) + 1 + (self._model == "MGL"))

    def _is_complete(self) -> bool:
        element = self._group.element
        parts = sorted(part.tag for part in content(element))
        if parts not in (["distribution", tag, "members"] for tag in ("factor", "factors")):
            self._refuse("needs one each of <members>, <distribution> and <factors> or <factor>")
        elif len(self._group.members) < 2:
            self._refuse("needs at least 2 members")
        elif len(element.findall("distribution/*")) != 1:
            self._refuse("needs one expression in its <distribution>")
        else:
            return True
        return False

    def _by_level(self) -> dict[int, Number | Timed | None]:
        """The probability of each single cause, by the number of members that it fails."""
        total, factors = self._total, self._given
        if total is None or not factors:
            return {}
        span = self._report.span(self._distribution)
        shares = _SHARES[self._model](factors, len(self._group.members))
        return {
            level: self._expressions.defined(combine("mul", [number(share), total], span))
            for level, share in shares.items()
        }

    def _factors(self) -> list[float]:
        element, size = self._group.element, len(self._group.members)
        first = {"beta-factor": size, "MGL": 2}.get(self._model, 1)
        listed = element.findall("factor") or element.findall("factors/*")
        if not 1 <= len(listed) <= (most := size - first + 1):
            self._refuse(f"has {len(listed)} factors, but takes at least 1 and at most {most}")
            return []
        found = [self._factor(factor, level) for level, factor in enumerate(listed, first)]
        factors = [factor for factor in found if factor is not None]
        return factors if len(factors) == len(found) and self._add_up(factors) else []

    def _factor(self, element: Element, level: int) -> float | None:
        if element.tag != "factor" or len(element) != 1:
            self._report.error("expected a <factor> with one expression", element)
        elif int(attribute(element, "level") or level) != level:
            self._report.error(f"expected the factor of level {level} here", element)
        elif term := self._expressions.defined(
            self._expressions.term(element[0], self._group.scope)
        ):
            if isinstance(term, Number) and 0 <= term.value <= 1:
                return term.value
            self._report.error("a factor must be a constant between 0 and 1", element)
        return None

    def _add_up(self, factors: list[float]) -> bool:
        total = math.fsum(factors)
        if self._model in ("beta-factor", "MGL") or abs(total - 1) <= _ROUNDING:
            return True
        problem = f"has factors that add up to {total:g}, not 1"
        if self._model == "phi-factor" or not total:
            self._refuse(problem)
            return False
        message = f"the group '{self._name}' {problem}; only their ratios count"
        self._report.warn(message, self._group.element)
        return True

    def _refuse(self, problem: str) -> None:
        self._report.error(f"the group '{self._name}' {problem}", self._group.element)


def _beta_shares(factors: list[float], size: int) -> dict[int, float]:
    return {1: 1 - factors[0], size: factors[0]}


def _greek_shares(factors: list[float], size: int) -> dict[int, float]:
    shares, reached = {}, 1.0
    for level, further in enumerate([*factors, 0.0], 1):
        shares[level] = reached * (1 - further) * _one_in_sets(size, level)
        reached *= further
    return shares


def _alpha_shares(factors: list[float], size: int) -> dict[int, float]:
    """The formula for non-staggered testing."""
    weights = {level: level * alpha for level, alpha in enumerate(factors, 1)}
    total = math.fsum(weights.values())
    return {level: weight / total * _one_in_sets(size, level) for level, weight in weights.items()}


def _phi_shares(factors: list[float], _size: int) -> dict[int, float]:
    return dict(enumerate(factors, 1))


def _one_in_sets(size: int, level: int) -> float:
    """One over the number of sets of `level` members that hold a given member."""
    return 1 / math.comb(size - 1, level - 1)


_SHARES = {
    "beta-factor": _beta_shares,
    "MGL": _greek_shares,
    "alpha-factor": _alpha_shares,
    "phi-factor": _phi_shares,
}
