"""Random equations, each as gts text and as plain Python, with a plain integrator for them."""

import math
import statistics
from typing import NamedTuple

import numpy as np

from tests.fuzz.random_models import FUNCTIONS

STEP, STEPS, FAULT = 0.125, 12, 5
HUGE = 1e30
WATCHED = "y", "w", "late", "held"
CONSTANTS = ["0", "1", "2", "3", "-1", "0.5", "49", "-2.5", "0.1"]
NAMES = {
    **{name: getattr(math, name) for name in [*FUNCTIONS[1][1:], "pow", "atan2"]},
    "sum": lambda *values: math.fsum(values),
    "median": lambda *values: statistics.median(values),
    "mod": lambda a, b: a - math.floor(a / b) * b,
    "div": lambda a, b: a // b,
    "lookup": lambda *table: float(np.interp(*table)),
}


class Text(NamedTuple):
    gts: str
    python: str


def form(gts, *parts, python=None):
    return Text(
        gts.format(*(p.gts for p in parts)), (python or gts).format(*(p.python for p in parts))
    )


def real(random, depth):
    pick = random.choice
    if depth <= 0:
        return form(pick(["x", "x", "z", "z", "n", pick(CONSTANTS), pick(CONSTANTS)]))
    a, b, c = (real(random, depth - pick([1, 1, 2])) for _ in range(3))
    count, test = pick([1, 2, 3]), truth(random, depth - 1)
    return pick([
        form(f"({{}} {pick('+-*/')} {{}})", a, b),
        form(f"({{}} {pick('+-*/')} {pick(CONSTANTS[1:])})", a),
        form("(-{})", a),
        form(f"{pick(FUNCTIONS[count])}({', '.join(['{}'] * count)})", a, b, c),
        form(f"{pick(FUNCTIONS[count])}({', '.join(['{}'] * count)})", c, b, a),
        form(f"pow({{}}, {pick(CONSTANTS[:6])})", a),
        form("div(floor({}), ceil({}))", a, b),
        form("(if {0} then {1} else {2})", test, a, b, python="({1} if {0} else {2})"),
        form("#({}, ok)", test, python="({} + ok)"),
        form("lookup({}, [-1, 0, 4], [3, -2, 2])", a),
    ])  # fmt: skip


def truth(random, depth):
    if depth <= 0:
        return form(random.choice(["ok", "(not ok)", "(x > 1)", "(z / 49 >= 1)", "(n == 3)"]))
    if random.random() < 0.5:
        operands = (truth(random, depth - 1) for _ in range(2))
        return form(f"({{}} {random.choice(['and', 'or', '==', '!='])} {{}})", *operands)
    operands = (real(random, depth - 1) for _ in range(2))
    return form(f"({{}} {random.choice(['<', '<=', '>', '>=', '==', '!='])} {{}})", *operands)


def body(equation):
    """`x` passes through whole numbers and `z` stops at a limit, to meet the edges of functions."""
    return f"""Boolean ok (init = true); Integer n (init = 3); event e;
        signal x (start = -2); signal z (start = 45, upper = 49); signal y, w, late, held;
        transition e: ok -> {{ ok := false; n := -2; }}
        dynamics der(x) := 4; der(z) := 8; y := {equation.gts}; der(w) := y;
          late := delay(y, {2 * STEP}, 7); held := hold(y, n < 0);"""


def value(code, step, ahead):
    """At the start of a step or, `ahead`, at its end; NaN where there is none."""
    k, ok = step + ahead, step < FAULT
    state = {"x": -2 + k / 2, "z": min(45.0 + k, 49.0), "ok": ok, "n": 3 if ok else -2}
    try:
        return eval(code, {**NAMES, **state})
    except (ArithmeticError, ValueError):
        return math.nan


def course(equation, method):
    """The rows of `WATCHED` by Euler's or Heun's method, as far as they have a value."""
    code, rows, w = compile(equation.python, "equation", "eval"), [], 0
    for k in range(STEPS + 1):
        y, last = value(code, k, 0), value(code, k, method == "HEUN")
        if not abs(y) + abs(w) < HUGE:
            break
        held = y if k < FAULT else value(code, FAULT - 1, method == "HEUN")
        rows.append((y, w, rows[-2][0] if k >= 2 else 7, held))
        w += STEP * (y + last) / 2
    return np.array(rows, float).reshape(-1, len(WATCHED)).T
