"""A fault tree in the Open-PSA Model Exchange Format, kept to the part that SCRAM reads."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from lxml import etree

from gts.formats.openpsa.operations import Number
from gts.formats.openpsa.terms import Term, Timed
from gts.formats.xml import Element
from gts.graphs import strong_components
from gts.trees.nodes import BasicEvent, Gate, HouseEvent, Node, Tree, one_line

_IDENTIFIER = re.compile(r"[A-Za-z_]\w*(-\w+)*", re.ASCII)
_TAGS = {Gate: "gate", BasicEvent: "basic-event", HouseEvent: "house-event"}
# A deeper expression goes on in a parameter, since XML parsers limit nesting.
_MOST_LEVELS = 50


class _Names:
    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = set(taken)
        self._tries: Counter[str] = Counter()

    def new(self, wish: str) -> str:
        letters = unicodedata.normalize("NFKD", wish).encode("ascii", "ignore").decode()
        name = stem = "_".join(re.findall(r"\w+", letters))
        if not _IDENTIFIER.fullmatch(stem):
            name = stem = f"_{stem}"
        while name in self._taken:
            self._tries[stem] += 1
            name = f"{stem}_{self._tries[stem] + 1}"
        self._taken.add(name)
        return name


def identifiers(tree: Tree) -> dict[Node, str]:
    """Names that are identifiers already stay. Basic events have the first choice."""
    nodes = list(dict.fromkeys([*tree.events, *tree.nodes]))
    owners = {node.name: node for node in reversed(nodes) if _IDENTIFIER.fullmatch(node.name)}
    names = _Names(owners)
    return {n: n.name if owners.get(n.name) is n else names.new(n.name) for n in nodes}


def as_openpsa(tree: Tree) -> str:
    root = etree.Element("opsa-mef")
    container = etree.SubElement(root, "define-fault-tree", name=_Names().new(tree.title))
    _document(container, " ".join([f"{tree.title}.", *tree.notes]), {})
    data = etree.SubElement(root, "model-data")
    writer = _Writer(tree, container, data)
    for node in tree.nodes:
        writer.define(node)
    text = etree.tostring(root, encoding="unicode", pretty_print=True)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}'


def _document(element: Element, label: str, attributes: dict[str, str]) -> None:
    if label := one_line(label):
        etree.SubElement(element, "label").text = label
    if attributes:
        listed = etree.SubElement(element, "attributes")
        for name, value in attributes.items():
            etree.SubElement(listed, "attribute", name=name, value=one_line(value) or "?")


class _Writer:
    def __init__(self, tree: Tree, container: Element, data: Element) -> None:
        self._container, self._data = container, data
        self._ids = identifiers(tree)
        self._names = _Names(self._ids.values())
        self._parameters: dict[Timed, str] = {}
        self._define_parameters([event.chance.formula for event in tree.events])

    def define(self, node: Node) -> None:
        parent = self._container if isinstance(node, Gate) else self._data
        element = etree.SubElement(parent, f"define-{_TAGS[type(node)]}", name=self._ids[node])
        renamed = {} if self._ids[node] == node.name else {"flat-name": node.name}
        _document(element, node.description, renamed)
        if isinstance(node, Gate):
            self._formula(element, node)
        elif isinstance(node, HouseEvent):
            etree.SubElement(element, "constant", value=str(node.value).lower())
        elif node.chance.formula is not None:
            self._expression(element, node.chance.formula)

    def _formula(self, element: Element, gate: Gate) -> None:
        if len(gate.inputs) > 1 or gate.kind == "not":
            element = etree.SubElement(element, gate.kind)
        if gate.minimum:
            element.set("min", str(gate.minimum))
        for node in gate.inputs:
            etree.SubElement(element, _TAGS[type(node)], name=self._ids[node])

    def _define_parameters(self, formulas: list[Number | Timed | None]) -> None:
        """Write once each operation that is used twice, lest shared terms multiply."""
        roots = [formula for formula in formulas if isinstance(formula, Timed)]
        steps = [step for (step,) in strong_components(roots, _operations_in)]
        uses = Counter([*roots, *(arg for step in steps for arg in _operations_in(step))])
        levels: dict[Timed, int] = {}
        for step in steps:
            levels[step] = 1 + max((levels[arg] for arg in _operations_in(step)), default=0)
            if uses[step] > 1 or levels[step] > _MOST_LEVELS:
                name = self._names.new("term")
                self._expression(etree.SubElement(self._data, "define-parameter", name=name), step)
                self._parameters[step], levels[step] = name, 0

    def _expression(self, parent: Element, term: Term) -> None:
        if isinstance(term, Number):
            _number(parent, term)
        elif not isinstance(term, Timed):
            # A branch that has no value, and must still be an error if it is ever chosen.
            _number(etree.SubElement(parent, "log"), Number(0.0, 1.0))
        elif term in self._parameters:
            etree.SubElement(parent, "parameter", name=self._parameters[term])
        else:
            element = etree.SubElement(parent, term.name)
            for holder, arg in zip(_holders(element, len(term.args)), term.args, strict=True):
                self._expression(holder, arg)


def _operations_in(term: Timed) -> list[Timed]:
    return [arg for arg in term.args if isinstance(arg, Timed) and arg.args]


def _holders(element: Element, count: int) -> Iterable[Element]:
    """The parent of each argument in turn: cases and bins hold them in pairs."""
    if element.tag not in ("switch", "histogram"):
        yield from [element] * count
        return
    is_switch = element.tag == "switch"
    yield from [] if is_switch else [element]
    for _ in range(count // 2):
        yield from [etree.SubElement(element, "case" if is_switch else "bin")] * 2
    yield from [element] if is_switch else []


def _number(parent: Element, number: Number) -> None:
    if abs(number.complement) < 1e-3 and number.complement != 1 - number.value:
        parent = etree.SubElement(parent, "sub")
        etree.SubElement(parent, "float", value="1")
        etree.SubElement(parent, "float", value=repr(number.complement))
    else:
        etree.SubElement(parent, "float", value=repr(number.value))
