"""Short ways to write Open-PSA models, to read them, and to ask SCRAM about them."""

import itertools
import math
import subprocess

import pytest
from lxml import etree

from gts.errors import GtsError, Source
from gts.formats.openpsa import read
from gts.limits import Limits
from gts.system.flat import Curve
from gts.system.semantics import Semantics

TIME = "<system-mission-time/>"


def tag(element, /, *children, **attributes):
    """Numbers among the children become <float>s."""
    inside = "".join(c if isinstance(c, str) else f'<float value="{c}"/>' for c in children)
    written = "".join(f' {name}="{value}"' for name, value in attributes.items())
    return f"<{element}{written}>{inside}</{element}>"


def refs(names):
    return "".join(tag("event", name=name) for name in names.split())


def gate(name, *formula, **attributes):
    return tag("define-gate", *formula, name=name, **attributes)


def basic(name, *value, **attributes):
    return tag("define-basic-event", *value, name=name, **attributes)


def parameter(name, value, **attributes):
    return tag("define-parameter", value, name=name, **attributes)


def use(name, **attributes):
    return tag("parameter", name=name, **attributes)


def tree(*definitions):
    """A model with one definition a line, from line 2 on."""
    body = "\n".join(definitions)
    return f'<opsa-mef><define-fault-tree name="FT">\n{body}\n</define-fault-tree></opsa-mef>'


def load(*texts, settings=None, **limits):
    sources = [Source(f"{i}.xml", text) for i, text in enumerate(texts, 1)]
    return read(sources, settings or {}, Limits(**limits))


def errors(*texts, **options):
    with pytest.raises(GtsError) as caught:
        load(*texts, **options)
    return [diagnostic.headline for diagnostic in caught.value.diagnostics]


def law(expression, *definitions):
    return load(tree(basic("e", expression), *definitions))[0].events[0].delay


def down(delay, time):
    if isinstance(delay, Curve):
        return delay.at(time)[1]
    (value,) = (argument.value for argument in delay.args)
    return {"constant": value, "exponential": -math.expm1(-value * time)}[delay.law]


def truth_table(system, name):
    semantics = Semantics(system)
    holds = semantics.evaluator(system.variables[name])
    states = itertools.product([False, True], repeat=len(system.states))
    return {state: holds(semantics.values(state)) for state in states}


def scram(text, folder, time=8760):
    """The probability of the top gate, to SCRAM's six digits, and the number of cut sets."""
    path = folder / "model.xml"
    path.write_text(text)
    options = ["--bdd", "--probability", "true", "--ccf", "true", "--mission-time", str(time)]
    output = subprocess.run(["scram", *options, path], capture_output=True, check=True).stdout
    result = etree.fromstring(output).find(".//sum-of-products")
    return pytest.approx(float(result.get("probability")), rel=5e-6), int(result.get("products"))
