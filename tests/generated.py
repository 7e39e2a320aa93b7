"""Small random models, as text, that use every feature that an engine could get wrong."""

import functools

from hypothesis import strategies as st

RATES = st.sampled_from(["0.1", "0.25", "1", "0.03"])

LIBRARY = """
domain Mode {OK, LOST, WRONG}
class Unit
  parameter Real lambda = 1;
  Boolean up (init = true);
  Boolean in (reset = true);
  event fail (delay = exponential(lambda));
  transition fail: up -> up := false;
end
class Mended extends Unit;
  event mend (delay = exponential(2));
  transition mend: not up -> up := true;
end
class Loaded extends Unit (fail.delay = exponential(if in then lambda else 3 * lambda)); end
class Powered
  parameter Real lambda = 1;
  Boolean up (init = true);
  Boolean in (reset = true);
  event fail (delay = exponential(lambda));
  transition fail: up and in -> up := false;
end
class Modes
  parameter Real lambda = 1;
  Mode mode (init = OK);
  Boolean in, up (reset = true);
  event fail (delay = exponential(lambda));
  event err (delay = exponential(0.2));
  transition
    fail: mode == OK -> mode := LOST;
    err: mode == OK -> mode := WRONG;
  assertion up := mode == OK;
end
class Worn
  parameter Real lambda = 1;
  Integer wear (init = 0);
  Boolean in, up (reset = true);
  event fail (delay = exponential(lambda));
  transition fail: wear < 2 -> wear := wear + 1;
  assertion up := wear < 2;
end
class Standby
  parameter Real lambda = 1;
  Boolean up (init = true);
  Boolean on (init = false);
  Boolean in (reset = true);
  event fail (delay = exponential(lambda));
  event start (delay = 0, expectation = 0.9);
  event stall (delay = 0, expectation = 0.1);
  transition
    start: up and not on and not in -> on := true;
    stall: up and not on and not in -> up := false;
    fail: up and on -> up := false;
end
"""
KINDS = ["Unit", "Mended", "Loaded", "Powered", "Modes", "Worn", "Standby"]
PLAIN_KINDS = ["Unit", "Unit", "Mended", "Modes"]


def formulas(atoms, monotone=False):
    return _formulas(tuple(atoms), monotone)


@functools.cache  # Building a recursive strategy takes longer than drawing from it.
def _formulas(atoms, monotone):
    def extend(inner):
        lists = st.lists(inner, min_size=2, max_size=3)
        shapes = [
            lists.map(lambda xs: f"({' and '.join(xs)})"),
            lists.map(lambda xs: f"({' or '.join(xs)})"),
            lists.map(lambda xs: f"(#({', '.join(xs)}) >= 2)"),
        ]
        if not monotone:
            shapes += [
                inner.map(lambda x: f"(not {x})"),
                st.builds("({} == {})".format, inner, inner),
                st.builds("(if {} then {} else {})".format, inner, inner, inner),
                st.builds("(#({}, {}) * 2 - #({}) == 1)".format, inner, inner, inner),
            ]
        return st.one_of(shapes)

    return st.recursive(st.sampled_from(atoms), extend, max_leaves=5)


@st.composite
def networks(draw, atoms):
    """Declarations, assertions and atoms for a few flows that may form loops, or contradict."""
    flows = [f"f{i}" for i in range(draw(st.integers(1, 4)))]
    names = st.sampled_from(flows)
    conditions = formulas(atoms)
    style = draw(st.sampled_from(["monotone", "two-way", "numeric", "wild"]))
    if style == "numeric":
        lines = [f"f0 := if {draw(conditions)} then 2 else 0;"]
        lines += [
            f"if {draw(conditions)} then {flow} := {draw(names)} + {draw(st.integers(0, 1))};"
            for flow in flows[1:]
        ]
        declaration = f"Integer {', '.join(flows)} (reset = 0);"
        return declaration, lines, [f"({flow} >= 2)" for flow in flows]
    if style == "two-way":
        lines = [f"if {draw(conditions)} then f0 := true;"]
        lines += [f"if {draw(conditions)} then {draw(names)} :=: {draw(names)};" for _ in flows]
    elif style == "monotone":
        lines = [f"{flow} := {draw(formulas(atoms + flows, monotone=True))};" for flow in flows]
    else:
        anything = formulas(atoms + flows)
        lines = [f"if {draw(anything)} then {draw(names)} := {draw(anything)};" for _ in flows]
    reset = draw(st.sampled_from(["false", "false", "true"]))
    return f"Boolean {', '.join(flows)} (reset = {reset});", lines, flows


@st.composite
def models(draw, kinds=KINDS, coupled=True, monotone=False):
    """A block with two to four components, and the hazard `Top`."""
    chosen = draw(st.lists(st.sampled_from(kinds), min_size=2, max_size=4))
    names = [f"C{i}" for i in range(len(chosen))]
    lines = [f"{kind} {n} (lambda = {draw(RATES)});" for kind, n in zip(chosen, names, strict=True)]
    atoms = [f"{name}.up" for name in names]
    if not monotone:
        atoms += [
            f"({n}.mode != WRONG)" for n, k in zip(names, chosen, strict=True) if k == "Modes"
        ]
    if coupled and draw(st.integers(0, 3)) == 0:
        a, b = draw(st.permutations(names))[:2]
        lines.append("event common (delay = exponential(0.05));")
        lines.append(f"transition common: {draw(st.sampled_from('?!'))}{a}.fail & ?{b}.fail;")
    assertion = [
        f"{name}.in := {draw(formulas(atoms[:i]))};"
        for i, name in enumerate(names)
        if coupled and i and draw(st.booleans())
    ]
    if not monotone and draw(st.booleans()):
        declaration, more, flows = draw(networks(atoms))
        lines.append(declaration)
        assertion += more
        atoms += flows * 2
    service = [draw(formulas(atoms, monotone)) for _ in range(2)]
    top = f"hazard Top = not ({draw(st.sampled_from([' or ', ' and '])).join(service)});"
    return "\n".join([LIBRARY, "block Main", *lines, top, "assertion", *assertion, "end"])
