"""Generated groups against a simulator that follows the language's rules to the letter."""

import math
import random
from collections import Counter
from itertools import pairwise

from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import stats

from gts.errors import NoExactMethod
from gts.limits import Limits
from gts.markov.group import solve_group
from gts.system.semantics import Semantics
from tests.markov.models import block

RUNS = 1000


def draw(law, args, rng):
    match law, args:
        case "exponential", (rate,):
            return rng.expovariate(rate) if rate else math.inf
        case "constant", (p,):
            return 0 if rng.random() < p else math.inf
        case "uniform", _:
            return rng.uniform(*args)
        case "Weibull", _:
            return rng.weibullvariate(*args)
    return args[0]


def simulate(semantics, horizon, rng):
    """The states that last some time, in order."""
    events = [transition.event for transition in semantics.system.transitions]
    state, now, ends, kept, visited = semantics.initial, 0, {}, {}, []
    while True:
        values = semantics.values(state)
        enabled = semantics.enabled(values)
        for t in set(ends) - set(enabled):
            left = ends.pop(t) - now
            if events[t].memory:
                kept[t] = left
        for t in enabled:
            if t not in ends or events[t].law == "exponential":
                fresh = draw(events[t].law, semantics.arguments(t, values), rng)
                ends[t] = now + kept.pop(t, fresh)
        first = min(ends.values(), default=math.inf)
        if first > now:
            visited.append(state)
        if first > horizon:
            return visited
        due = [t for t in ends if ends[t] == first]
        weights = [semantics.weight(t, values) for t in due]
        (fired,) = rng.choices(due, weights if any(weights) else None)
        del ends[fired]
        state, now = semantics.fire(fired, values), first


LASTING = ["exponential(0.5)", "exponential(0.25 * (a + b))", "Dirac(1)", "Dirac(0.5 + a)"]
INSTANT = ["Dirac(0)", "constant(0.3)"]
GENERAL = ["Weibull(2, 0.7)", "Weibull(2 + a, 2)", "uniform(0.5, 2)"]
OPTIONS = ["", "", ", expectation = 3", ", expectation = 0", ", policy = memory"]


@st.composite
def groups(draw, repairable):
    lines = ["Integer a, b (init = 0);"]
    for i in range(draw(st.integers(3, 6))):
        own, other = draw(st.permutations("ab"))
        source = draw(st.sampled_from([0, 0, 1, 2] if repairable else [0, 0, 1]))
        target = draw(st.integers(0 if repairable else source + 1, 2))
        # Instant moves only go up, so that they come to an end.
        delays = LASTING + INSTANT * (target > source) + GENERAL * (not repairable)
        delay = draw(st.sampled_from(delays)) + draw(st.sampled_from(OPTIONS))
        also = draw(st.sampled_from(["true", "true", f"{other} != 1", f"{other} > 0"]))
        lines += (
            f"event e{i} (delay = {delay});",
            f"transition e{i}: {own} == {source} and {also} -> {own} := {target};",
        )
    return "\n".join(lines)


@settings(max_examples=80)
@given(st.booleans().flatmap(groups), st.sampled_from([1.5, 3.0]))
def test_solutions_agree_with_simulation(text, time):
    system = block(text)
    try:
        solution = solve_group(system, Limits())
        expected = solution.at(time)
    except NoExactMethod:
        assume(False)
    semantics, rng = Semantics(system), random.Random(1)
    index = {state: i for i, state in enumerate(solution.states)}
    histories = [[index[state] for state in simulate(semantics, time, rng)] for _ in range(RUNS)]
    steps = {step for history in histories for step in pairwise(history)}
    assert {(i, j) for i, j in steps if i != j} <= set(solution.steps)
    counts = Counter(history[-1] for history in histories)
    for i, probability in enumerate(expected):
        tails = (
            stats.binom.cdf(counts[i], RUNS, probability),
            stats.binom.sf(counts[i] - 1, RUNS, probability),
        )
        assert min(tails) > 1e-7
