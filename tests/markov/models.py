"""Small groups from text, and their solutions by state."""

import pytest

from gts.flatten import flatten_text
from gts.limits import Limits
from gts.markov.group import solve_group


def block(text):
    return flatten_text(f"block B\n{text}\nend")


def machine(*moves, name="s"):
    """The text of an integer that starts at 0. A move is `(source, target, delay and more)`."""
    events = [f"event {name}{i} (delay = {delay});" for i, (_, _, delay) in enumerate(moves)]
    rules = [f"{name}{i}: {name} == {a} -> {name} := {b};" for i, (a, b, _) in enumerate(moves)]
    return "\n".join([f"Integer {name} (init = 0);", *events, "transition", *rules, ""])


def solve(text, absorbing=None, **limits):
    if absorbing is None:
        return solve_group(block(text), Limits(**limits))
    system = block(f"{text}\nobserver Boolean stop = {absorbing};")
    return solve_group(system, Limits(**limits), system.variables["stop"])


def marginal(solution, time, slot=0):
    """The probability of each value of one variable."""
    found = {}
    for state, probability in zip(solution.states, solution.at(time), strict=True):
        found[state[slot]] = found.get(state[slot], 0.0) + probability
    return found


def close(expected):
    return pytest.approx(expected, rel=1e-10, abs=0)
