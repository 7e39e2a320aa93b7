"""Every answer against enumeration, with the kernel interpreted and compiled."""

import itertools
import math
from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gts.diagrams import bounds
from gts.diagrams import family as family_module
from gts.diagrams.family import Family
from gts.diagrams.forest import Plan
from gts.diagrams.minimal import minimal_sets
from gts.diagrams.solve import probability_bounds, solve
from gts.diagrams.truncated import TruncatedForest
from gts.limits import Limits
from tests.diagrams.brute_force import assignments, examples, minimal

pytestmark = pytest.mark.usefixtures("either_kernel")

ITEMS = 3
randoms = st.randoms(use_true_random=True)
max_orders = st.none() | st.integers(0, 5)


def solved(example):
    return solve(example.circuit, example.root, Limits())


def random_weights(random, size):
    raw = [Fraction(random.choice([0, 1, 1, 3, 7, 1e-9, 1e-18])) for _ in range(size)]
    raw[random.randrange(size)] += not any(raw)
    return [weight / sum(raw) for weight in raw]


def random_routes(random, size):
    """For each state its routes: mostly one item, but also nested, shared, empty or none."""
    if size <= ITEMS + 1 and random.random() < 0.5:
        return [[0]] + [[1 << item] for item in range(size - 1)]
    counts = random.choices([0, 1, 2, 3], [1, 8, 6, 2], k=size - 1)
    return [[0]] + [minimal(random.choices(range(1 << ITEMS), k=count)) for count in counts]


def whole_family(example, routes, max_order):
    return solved(example).minimal_sets(routes, max_order)


def families(example, random, max_order, method=whole_family):
    """The family under test, and all the minimal sets by enumeration."""
    table = [random_routes(random, size) for size in example.circuit.sizes]

    def routes(part, mask):
        return minimal(
            r for state, ways in enumerate(table[part]) if mask >> state & 1 for r in ways
        )

    unions = (
        sum(route << ITEMS * part for part, route in enumerate(choice))
        for states in example.solutions
        for choice in itertools.product(*(table[p][state] for p, state in enumerate(states)))
    )
    expected = [
        [(p, route) for p in range(len(table)) if (route := (union >> ITEMS * p) % (1 << ITEMS))]
        for union in minimal(unions)
    ]
    return method(example, routes, max_order), expected


def order(routes):
    return sum(route.bit_count() for _, route in routes)


def within(sets, max_order):
    return [routes for routes in sets if max_order is None or order(routes) <= max_order]


@settings(max_examples=200)
@given(examples(), randoms)
def test_probability(example, random):
    solution = solved(example)
    for _ in range(2):
        weights = [random_weights(random, size) for size in example.circuit.sizes]
        rounded = [[float(weight) for weight in part] for part in weights]
        expected = math.fsum(
            math.prod(rounded[part][state] for part, state in enumerate(states))
            for states in example.solutions
        )
        assert solution.probability(rounded) == pytest.approx(expected, rel=1e-14, abs=0)


@given(examples())
def test_witness_has_the_fewest_entries(example):
    witness = solved(example).witness()
    if not example.solutions:
        assert witness is None
        return
    assert tuple(witness.get(p, 0) for p in range(len(example.circuit.sizes))) in example.solutions
    assert len(witness) == min(sum(map(bool, states)) for states in example.solutions)


@given(examples())
def test_other_parts_do_not_matter(example):
    parts = solved(example).parts
    seen = {tuple(states[part] for part in parts) for states in example.solutions}
    others = [size for part, size in enumerate(example.circuit.sizes) if part not in parts]
    assert len(seen) * math.prod(others) == len(example.solutions)


@settings(max_examples=300)
@given(examples(), randoms, max_orders)
def test_minimal_sets(example, random, max_order):
    family, every_set = families(example, random, max_order)
    expected = within(every_set, max_order)
    assert list(family.by_order.items()) == sorted(Counter(map(order, expected)).items())
    assert family.truncated == (len(expected) < len(every_set))
    assert sorted(routes for _, routes in family.likeliest(lambda *_: 0.5, 10**30)) == sorted(
        expected
    )


@settings(max_examples=200)
@given(examples(), randoms, max_orders, st.integers(0, 8))
def test_likeliest(example, random, max_order, limit):
    family, every_set = families(example, random, max_order)
    expected = within(every_set, max_order)
    weights = [random.choices([0, 1, 0.5, 0.25, 0.3, 1e-7], k=1 << ITEMS) for _ in range(7)]

    def rank(routes):
        return -math.prod(Fraction(weights[part][route]) for part, route in routes), order(routes)

    listed = family.likeliest(lambda part, route: weights[part][route], limit)
    assert [rank(routes) for _, routes in listed] == sorted(map(rank, expected))[:limit]
    assert len({tuple(routes) for _, routes in listed}) == len(listed)
    for product, routes in listed:
        assert routes in expected
        assert product == pytest.approx(float(-rank(routes)[0]), rel=1e-14, abs=0)


