"""Real trees under a node limit that rules out their whole diagrams."""

import pytest

import gts
from gts.diagrams.solve import minimal_sets_up_to, probability_bounds, solve
from gts.errors import LimitError
from gts.faulttree.chances import Chances
from tests.support import SHARED, needs_shared

pytestmark = needs_shared


def tree(name):
    model = gts.load(SHARED / "open-psa" / "aralia" / f"{name}.xml")
    return Chances(model._top(None), gts.Limits())


@pytest.mark.parametrize(("name", "by_order"), [("nus9601", {3: 10}), ("cea9601", {3: 1144})])
def test_small_sets_are_those_of_scram(name, by_order):
    chances = tree(name)
    family = minimal_sets_up_to(chances.circuit, chances.root, lambda *_: [1], 3, gts.Limits())
    assert family.by_order == by_order
    assert family.truncated


def test_a_small_diagram_tells_that_no_set_is_left_out():
    chances = tree("chinese")
    family = minimal_sets_up_to(chances.circuit, chances.root, lambda *_: [1], 9, gts.Limits())
    assert sum(family.by_order.values()) == 392
    assert not family.truncated


def test_bounds_are_tight_for_rare_events():
    chances, limits = tree("cea9601"), gts.Limits(max_nodes=200_000)
    with pytest.raises(LimitError):
        solve(chances.circuit, chances.root, limits)
    weights = [[1 - 1e-6, 1e-6]] * len(chances.groups)
    [(lower, upper)] = probability_bounds(chances.circuit, chances.root, [weights], limits)
    assert lower <= chances.diagram.probability(weights) <= upper <= 1.01 * lower
