import pytest
from hypothesis import given

from gts.diagrams.circuit import FALSE, TRUE, Circuit, Kind
from tests.diagrams.brute_force import assignments, examples, values


@given(examples())
def test_folding_keeps_the_meaning(example):
    for states in assignments(example.circuit.sizes):
        assert values(example.circuit, states)[example.root] == (states in example.solutions)


@given(examples())
def test_nodes_are_as_documented(example):
    for index, node in enumerate(example.circuit.nodes):
        assert all(0 < operand >> 1 < index for operand in node.operands)
        assert not node.states & 1
        if node.kind is Kind.AT_LEAST:
            assert 1 < node.minimum < len(node.operands)


def test_equal_gates_are_shared_and_keep_their_first_order():
    circuit = Circuit([2, 2])
    a, b = circuit.test(0, 0b10), circuit.test(1, 0b10)
    gate = circuit.all_of([b, a, TRUE, b])
    assert circuit.all_of([a, b]) == gate == circuit.any_of([a ^ 1, b ^ 1]) ^ 1
    assert circuit.nodes[gate >> 1].operands == (b, a)


def test_certainties_fold():
    circuit = Circuit([3, 2])
    a, b = circuit.test(0, 0b010), circuit.test(1, 0b10)
    assert (circuit.test(0, 0), circuit.test(0, 0b111)) == (FALSE, TRUE)
    assert circuit.test(0, 0b101) == a ^ 1
    assert (circuit.all_of([]), circuit.any_of([]), circuit.at_least(0, [])) == (TRUE, FALSE, TRUE)
    assert circuit.all_of([a, b, a ^ 1]) == FALSE
    assert circuit.at_least(2, [a, b, a ^ 1]) == b


def test_a_state_that_does_not_exist_is_refused():
    with pytest.raises(ValueError, match="part 0 has only 2 states"):
        Circuit([2]).test(0, 0b100)
