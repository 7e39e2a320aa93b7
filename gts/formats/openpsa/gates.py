"""Gates: which of them are tops, and their formulas as expressions."""

from collections.abc import Mapping, Sequence

from gts.formats.openpsa.definitions import Definition, Names, in_order_of_use
from gts.formats.openpsa.report import Report
from gts.formats.openpsa.schema import EVENT_KINDS, TRUTH_VALUES, attribute, truth
from gts.formats.xml import Element
from gts.system.expressions import (
    FALSE,
    Const,
    Expr,
    Op,
    Variable,
    conjunction,
    constant,
    disjunction,
    negation,
)

_REFERENCES = ("event", *EVENT_KINDS)
_CONNECTIVES = ("and", "or", "not", "xor", "iff", "nand", "nor", "atleast", "cardinality", "imply")
_EXACT_COUNTS = {"not": 1, "imply": 2}

Variables = Mapping[Definition, Variable]


class Gates:
    def __init__(self, events: Names, report: Report) -> None:
        self._report = report
        self._targets: dict[Element, Definition] = {}
        gates = [event for event in events.by_name.values() if event.kind == "gate"]
        self._inputs = {gate: self._resolve(gate, events) for gate in gates}
        self.tops = self._find_tops()

    def _resolve(self, gate: Definition, events: Names) -> list[Definition]:
        inputs = []
        for element in gate.element.iter():
            if element.tag in _REFERENCES and (target := events.resolve(element, gate.scope)):
                self._targets[element] = target
                inputs.append(target)
        return inputs

    def _find_tops(self) -> set[Definition]:
        """The unreferenced gates, but for the constant ones that AltaRica tools leave behind."""
        below = {
            gate: [event for event in inputs if event.kind == "gate"]
            for gate, inputs in self._inputs.items()
        }
        constants: set[Definition] = set()
        for gate in in_order_of_use(below, self._report):
            if constants.issuperset(self._inputs[gate]):
                constants.add(gate)
        unreferenced = set(below).difference(self._targets.values())
        return unreferenced - constants or unreferenced

    def formula(self, element: Element, variables: Variables) -> Expr:
        """After an error it is `FALSE`, so that the search for more errors can go on."""
        if target := self._targets.get(element):
            return variables[target]
        tag = element.tag
        if tag in _CONNECTIVES:
            return self._connect(element, [self.formula(child, variables) for child in element])
        if tag in TRUTH_VALUES:
            return constant(truth(element))
        if tag not in _REFERENCES:
            self._report.error(f"expected an event or a Boolean formula, not <{tag}>", element)
        return FALSE

    def _connect(self, element: Element, operands: list[Expr]) -> Expr:
        tag = element.tag
        if not operands or len(operands) != _EXACT_COUNTS.get(tag, len(operands)):
            needed = _EXACT_COUNTS.get(tag, "1 or more")
            self._report.error(f"<{tag}> has {len(operands)} operands, but takes {needed}", element)
            return FALSE
        match tag:
            case "and":
                return conjunction(operands)
            case "or":
                return disjunction(operands)
            case "not" | "nand":
                return negation(conjunction(operands))
            case "nor":
                return negation(disjunction(operands))
            case "imply":
                return disjunction([negation(operands[0]), operands[1]])
            case "xor" | "iff":
                return _in_pairs("!=" if tag == "xor" else "==", operands)
        return self._vote(element, operands)

    def _vote(self, element: Element, operands: list[Expr]) -> Expr:
        self._warn_of_repeats(element, operands)
        count = Op("#", tuple(operands))
        least = int(attribute(element, "min"))
        most = int(attribute(element, "max") or len(operands))
        if least > (possible := min(most, len(operands))):
            problem = f"<{element.tag}> can never hold: it needs {least} of at most {possible}"
            self._report.error(problem, element)
        enough = Op(">=", (count, Const(least)))
        if most >= len(operands):
            return enough
        return conjunction([enough, negation(Op(">=", (count, Const(most + 1))))])

    def _warn_of_repeats(self, element: Element, operands: list[Expr]) -> None:
        seen = set()
        for operand in operands:
            if isinstance(operand, Variable) and operand in seen:
                self._report.warn(f"'{operand.name}' is listed twice, and counts twice", element)
            seen.add(operand)


def _in_pairs(name: str, operands: Sequence[Expr]) -> Expr:
    """An associative operation as a balanced tree, so that length does not become depth."""
    if len(operands) == 1:
        return operands[0]
    half = len(operands) // 2
    return Op(name, (_in_pairs(name, operands[:half]), _in_pairs(name, operands[half:])))
