"""Tiny probabilities, huge counts and large circuits, against formulas."""

import math
import random
import subprocess
import sys

import pytest

from gts.diagrams import runner
from gts.diagrams.circuit import Circuit
from gts.diagrams.solve import solve
from gts.errors import LimitError
from gts.limits import Limits
from tests.support import ROOT


def events(count):
    circuit = Circuit([2] * count)
    return circuit, [circuit.test(part, 0b10) for part in range(count)]


def one_item(part, states):
    return [0b1]


def close_to(expected):
    return pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.usefixtures("either_kernel")
def test_tiny_probabilities_survive_negation_and_modules():
    circuit, (a, b, c, d) = events(4)
    root = circuit.any_of([circuit.at_least(2, [a, b, c]), d])
    solution = solve(circuit, root ^ 1, Limits())
    assert solution.probability([[1e-30, 1.0]] * 4) == close_to(3e-90)
    assert solve(circuit, root, Limits()).probability([[1.0, 1e-30]] * 4) == close_to(1e-30)


def test_a_huge_family_is_counted_exactly_and_listed():
    circuit, x = events(300)
    stages = [circuit.any_of([x[i], circuit.all_of(x[i + 1 : i + 3])]) for i in range(0, 300, 3)]
    solution = solve(circuit, circuit.all_of(stages), Limits())
    family = solution.minimal_sets(one_item)
    assert family.by_order == {100 + k: math.comb(100, k) for k in range(101)}
    [(product, likeliest)] = family.likeliest(lambda part, _: 1e-9 if part % 3 else 1e-20, 1)
    assert (product, len(likeliest)) == (0.0, 200)

    cut_short = solution.minimal_sets(one_item, 150)
    assert cut_short.truncated
    assert cut_short.by_order == {100 + k: math.comb(100, k) for k in range(51)}


def test_the_smallest_of_a_huge_order_go_by_name():
    circuit, x = events(60)
    family = solve(circuit, circuit.at_least(30, x), Limits()).minimal_sets(one_item)
    first, second = family.smallest(lambda part, _: f"{99 - part}", 2)
    assert [part for part, _ in first] == list(range(30, 60))
    assert [part for part, _ in second] == [29, *range(31, 60)]


def test_a_wide_vote():
    n, p = 3000, 1e-20
    circuit, x = events(n)
    solution = solve(circuit, circuit.at_least(2, x), Limits())
    assert solution.probability([[1.0, p]] * n) == close_to(math.comb(n, 2) * p**2)
    assert solution.minimal_sets(one_item).by_order == {2: math.comb(n, 2)}


def test_a_chain_deeper_than_the_recursion_limit():
    depth = max(4000, 2 * sys.getrecursionlimit())
    circuit, x = events(depth + 1)
    root = x[-1]
    for i in range(0, depth, 2):
        root = circuit.any_of([circuit.all_of([root, x[i]]), x[i + 1]])
    solution = solve(circuit, root, Limits())
    assert solution.probability([[0.5, 0.5]] * (depth + 1)) == close_to(2 / 3)
    assert solution.witness() == {depth - 1: 1}
    assert solution.minimal_sets(one_item).by_order == dict.fromkeys(range(1, depth // 2 + 2), 1)


def test_a_part_with_many_states():
    size = 100_000
    circuit = Circuit([size, 2])
    odd, late = circuit.test(0, int("10" * (size // 2), 2)), circuit.test(0, 0b1111 << size - 4)
    root = circuit.any_of([circuit.all_of([odd, circuit.test(1, 0b10)]), late])
    probability = solve(circuit, root, Limits()).probability([[1 / size] * size, [0.75, 0.25]])
    assert probability == close_to((4 + (size / 2 - 2) / 4) / size)


def tangle():
    """Pairs drawn at random, for which no order is good."""
    circuit, x = events(60)
    draw = random.Random(1).sample
    return circuit, circuit.any_of([circuit.all_of(draw(x, 2)) for _ in range(130)])


def test_compiling_midway_changes_nothing(monkeypatch):
    weights = [[0.9, 0.1]] * 60
    runner._compiled.cache_clear()
    monkeypatch.setattr(runner, "INTERPRETED_STEPS", 1000)
    switched = solve(*tangle(), Limits()).probability(weights)
    assert runner.Runner(0).compiles
    assert solve(*tangle(), Limits()).probability(weights) == switched


def test_the_node_limit():
    with pytest.raises(LimitError, match="the limit is 500; raise it with --max-nodes"):
        solve(*tangle(), Limits(max_nodes=500))


def test_a_hopeless_vote_is_refused_at_once():
    circuit, x = events(2000)
    with pytest.raises(LimitError, match="--max-nodes"):
        solve(circuit, circuit.at_least(1000, x), Limits(max_nodes=1_000_000))


def test_a_small_problem_imports_neither_numba_nor_numpy():
    script = """
import sys
from gts.diagrams.circuit import Circuit
from gts.diagrams.solve import solve
from gts.limits import Limits
circuit = Circuit([2] * 20)
solution = solve(circuit, circuit.at_least(5, [circuit.test(p, 2) for p in range(20)]), Limits())
solution.probability([[0.5, 0.5]] * 20)
solution.minimal_sets(lambda *_: [1]).likeliest(lambda *_: 0.5, 10)
assert not {"numba", "numpy"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)