@pytest.mark.parametrize("name_bits", [family_module._MOST_NAME_BITS, 16])
@given(examples(), randoms, max_orders, st.integers(0, 8))
def test_smallest(monkeypatch, name_bits, example, random, max_order, limit):
    monkeypatch.setattr(family_module, "_MOST_NAME_BITS", name_bits)
    family, every_set = families(example, random, max_order)
    numbers = random.sample(range(100), 7 * ITEMS)

    def name(part, item):
        return f"e{numbers[ITEMS * part + item]}"

    def rank(routes):
        names = [name(part, i) for part, route in routes for i in range(ITEMS) if route >> i & 1]
        return len(names), sorted(names)

    assert family.smallest(name, limit) == sorted(within(every_set, max_order), key=rank)[:limit]


@given(examples(), randoms, max_orders)
def test_smallest_with(example, random, max_order):
    family, every_set = families(example, random, max_order)
    holders = {}
    for routes in within(every_set, max_order):
        for (part, route), item in itertools.product(routes, range(ITEMS)):
            if route >> item & 1:
                holders.setdefault((part, item), []).append(routes)
    found = family.smallest_with()
    assert found.keys() == holders.keys()
    for item, routes in found.items():
        assert routes in holders[item]
        assert order(routes) == min(map(order, holders[item]))


def truncated_family(example, routes, max_order):
    forest = TruncatedForest(Plan.of(example.circuit, example.root), Limits(), routes, max_order)
    return Family(minimal_sets(forest, routes), max_order, whole=False)


@settings(max_examples=200)
@given(examples(), randoms, st.sampled_from([0, 1, 2, 2, 3, 3, 4, 10**12]))
def test_a_truncated_diagram_has_the_small_sets(example, random, max_order):
    family, every_set = families(example, random, max_order, truncated_family)
    expected = within(every_set, max_order)
    assert sorted(s for _, s in family.likeliest(lambda *_: 0.5, 10**30)) == sorted(expected)
    assert family.truncated or expected == every_set


@settings(max_examples=150)
@given(examples(), randoms, st.sampled_from([4, 10, 25, 1000]), st.sampled_from([100, 10**6]))
def test_bounds_hold(monkeypatch, example, random, max_nodes, steps):
    monkeypatch.setattr(bounds, "STEPS", steps)
    exact = [[random_weights(random, size) for size in example.circuit.sizes] for _ in range(2)]
    rounded = [[list(map(float, part)) for part in weights] for weights in exact]
    found = probability_bounds(example.circuit, example.root, rounded, Limits(max_nodes=max_nodes))
    for weights, (lower, upper) in zip(exact, found, strict=True):
        expected = sum(
            math.prod(weights[part][state] for part, state in enumerate(states))
            for states in example.solutions
        )
        assert 0 <= lower <= expected <= upper <= 1
        if (max_nodes, steps) == (1000, 10**6):
            assert lower == pytest.approx(upper, rel=1e-12, abs=0)


@given(examples(), randoms)
def test_conditionals(example, random):
    sizes = example.circuit.sizes
    weights = [random_weights(random, size) for size in sizes]
    conditionals = solved(example).conditionals([list(map(float, part)) for part in weights])
    chances = {
        states: math.prod(float(weights[part][state]) for part, state in enumerate(states))
        for states in assignments(sizes)
    }
    for count in (1, 1, 1, min(3, len(sizes))):
        event = {
            p: random.randrange(1 << sizes[p]) for p in random.sample(range(len(sizes)), count)
        }
        inside = {s for s in chances if any(mask >> s[p] & 1 for p, mask in event.items())}
        found = conditionals.contrast(event)
        assert found.chance == pytest.approx(math.fsum(map(chances.get, inside)), rel=1e-13, abs=0)
        for side, value in ((inside, found.given), (chances.keys() - inside, found.given_not)):
            if total := math.fsum(map(chances.get, side)):
                expected = math.fsum(map(chances.get, side & example.solutions)) / total
                assert value == pytest.approx(expected, rel=1e-13, abs=0)
        if found.difference is not None:
            assert found.difference == pytest.approx(found.given - found.given_not, abs=1e-14)
