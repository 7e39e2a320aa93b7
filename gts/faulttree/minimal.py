"""The family of minimal sets of a top condition, and how much of it is known."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from gts.diagrams import solve
from gts.diagrams.family import Family
from gts.errors import Diagnostic, LimitError, note, warning
from gts.faulttree.causes import Causes, find_causes
from gts.limits import Limits
from gts.system.top import Top

Picked = Sequence[tuple[int, int]]
"""One set: a route for each group that has a part in it."""


@dataclass(frozen=True)
class MinimalSets:
    causes: Causes
    family: Family
    order: int | None
    """The order up to which the family has every set; `None` if it has them all."""
    warnings: tuple[Diagnostic, ...]
    diagram: solve.Solution | None
    obstacle: str
    """Why the search stopped before the order asked for, if it did."""

    @property
    def method(self) -> str:
        return "bounded search" if self.causes.searched else "decision diagram"

    def refuse_if_fruitless(self, top: Top) -> None:
        """An empty list that a limit cut short would read as good news."""
        if self.obstacle and not self.family.by_order:
            raise LimitError(f"'{top.name}' has no cut set so far, but {self.obstacle}")

    def names(self, picked: Picked) -> tuple[str, ...]:
        routes = self.causes.routes
        return tuple(sorted(name for part, route in picked for name in routes[part].names(route)))


def minimal_sets(top: Top, limits: Limits, max_order: int | None = None) -> MinimalSets:
    return sets_of(top, find_causes(top, limits, max_order), limits, max_order)


def sets_of(top: Top, causes: Causes, limits: Limits, max_order: int | None) -> MinimalSets:
    return minimal_unions(
        top, causes, lambda part, states: causes.routes[part].into(states), limits, max_order
    )


def minimal_unions(
    top: Top,
    causes: Causes,
    routes: Callable[[int, int], Sequence[int]],
    limits: Limits,
    max_order: int | None,
) -> MinimalSets:
    bound = min((k for k in (max_order, causes.order) if k is not None), default=None)
    diagram = None
    if bound is None:
        try:
            diagram = solve.solve(causes.circuit, causes.root, limits)
            family = diagram.minimal_sets(routes)
        except LimitError as error:
            error.add(note("--max-order K finds the small sets without the whole diagram"))
            raise
    else:
        family = solve.minimal_sets_up_to(causes.circuit, causes.root, routes, bound, limits)
    warnings, obstacle = causes.warnings, ""
    complete = causes.order is None and not family.truncated
    if 0 in family.by_order:
        complete = True
        warnings.append(top.holds_at_start())
    elif complete and not family.by_order:
        warnings.append(top.never_holds())
    elif not complete and bound != max_order:
        things = causes.limit.removeprefix("max_")
        problem = f"there are too many {things} to search past order {bound}"
        obstacle = limits.exceeded(causes.limit, problem).diagnostics[0].message
        warnings.append(warning(obstacle))
    order = None if complete else bound
    return MinimalSets(causes, family, order, tuple(warnings), diagram, obstacle)
