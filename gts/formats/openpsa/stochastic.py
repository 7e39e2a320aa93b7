"""The stochastic layer: parameters and expressions, read into terms."""

from collections.abc import Mapping

from gts.errors import Diagnostic
from gts.formats.openpsa.definitions import Definition, Names, Scope, in_order_of_use
from gts.formats.openpsa.operations import LAWS, OPERATIONS, Number, number
from gts.formats.openpsa.report import Report
from gts.formats.openpsa.schema import MISSION_TIMES, TRUTH_VALUES, attribute, truth
from gts.formats.openpsa.terms import MISSION_TIME, Term, Timed, as_probability, combine
from gts.formats.xml import Element

# Stands for an expression whose error is reported already.
_BROKEN = Diagnostic("")
_HOURLY = {
    "years": "multiplied by 8760",
    "years-1": "divided by 8760",
    "fit": "multiplied by 1e-9",
}


class Expressions:
    def __init__(self, parameters: Names, settings: Mapping[str, float], report: Report) -> None:
        self._report = report
        self._names = parameters
        self._values: dict[Definition, Term] = {}
        uses = {parameter: self._used_by(parameter) for parameter in parameters.by_name.values()}
        for parameter in in_order_of_use(uses, report):
            self._warn_of_unit(parameter)
            if parameter.body is not None:
                self._values[parameter] = self.term(parameter.body, parameter.scope)
            if parameter.name in settings:
                self._values[parameter] = number(settings[parameter.name])

    def term(self, element: Element, scope: Scope) -> Term:
        tag = element.tag
        if tag in ("float", "int"):
            return number(float(attribute(element, "value")))
        if tag in TRUTH_VALUES:
            return number(truth(element))
        if tag == "parameter":
            return self._parameter(element, scope)
        if tag in MISSION_TIMES:
            self._check_unit(element, "the mission time", "hours")
            return MISSION_TIME
        if tag in OPERATIONS:
            return self._operation(element, scope)
        return self._refuse(f"expected a numerical expression, not <{tag}>", element)

    def probability(self, element: Element, scope: Scope, name: str) -> Number | Timed | None:
        """The probability of what is called `name`, or nothing after an error."""
        term = self.term(element, scope)
        if not isinstance(term, Timed):
            term = as_probability(term, name, self._report.span(element))
        return self.defined(term)

    def defined(self, term: Term) -> Number | Timed | None:
        """The term if it has a value; otherwise the reason is reported."""
        if not isinstance(term, Diagnostic):
            return term
        if term is not _BROKEN:
            self._report.add(term)
        return None

    def _used_by(self, parameter: Definition) -> list[Definition]:
        references = parameter.element.iter("parameter")
        return [used for r in references if (used := self._names.resolve(r, parameter.scope))]

    def _parameter(self, reference: Element, scope: Scope) -> Term:
        parameter = self._names.resolve(reference, scope)
        if not parameter:
            return _BROKEN
        self._check_unit(reference, f"'{parameter.name}'", attribute(parameter.element, "unit"))
        return self._values.get(parameter, _BROKEN)

    def _operation(self, element: Element, scope: Scope) -> Term:
        tag, counts = element.tag, OPERATIONS[element.tag].counts
        if len(element) not in counts:
            takes = [counts[0], "more"] if isinstance(counts, range) else counts
            problem = f"has {len(element)} arguments, but takes {' or '.join(map(str, takes))}"
            return self._refuse(f"<{tag}> {problem}", element)
        children = list(element)
        if tag == "switch":
            children = [*self._pairs(children[:-1], "case"), children[-1]]
        elif tag == "histogram":
            children = [children[0], *self._pairs(children[1:], "bin")]
        args = [self.term(child, scope) for child in children]
        if len(args) < len(element):
            return _BROKEN
        if tag in LAWS and args[-1] is MISSION_TIME:
            self._require_hours(element, scope)
        if doubt := _doubt(tag, args):
            self._report.warn(doubt, element)
        return combine(tag, args, self._report.span(element))

    def _pairs(self, elements: list[Element], tag: str) -> list[Element]:
        """The contents of cases or bins, one after the other."""
        wrong = [element for element in elements if element.tag != tag or len(element) != 2]
        for element in wrong:
            self._report.error(f"expected a <{tag}> with two expressions", element)
        return [] if wrong else [child for element in elements for child in element]

    def _check_unit(self, reference: Element, what: str, actual: str) -> None:
        expected = attribute(reference, "unit")
        if expected and expected != actual:
            has = f"is in {actual}" if actual else "has no unit"
            self._report.error(f"{what} {has}, but is used here in {expected}", reference)

    def _require_hours(self, law: Element, scope: Scope) -> None:
        for reference in law.iterchildren("parameter"):
            parameter = self._names.resolve(reference, scope)
            if parameter and (unit := attribute(parameter.element, "unit")) in _HOURLY:
                problem = f"'{parameter.name}' is in {unit}, but the mission time is in hours"
                self._report.error(f"{problem}: it must be {_HOURLY[unit]} first", reference)

    def _warn_of_unit(self, parameter: Definition) -> None:
        """Converting would be a guess: the model may do it itself, further on."""
        unit = attribute(parameter.element, "unit")
        if unit in _HOURLY:
            self._report.warn(
                f"'{parameter.name}' is in {unit} and is not converted: the mission time is in "
                f"hours, so a law of that time needs it {_HOURLY[unit]}",
                parameter.element,
            )

    def _refuse(self, message: str, element: Element) -> Term:
        self._report.error(message, element)
        return _BROKEN


def _doubt(tag: str, args: list[Term]) -> str | None:
    """What to tell the user where the standard and its tools disagree."""
    if tag == "histogram":
        return (
            "a <bin> is read as the standard says: an upper bound and a value, which its width "
            "weighs; SCRAM takes the second number for a weight, and finds another mean"
        )
    if tag == "lognormal-deviate" and len(args) == 2:
        return (
            "a <lognormal-deviate> with two arguments is read as SCRAM does: mu and sigma of the "
            "logarithm; for a mean and an error factor, add the confidence level"
        )
    if tag == "periodic-test" and len(args) == 11 and args[9] != number(0):
        return (
            "the probability of a bad restart applies after each repair, as in SCRAM, "
            "and not after a test that the part passes"
        )
    return None
