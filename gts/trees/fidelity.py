"""How far a tree is true to its model, in words that go with it wherever it is written."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import cached_property

from gts.diagrams.solve import solve
from gts.errors import Diagnostic, GtsError, LimitError, listing, warning
from gts.faulttree.causes import Causes
from gts.faulttree.chances import Chances, missing_delays
from gts.limits import Limits
from gts.system.top import Top
from gts.trees import solving
from gts.trees.formulas import FITTED_LAWS
from gts.trees.groups import Group
from gts.trees.nodes import BasicEvent, Gate, Node, bottom_up


class Fidelity:
    """`gaps` says where the tree departs from the model; with none, it is exact.

    Comparisons with the model are made only as far as the limits `quick` allow.
    """

    def __init__(
        self,
        top: Top,
        causes: Causes,
        groups: Collection[Group],
        gate: Gate,
        limits: Limits,
        quick: Limits,
    ) -> None:
        self._top, self._causes, self._gate, self._limits = top, causes, gate, quick
        self._groups = groups
        self._nodes = dict.fromkeys(bottom_up(gate))
        self._inexact = [group for group in groups if not group.exact]
        doubts = [*self._search(limits), *self._laws(), *missing_delays(top.system)]
        kept = self._keeps_cut_sets()
        self.same_cut_sets = bool(kept) and causes.order is None
        self.upper_bound = not doubts and all(map(self._is_pessimistic, self._inexact))
        self.gaps = [*map(self._dependence, self._inexact), *doubts]
        if not kept:
            self.gaps.append(_other_cut_sets(known=kept is False))

    def verdict(self) -> str:
        if not self.gaps:
            return "Exact: the tree has the model's cut sets, and its probability at every time."
        text = "Approximate: the tree's probability "
        text += "is an upper bound on" if self.upper_bound else "may be above or below"
        text += " the model's." + self._comparison()
        return text + " Its cut sets are the model's." * self.same_cut_sets

    def remarks(self) -> Iterator[str]:
        """What a reader could mistake, even in an exact tree."""
        conditional = (
            event.name
            for group in self._groups
            if group.conditional
            for event in group.events.values()
            if event in self._nodes
        )
        if names := listing(conditional):
            yield (
                "Events that follow or exclude each other have conditional probabilities, which "
                f"are right together but need not be each event's own: {names}."
            )

    def _search(self, limits: Limits) -> Iterator[Diagnostic]:
        causes = self._causes
        if causes.order is not None:
            problem = f"the search stopped at order {causes.order}, so larger cut sets are missing"
            yield warning(limits.exceeded("max_states", problem).diagnostics[0].message)
        elif causes.searched:
            yield warning("the states were searched only until the top condition held")

    def _laws(self) -> Iterator[Diagnostic]:
        used = [
            (group.routes.events[bit], event)
            for group in self._groups
            for bit, event in group.events.items()
            if event in self._nodes
        ]
        if fitted := [source for source, _ in used if source.law in FITTED_LAWS]:
            message = "Open-PSA has no normal or lognormal law, so these get a close fit: "
            yield warning(message + listing(event.name for event in fitted), fitted[0].span)
        if unknown := [source for source, event in used if event.chance.formula is None]:
            message = f"these events have no probability: {listing(e.name for e in unknown)}"
            yield warning(message, unknown[0].span)

    def _used(self, group: Group) -> dict[int, BasicEvent]:
        return {bit: event for bit, event in group.events.items() if event in self._nodes}

    def _dependence(self, group: Group) -> Diagnostic:
        used, events = self._used(group), group.routes.mover.events
        repairs = [repair for bit in used if (repair := group.estimates[bit].repair)]
        shown = {*repairs, *(group.routes.events[bit] for bit in used)}
        clauses = []
        if names := listing(event.name for event in used.values()):
            clauses.append(f"{names} as independent, exposed from time 0 at the highest rate")
        if repairs:
            clauses.append(f"{listing(e.name for e in repairs)} as starting at once, with no wait")
        said = [f"takes {', and '.join(clauses)}"] if clauses else []
        if omitted := listing(event.name for event in events if event not in shown):
            said.append(f"leaves out {omitted}")
        message = "a fault tree cannot show this order and timing of events, so it "
        return warning(message + "; it ".join(said), events[0].span)

    def _is_pessimistic(self, group: Group) -> bool:
        """A state of the model implies the events of one of its routes, and those imply the top
        gate. More events then do no harm unless one is negated.
        """
        used = self._used(group)
        return all(
            group.estimates[bit].pessimistic and event not in self._negated
            for bit, event in used.items()
        )

    @cached_property
    def _negated(self) -> set[Node]:
        return {n.inputs[0] for n in self._nodes if isinstance(n, Gate) and n.kind == "not"}

    def _keeps_cut_sets(self) -> bool | None:
        """Each cut set of the model makes the top gate hold, so equal counts mean equal sets."""
        if all(group.keeps_cut_sets for group in self._groups):
            return True
        causes = self._causes
        with suppress(LimitError):
            family = solve(causes.circuit, causes.root, self._limits).minimal_sets(
                lambda part, states: causes.routes[part].into(states), causes.order
            )
            own = solving.cut_sets_by_order(self._gate, causes.order, self._limits)
            return dict(own) == dict(family.by_order)
        return None

    def _comparison(self) -> str:
        time = self._top.default_time
        # A figure is a courtesy here: the tree stands even if the model cannot be solved.
        with suppress(GtsError):
            if time is not None and not self._causes.searched:
                own = solving.probability(self._gate, time, self._limits)
                if own is not None:
                    true = Chances(self._top, self._limits).at(time)
                    return f" At {time:g} h the tree gives {own:.4g} and the model {true:.4g}."
        return ""


def _other_cut_sets(known: bool) -> Diagnostic:
    return warning(
        f"the tree {'has' if known else 'may have'} cut sets that the model lacks, as it cannot "
        "tell which orders of events are possible; each of the model's holds one of the tree's"
    )
