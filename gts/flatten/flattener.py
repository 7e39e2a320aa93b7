"""Runs the passes of flattening, and keeps the names for expressions that are asked later."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from gts.dynamics.flights import refuse_unconnected
from gts.dynamics.traps import traps
from gts.errors import Diagnostic, GtsError, Source, Span, listing, note
from gts.flatten.assemble import Assembly
from gts.flatten.extensions import Arguments
from gts.flatten.instantiate import Instantiation
from gts.flatten.library import Library
from gts.flatten.meanings import Meanings
from gts.flatten.objects import Object, Reads, Scope
from gts.flatten.overrides import warn_of_idle_overrides
from gts.flatten.report import Report, TooManyErrors
from gts.flatten.types import Term
from gts.limits import Limits
from gts.syntax import tree
from gts.syntax.parser import parse_expression
from gts.system.expressions import REAL, Expr, Type, Value, Variable, variables_in
from gts.system.flat import System
from gts.system.printing import show_value


@dataclass(frozen=True)
class Flattened:
    system: System
    warnings: tuple[Diagnostic, ...]
    meanings: Meanings
    scope: Scope
    expanded: tuple[Arguments, ...] = ()
    """The model's calls of extensions, of which the system has only the formulas."""

    def expression(self, source: Source, wanted: Type | None = None) -> Expr:
        """An expression over the root's names, such as the text of `--top`."""
        return self._read(source, wanted, self.scope)

    def signal(self, text: str) -> Expr:
        """A signal, or an expression of signals, such as the text of `--signal`."""
        expression = self._read(Source("--signal", text), REAL, self.scope.reading(Reads.SIGNALS))
        if flights := self.meanings.compiler.flights:
            refuse_unconnected(flights.dynamics, expression, None)
        return expression

    def _read(self, source: Source, wanted: Type | None, scope: Scope) -> Expr:
        compiler, report = self.meanings.compiler, self.meanings.report
        node, size = parse_expression(source), report.size
        try:
            if wanted is None:
                return compiler.term(node, scope).expr
            return compiler.checked(node, scope, wanted, "this")
        finally:
            report.size, report.depth = size, 0


def flatten(
    sources: Sequence[Source], root: str | None, parameters: Mapping[str, Value], limits: Limits
) -> Flattened:
    report = Report(limits)
    with _reporting(report):
        library = Library(sources, report)
        template = library.root(root)
        meanings = Meanings(library, report)
        settings = tuple(_setting(name, value) for name, value in parameters.items())
        objects = Instantiation(meanings.compiler, template, settings)
        system = Assembly(meanings, objects.root, objects.statements).system(
            template.node.name.dotted
        )
    warn_of_idle_overrides(objects.root, report)
    _warn_of_unset_flows(system, report)
    report.add(*traps(system))
    for symbol, span in meanings.compiler.symbols_compared.items():
        if symbol not in meanings.compiler.symbols_given:
            report.warn(f"no Symbol is ever given the value '{symbol}'", span)
    scope = Scope(objects.root, template.package)
    warnings, expanded = tuple(report.warnings.values()), tuple(meanings.compiler.expanded)
    return Flattened(system, warnings, meanings, scope, expanded)


def flatten_text(text: str, root: str | None = None) -> System:
    return flatten([Source("<text>", text)], root, {}, Limits()).system


def over(system: System, limits: Limits) -> Flattened:
    """The names of a system that was not flattened from text."""
    report = Report(limits)
    names = {name: Term(variable, variable.type) for name, variable in system.variables.items()}
    scope = Scope(Object("", None, None), bound=names)
    return Flattened(system, (), Meanings(Library([], report), report), scope)


@contextmanager
def _reporting(report: Report) -> Iterator[None]:
    """An error that ends the flattening comes with those that were found before it."""
    try:
        yield
    except TooManyErrors:
        raise report.failure() from None
    except GtsError as error:
        earlier = [e for e in report.errors.values() if e not in error.diagnostics]
        error.diagnostics = (*earlier, *error.diagnostics)
        raise


def _setting(name: str, value: Value) -> tree.Attribute:
    path = parse_expression(Source("--set", name))
    if not isinstance(path, tree.Path):
        raise GtsError("this is not the name of a parameter", path.span)
    return tree.Attribute(path, parse_expression(Source(f"--set {name}", show_value(value))))


def _warn_of_unset_flows(system: System, report: Report) -> None:
    unset = {flow for flow in system.flows if not system.definitions[flow]}
    if not unset:
        return
    read = [v for inputs in system.inputs.values() for v in inputs]
    for transition in system.transitions:
        read += transition.timing_reads
        read += variables_in(*(e for a in transition.action for e in (a.condition, a.value)))
    read += variables_in(*(s.value for s in system.dynamics.signals)) if system.dynamics else []
    alike: dict[Span | None, list[Variable]] = {}
    for flow in dict.fromkeys(variable for variable in read if variable in unset):
        alike.setdefault(flow.span, []).append(flow)
    report.add(*(unset_warning(flows, system) for flows in alike.values()))


def unset_warning(flows: Sequence[Variable], system: System) -> Diagnostic:
    names = listing(f"'{flow.name}'" for flow in flows)
    subject = f"the flow {names} is" if len(flows) == 1 else f"the flows {names} are"
    stays = f"so {show_value(flows[0].default)} whatever happens"
    owner = flows[0].name.rpartition(".")[0]
    places = (part.span for part in system.components if part.name == owner)
    notes = tuple(note(f"'{owner}' is declared here", span) for span in places)
    return Diagnostic(
        f"{subject} read and never assigned, {stays}", flows[0].span, "warning", notes
    )
