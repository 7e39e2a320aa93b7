"""The elements that gts reads, and their attributes. All the rest is refused here, by name."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple, cast

from gts.decoding import INVISIBLE, plain
from gts.errors import did_you_mean
from gts.formats.openpsa.operations import OPERATIONS
from gts.formats.openpsa.report import Report
from gts.formats.xml import Document, Element

ROOTS = ("opsa-mef", "open-psa")
EVENT_KINDS = ("gate", "basic-event", "house-event")
TRUTH_VALUES = ("constant", "bool", "true", "false")
MISSION_TIMES = ("system-mission-time", "mission-time")
DOCUMENTATION = ("label", "attributes")

_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
_REAL = re.compile(r"[+-]?([0-9]++\.?[0-9]*+|\.[0-9]+)([eE][+-]?[0-9]+)?")
_UNITS = ("bool", "int", "float", "hours", "hours-1", "years", "years-1", "fit", "demands")


def parse_boolean(text: str) -> bool | None:
    return _BOOLEANS.get(text.strip())


def parse_real(text: str) -> float | None:
    return float(text) if _REAL.fullmatch(text.strip()) and math.isfinite(float(text)) else None


def attribute(element: Element, name: str) -> str:
    return element.get(name, "").strip()


def truth(element: Element) -> bool:
    """The value of one of the `TRUTH_VALUES`."""
    return _BOOLEANS[attribute(element, "value") or element.tag]


def content(element: Element) -> list[Element]:
    """The children that mean something."""
    return [child for child in element if child.tag not in DOCUMENTATION]


class _Attribute(NamedTuple):
    valid: Callable[[str], object]
    demand: str
    required: bool = True


def _one_of(*choices: str, required: bool = False) -> _Attribute:
    return _Attribute(choices.__contains__, f"one of {', '.join(choices)}", required)


_NAME = {"name": _Attribute(bool, "a name")}
_ROLE = {"role": _one_of("public", "private")}
_UNIT = {"unit": _one_of(*_UNITS)}
_COUNT = _Attribute(re.compile(r"\+?[0-9]{1,18}").fullmatch, "a whole number, 0 or more")
_BOOLEAN = _Attribute(_BOOLEANS.__contains__, "true or false")
_TEXT = _Attribute(lambda _: True, "a text", required=False)

_LEAVES: dict[str, dict[str, _Attribute]] = {
    **dict.fromkeys(EVENT_KINDS, _NAME),
    **dict.fromkeys(MISSION_TIMES, _UNIT),
    **{tag: {} for tag in ("true", "false", "label")},
    "event": _NAME | {"type": _one_of(*EVENT_KINDS)},
    "parameter": _NAME | _UNIT,
    "constant": {"value": _BOOLEAN},
    "bool": {"value": _BOOLEAN},
    "int": {"value": _Attribute(re.compile(r"[+-]?[0-9]{1,300}").fullmatch, "a whole number")},
    "float": {"value": _Attribute(lambda text: parse_real(text) is not None, "a finite number")},
    "attribute": _NAME | {"value": _TEXT, "type": _TEXT},
}
_ELEMENTS: dict[str, dict[str, _Attribute]] = {
    **_LEAVES,
    **{tag: {} for tag in (*OPERATIONS, "xor", "iff", "nand", "nor", "imply", "case", "bin")},
    **{tag: {} for tag in ("model-data", "attributes", "members", "distribution", "factors")},
    **{f"define-{kind}": _NAME | _ROLE for kind in (*EVENT_KINDS, "component")},
    "define-fault-tree": _NAME,
    "define-parameter": _NAME | _ROLE | _UNIT,
    "define-CCF-group": _NAME
    | {"model": _one_of("beta-factor", "MGL", "alpha-factor", "phi-factor", required=True)},
    "factor": {"level": _COUNT._replace(required=False)},
    "atleast": {"min": _COUNT},
    "cardinality": {"min": _COUNT, "max": _COUNT},
}
_NAMED = {tag for tag, known in _ELEMENTS.items() if "name" in known and "model" not in known}
_UNSUPPORTED = {
    "define-event-tree": "event trees",
    "define-initiating-event": "event trees",
    "define-initiating-event-group": "event trees",
    "define-consequence": "event trees",
    "define-consequence-group": "event trees",
    "define-rule": "event trees",
    "test-initiating-event": "event trees",
    "test-functional-event": "event trees",
    "define-substitution": "substitutions",
    "define-alignment": "alignments",
    "define-mission": "alignments",
    "define-extern-library": "extern functions",
    "define-extern-function": "extern functions",
    "extern-function": "extern functions",
}


def check(document: Document, report: Report) -> None:
    """Check each element on its own. Whether it fits its place is for those who read it."""
    root = document.root
    if root.tag == "altarica":
        report.error(
            "this is the flattened XML that the AltaRica compiler writes, not an Open-PSA model; "
            "give the .alt file that it was made from",
            root,
        )
    elif root.tag not in ROOTS:
        report.error(f"an Open-PSA model starts with <opsa-mef>, not <{root.tag}>", root)
    else:
        _check_children(root, report)
        stray_text = root.xpath("//text()[normalize-space()][not(parent::label)]/..")
        for element in cast(list[Element], stray_text):
            texts = [element.text, *(child.tail for child in element)]
            if "".join(filter(None, texts)).translate(INVISIBLE).strip():  # Not no-break spaces.
                report.error(f"<{element.tag}> cannot hold plain text", element)


def _check_children(parent: Element, report: Report) -> None:
    for element in parent:
        tag = element.tag
        attributes = _ELEMENTS.get(tag)
        if attributes is None:
            report.error(_refusal(tag), element)
            continue
        # Most of a large model has a name and nothing more, and takes the short way.
        if element.keys() != ["name"] or tag not in _NAMED or not attribute(element, "name"):
            _check_attributes(element, attributes, report)
        if not len(element):
            continue
        if tag in _LEAVES:
            report.error(f"<{tag}> cannot hold other elements", element)
        elif tag == "attributes" and any(child.tag != "attribute" for child in element):
            report.error("<attributes> can hold only <attribute> elements", element)
        else:
            _check_children(element, report)


def _refusal(tag: str) -> str:
    if tag in _UNSUPPORTED:
        return f"<{tag}>: {_UNSUPPORTED[tag]} are not supported"
    if tag.rpartition("}")[2] == "include":
        return "<include> is not supported; give all the files of the model together"
    return f"unknown element <{tag}>{did_you_mean(tag, _ELEMENTS)}"


def _check_attributes(element: Element, known: dict[str, _Attribute], report: Report) -> None:
    given = cast(list[tuple[str, str]], element.items())
    for name, value in given:
        if name != "name" and not value.isascii():
            element.set(name, value := plain(value))
        if name not in known:
            hint = did_you_mean(name, known)
            report.error(f"<{element.tag}> has no attribute '{name}'{hint}", element)
        elif not known[name].valid(value.strip()):
            report.error(f"'{name}' must be {known[name].demand}, not '{value}'", element)
    for name, expected in known.items():
        if expected.required and element.get(name) is None:
            report.error(f"<{element.tag}> needs the attribute '{name}'", element)
