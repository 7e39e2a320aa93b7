"""Machine code must give the reference semantics' values, and its errors."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gts import GtsError
from gts.flatten import flatten_text
from gts.native import machine
from gts.native.assembly import NO_VALUE
from gts.native.jit import kernel
from gts.native.program import Program
from gts.system.operations import FUNCTIONS
from gts.system.semantics import Semantics
from tests.generated import models


@kernel
def step(tables, work, transition, enabled):
    """Fire, or start if the transition is -1, and follow only the guards that were touched."""
    if transition < 0:
        machine.reset(tables, work)
    elif not machine.act(tables, work, transition):
        return False
    if not machine.propagate(tables, work):
        return False
    while work.counts[machine.TOUCHED]:
        touched = machine.next_touched(work)
        enabled[touched] = machine.guard(tables, work, touched)
        if enabled[touched] == NO_VALUE:
            return False
    return True


def walk_both(text, choices):
    system = flatten_text(text)
    program, semantics = Program(system), Semantics(system)
    work = machine.new_work(program.tables)
    guards = np.zeros(len(system.transitions), np.int64)
    transition, values = -1, None
    for choice in choices:
        sound = step(program.tables, work, transition, guards)
        try:
            values = (
                semantics.after(transition, values)
                if values
                else semantics.values(semantics.initial)
            )
            enabled = semantics.enabled(values)
        except GtsError:
            assert not sound
            return
        assert sound
        assert list(map(program.value, program.slots, work.values)) == values
        assert list(np.flatnonzero(guards)) == enabled
        if not enabled:
            return
        transition = enabled[choice % len(enabled)]


CHOICES = st.lists(st.integers(0, 50), min_size=8, max_size=8)


@settings(max_examples=80)
@given(models(), CHOICES)
def test_generated_models(text, choices):
    walk_both(text, choices)


FORMS = [
    *(f"({{}} {operator} {{}})" for operator in "+-*/"),
    *(f"{name}({{}}, {{}})" for name in ("mod", "min", "max", "pow", "atan2", "median")),
    *(f"{name}({{}})" for name in ("-", "abs", "floor", "ceil", "exp", "log", "log10", "sqrt")),
    *(f"{name}({{}})" for name in ("sin", "cos", "tan", "asin", "acos", "atan")),
    *(f"{name}({{}})" for name in ("sinh", "cosh", "tanh")),
    *(f"#({{}} {test} {{}})" for test in ("==", "!=", "<", "<=", ">", ">=")),
    "div(floor({}), floor({}))",
    "median({}, {}, {})",
    "#(not {} > 0 and {} > 0)",
    "#({} > 0 or {} > 0)",
    "(if {} > 0 then 1.5 * {} else if n == 0 then {} / 1 else 2.0)",
]


def combined(inner):
    operands = st.tuples(inner, inner, inner)
    return st.builds(lambda form, args: form.format(*args), st.sampled_from(FORMS), operands)


NUMBERS = st.recursive(st.sampled_from(["n", "m", "x", "2", "0.5", "f"]), combined, max_leaves=6)
COUNTERS = """block B Integer n (init = -2); Integer m (init = 3); Real x (init = 1.5);
    Real f (reset = 0); event up, scale, both;
    transition
      up: true -> n := n + 1;
      scale: {guard} != 7 -> {{ m := m * -{factor}; x := x - 0.75; }}
      both: true -> {{ x := n; if m > 0 then x := {action}; }}
    observer Real o = {observer};
    assertion if n > 0 then f := {flow};
    end"""


@settings(max_examples=150)
@given(NUMBERS, NUMBERS, NUMBERS, NUMBERS, st.sampled_from([1, 2**31]), CHOICES)
def test_generated_arithmetic(guard, action, observer, flow, factor, choices):
    parts = {"guard": guard, "action": action, "observer": observer, "flow": flow}
    walk_both(COUNTERS.format(factor=factor, **parts), choices)


@pytest.mark.parametrize("form", FORMS)
def test_each_operation_on_signs_and_zeros(form):
    for args in ("n", "m", "x"), ("m", "n", "n"), ("x", "n", "m"), ("n", "x", "x"):
        parts = {"guard": "n", "action": "n", "flow": "n", "observer": form.format(*args)}
        walk_both(COUNTERS.format(factor=1, **parts), [1, 0, 1, 0, 1, 0, 1, 0])


def test_every_operation_is_tried():
    assert all(name in "".join(FORMS) for name in FUNCTIONS.keys() - {"neg"})
