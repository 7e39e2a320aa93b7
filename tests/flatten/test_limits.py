"""Long input is ordinary; exploding input is refused, naming the flag that lifts the limit."""

from math import expm1

import pytest

import gts
from tests.support import chance, close, model_of

SOURCE = 'include "blocks.gts"; block B Source S; '


def test_a_chain_of_50_000_flows():
    model = model_of(f"""{SOURCE} Boolean f[50000] (reset = false);
        assertion f[1] := S.out; for i in 2..50000 do f[i] := f[i - 1]; end""")
    assert model.cutsets("not f[50000]").by_order == {1: 1}


def test_10_000_terms():
    terms = " or ".join(f"not T[{i}].working" for i in range(1, 10001))
    model = model_of(f"{SOURCE} Source T[10000] (lambda = 1e-9); hazard H = {terms}; end")
    assert chance(model, time=1) == close(-expm1(-1e-5))


def test_1000_else_ifs_and_a_long_sum():
    value = "".join(f"if n == {i} then {i} else " for i in range(2, 1002))
    steps = " else ".join(f"if n == {i} then y := {i};" for i in range(1000, -1, -1))
    model = model_of(f"""{SOURCE} Integer n, x, y (reset = 0);
        assertion n := {" + ".join(["#(S.out)"] * 1000)}; x := {value} 0; {steps} end""")
    assert model.cutsets("x + y != 2000").by_order == {1: 1}
    assert model_of(model.flatten()).flatten() == model.flatten()


def test_a_chain_of_parameters_declared_backwards():
    chain = "".join(f"parameter Integer p{i} = p{i + 1} + 1;" for i in range(5000))
    model = model_of(f"block B Integer x (init = p0); {chain} parameter Integer p5000 = 0; end")
    assert "init = 5000" in model.flatten()


def nested(depth):
    return f"{SOURCE} hazard H = {'not (S.working and ' * depth} S.out {')' * depth}; end"


def test_nesting_works_up_to_its_limit_which_can_be_lifted():
    for model in model_of(nested(199)), model_of(nested(999), limits=gts.Limits(max_depth=2000)):
        assert model.cutsets().by_order == {1: 1}
        assert model.check().events == 1
        assert model.flatten().count("not") > 190


DOUBLING = "".join(f"class C{i} C{i + 1} a, b; end " for i in range(30)) + "class C30 end"
OPERATORS = "".join(f"operator Real f{i}(Real x) f{i + 1}(x * x + x) end " for i in range(40))


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        (nested(5000), "--max-depth"),
        ("block B " * 3000 + "end " * 3000, "--max-depth"),
        (f"block B assertion {'{' * 3000}{'}' * 3000} end", "--max-depth"),
        (f"{DOUBLING} block B C0 x; end", "--max-size"),
        ("block B Boolean x[1000000000] (init = true); end", "--max-size"),
        ("block B assertion for i in 1..1000000000000 do skip; end", "--max-size"),
        (
            f"{OPERATORS} operator Real f40(Real x) x end "
            "block B Real x (init = 0); observer Real o = f0(x); end",
            "--max-size",
        ),
    ],
    ids=range(7),
)
def test_refusals(text, flag):
    with pytest.raises(gts.LimitError, match=flag):
        model_of(text)


def test_file_size():
    with pytest.raises(gts.LimitError, match="--max-file-size"):
        model_of("block B end", limits=gts.Limits(max_file_size=5))
