import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gts.diagrams import loops
from gts.diagrams.circuit import FALSE, TRUE, Circuit, Kind
from gts.diagrams.loops import least_fixed_point
from gts.diagrams.solve import solve
from gts.errors import LimitError
from gts.graphs import reachable
from gts.limits import Limits
from tests.diagrams.brute_force import assignments, values


def random_system(random):
    circuit = Circuit([2, 3, 2, 2])
    tests = [circuit.test(p, mask) for p, mask in [(0, 2), (1, 2), (1, 6), (2, 2), (3, 2), (0, 1)]]
    unknowns = [circuit.unknown() for _ in range(random.randint(1, 5))]
    pool = [*tests, *unknowns, *unknowns]
    for _ in range(12):
        a, b, c = random.choices(pool, k=3)
        if random.random() < 0.2:
            # Monotone, although it negates `a`.
            pool.append(circuit.any_of([circuit.all_of([a, b]), circuit.all_of([a ^ 1, b, c])]))
        else:
            operands = random.choices(pool, k=random.randint(2, 4))
            pool.append(circuit.at_least(random.randint(1, len(operands) - 1), operands))
    equations = {unknown: random.choice([*pool, *pool[-8:], FALSE, TRUE]) for unknown in unknowns}
    mixed = circuit.at_least(2, [x ^ random.getrandbits(1) for x in random.choices(pool, k=3)])
    return circuit, equations, [mixed, *unknowns]


@pytest.mark.parametrize("spare_products", [loops._SPARE_PRODUCTS, 1, -10])
@settings(max_examples=200)
@given(st.randoms(use_true_random=True))
def test_against_iteration(monkeypatch, spare_products, random):
    monkeypatch.setattr(loops, "_SPARE_PRODUCTS", spare_products)
    circuit, equations, outputs = random_system(random)
    results = least_fixed_point(circuit, equations, outputs, Limits())
    assert all(circuit.nodes[node].kind is not Kind.UNKNOWN for node in circuit.cone(results))
    for states in assignments(circuit.sizes):
        true, previous = set(), None
        while true != previous:
            truth = values(circuit, states, true)
            true, previous = {u for u, definition in equations.items() if truth[definition]}, true
        assert [truth[result] for result in results] == [truth[output] for output in outputs]


def cut_off(links, source, target, limits=None):
    """The circuit of a network of two-way links, and the literal for losing the target."""
    circuit = Circuit([2] * len(links))
    fed = {node: circuit.unknown() for link in links for node in link}
    feeds = {node: [TRUE if node == source else FALSE] for node in fed}
    for part, (a, b) in enumerate(links):
        feeds[a].append(circuit.all_of([circuit.test(part, 0b01), fed[b]]))
        feeds[b].append(circuit.all_of([circuit.test(part, 0b01), fed[a]]))
    equations = {fed[node]: circuit.any_of(feeds[node]) for node in fed}
    [lost] = least_fixed_point(circuit, equations, [fed[target] ^ 1], limits or Limits())
    return circuit, lost


def grid(rows, columns):
    across = [((r, c), (r, c + 1)) for r in range(rows) for c in range(columns - 1)]
    return across + [((r, c), (r + 1, c)) for r in range(rows - 1) for c in range(columns)]


def test_a_ring_of_a_thousand_links():
    circuit, lost = cut_off([(i, (i + 1) % 1000) for i in range(1000)], 0, 400)
    solution = solve(circuit, lost, Limits())
    one_way, other_way = (-math.expm1(links * math.log1p(-1e-9)) for links in (400, 600))
    probability = solution.probability([[1 - 1e-9, 1e-9]] * 1000)
    assert probability == pytest.approx(one_way * other_way, rel=1e-12, abs=0)
    assert solution.minimal_sets(lambda *_: [1]).by_order == {2: 400 * 600}


def test_a_self_dual_grid_is_crossed_half_the_time():
    rows = 5
    inner = grid(rows, rows - 1)
    ends = [("left", (r, 0)) for r in range(rows)] + [((r, rows - 2), "right") for r in range(rows)]
    circuit, lost = cut_off(inner + ends, "left", "right")
    probability = solve(circuit, lost, Limits()).probability([[0.5, 0.5]] * len(circuit.sizes))
    assert probability == pytest.approx(0.5, rel=1e-14)


def test_a_coherent_network_gains_no_negation():
    circuit, lost = cut_off(grid(3, 3), (0, 0), (2, 2))
    literals = reachable([lost], lambda x: [o ^ (x & 1) for o in circuit.nodes[x >> 1].operands])
    assert not any(x & 1 for x in literals if circuit.nodes[x >> 1].kind is Kind.TEST)


def test_the_size_limit():
    with pytest.raises(LimitError, match="--max-size"):
        cut_off(grid(5, 5), (0, 0), (4, 4), Limits(max_size=50))
