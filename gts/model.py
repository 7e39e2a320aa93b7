"""The Python interface: `load` a model, then call one method for each command."""

import gc
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from gts.errors import Diagnostic, GtsError, Source, Span, listing
from gts.files import read_source
from gts.limits import Limits
from gts.results import Result
from gts.system.expressions import BOOLEAN, Role, Value, Variable
from gts.system.flat import System
from gts.system.printing import show_system
from gts.system.top import Top
from gts.times import Time, hours

if TYPE_CHECKING:
    from gts.faulttree.check import Check
    from gts.faulttree.cutsets import CutSets
    from gts.faulttree.probability import Probability
    from gts.flatten import Flattened

File = str | os.PathLike[str]
R = TypeVar("R", bound=Result)


@contextmanager
def _bulk() -> Iterator[None]:
    """Pause the cycle collector, which rescans a growing model many times and frees nothing."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_bulk()
def load(
    path: File | Sequence[File],
    root: str | None = None,
    parameters: Mapping[str, Value] | None = None,
    limits: Limits | None = None,
) -> "Model":
    """Read a model or an Open-PSA fault tree, from one file or several.

    `root` names the block or class to analyse, and `parameters` overrides parameters by flat name.
    """
    limits = limits or Limits()
    limits.reserve_stack()
    paths = [path] if isinstance(path, str | os.PathLike) else path
    sources = [read_source(Path(file), limits) for file in paths]
    if empty := [source.name for source in sources if not source.text.strip()]:
        raise GtsError(f"'{empty[0]}' is empty")
    kinds = {source.text.lstrip().startswith("<") for source in sources}
    if len(kinds) != 1:
        raise GtsError("give one or more models, or one or more Open-PSA files, but not both")
    if kinds == {True}:
        from gts.formats import openpsa

        if root is not None:
            raise GtsError("a fault tree has no root block: choose its gate with --top")
        return Model(*openpsa.read(sources, parameters or {}, limits), limits)
    from gts.flatten import flatten

    flattened = flatten(sources, root, parameters or {}, limits)
    return Model(flattened.system, flattened.warnings, limits, flattened)


class Model:
    """A loaded model. Analyses are imported when called, so that each pays only for itself.

    `top` is a hazard, an observer, a gate or a Boolean expression. A `time` is a number of hours,
    or text such as `"22min"`; it defaults to the hazard's own.
    """

    def __init__(
        self,
        system: System,
        warnings: Iterable[Diagnostic],
        limits: Limits,
        flattened: "Flattened | None" = None,
    ) -> None:
        self._system, self._limits, self._flattened = system, limits, flattened
        self._tops: dict[str, Top] = {}
        self.warnings = tuple(warnings)

    def __repr__(self) -> str:
        return f"<gts.Model {self._system.name}>"

    @_bulk()
    def check(self) -> "Check":
        """Count the parts of the model, and look for contradictions and doubtful conditions."""
        from gts.faulttree.check import check

        candidates = self._candidates() if self._flattened else []
        judged = candidates if self._system.hazards or len(candidates) == 1 else []
        tops = [Top(self._system, variable) for variable in judged]
        return self._warned(check(self._system, tops, self._limits))

    def flatten(self) -> str:
        """The flat model, as text that is itself a valid model."""
        if self._flattened is None:
            raise GtsError("an Open-PSA tree is flat already, and has no form as a model")
        return show_system(self._system)

    @_bulk()
    def cutsets(
        self,
        top: str | None = None,
        *,
        time: Time | None = None,
        max_order: int | None = None,
        limit: int = 1000,
    ) -> "CutSets":
        """Count the minimal cut sets up to `max_order`, and list the `limit` likeliest."""
        from gts.faulttree.cutsets import cut_sets

        _refuse_negative(max_order=max_order, limit=limit)
        condition = self._top(top)
        at = _one_time(time, condition)
        return self._warned(cut_sets(condition, at, max_order, limit, self._limits), condition)

    @_bulk()
    def probability(
        self,
        top: str | None = None,
        *,
        time: Time | Iterable[Time] | None = None,
        ever: bool = False,
    ) -> "Probability":
        """The probability that the condition holds at each time or, with `ever`, has held by it."""
        from gts.faulttree.probability import probability

        condition = self._top(top)
        times = hours(_needed(condition.default_time) if time is None else time)
        if not times:
            raise GtsError("give at least one time")
        return self._warned(probability(condition, times, ever, self._limits), condition)

    @cached_property
    def _names(self) -> "Flattened":
        from gts.flatten import over

        return self._flattened or over(self._system, self._limits)

    def _candidates(self) -> list[Variable]:
        hazards = [hazard.observer for hazard in self._system.hazards]
        return hazards or [o for o in self._system.observers if o.type is BOOLEAN]

    def _top(self, text: str | None) -> Top:
        from gts.faulttree.check import check_the_rest

        text = self._default_top() if text is None else text.strip()
        if text not in self._tops:
            top = self._parse_top(text)
            check_the_rest(top, self._limits)
            self._tops[text] = top
        return self._tops[text]

    def _default_top(self) -> str:
        names = [variable.name for variable in self._candidates()]
        if len(names) == 1:
            return names[0]
        if names:
            raise GtsError(f"choose the top condition with --top: {listing(names, 30)}")
        flows = (
            v.name for v in reversed(self._system.states + self._system.flows) if v.type is BOOLEAN
        )
        example = next((f', such as --top "not {name}"' for name in flows), "")
        raise GtsError(f"the model has no hazard or Boolean observer: give a condition{example}")

    def _parse_top(self, text: str) -> Top:
        system = self._system
        variable = system.variables.get(text)
        if variable and variable.type is BOOLEAN:
            hazard = next((h for h in system.hazards if h.observer is variable), None)
            return Top(system, variable, hazard)
        source = Source("--top", text)
        expression = self._names.expression(source, BOOLEAN)
        return Top.defined_by(system, expression, Span(source, 0, len(text)))

    def _warned(self, result: R, top: Top | None = None) -> R:
        """Every result carries the model's warnings before its own."""
        warnings = list(self.warnings)
        if top and self._flattened:
            from gts.flatten import unset_warning

            inputs = [top.variable, *top.whole.inputs.get(top.variable, ())]
            flows = [v for v in inputs if v.role is Role.FLOW and not top.whole.definitions[v]]
            places = {warning.span for warning in warnings}
            warnings += [
                unset_warning([flow], top.whole) for flow in flows if flow.span not in places
            ]
        return replace(result, warnings=(*warnings, *result.warnings))


def _refuse_negative(**numbers: int | None) -> None:
    for name, number in numbers.items():
        if number is not None and number < 0:
            raise GtsError(f"--{name.replace('_', '-')} cannot be negative")


def _one_time(time: Time | None, top: Top) -> float | None:
    if time is None:
        return top.default_time
    times = hours(time)
    if len(times) != 1:
        raise GtsError("this analysis takes a single time")
    return times[0]


def _needed(time: float | None) -> float:
    if time is None:
        raise GtsError("give a mission time with --time, or a 'time' to the hazard")
    return time
