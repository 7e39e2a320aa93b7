"""One bad model for each rule. `@` marks where the message must point."""

import pytest

import gts
from tests.support import model_of

PARTS = """domain Mode {WORKING, FAILED} domain Other {OPEN}
class Pump parameter Real lambda = 1; Mode s (init = WORKING); Boolean out (reset = false);
  event failure (delay = exponential(lambda));
  transition failure: s == WORKING -> s := FAILED; assertion out := s == WORKING; end
"""

ERRORS = [
    ("block B @Pumb P; end", "did you mean 'Pump'?"),
    ("block B Pump P; hazard H = P.@ouy; end", "'P' has no 'ouy'; did you mean 'out'?"),
    ("block B Pump P; hazard H = P.s == @FALED; end", "did you mean 'FAILED'?"),
    ("block B Pump P; hazard H = @P.s == OPEN; end", "'OPEN' is not in the domain Mode"),
    ("block B Pump P; hazard H = @P.s; end", "must be a Boolean, not a Mode"),
    ("block B Pump P; hazard H = @P.out == 1; end", "cannot compare a Boolean with an Integer"),
    ("block B Pump P; hazard H = @P; end", "is a component"),
    ("block B Pump P; hazard H = @P.failure; end", "is an event"),
    ("block B Pump P[2]; hazard H = @P.out; end", "list of 2 values"),
    ("block B Pump P[2]; hazard H = @P[3].out; end", "no element 3: it runs from 1 to 2"),
    ("block B Pump P; block I hazard H = @P.out; end end", "did you mean 'owner.P'?"),
    ("block B Pump P (@lamda = 1); end", "did you mean 'lambda'?"),
    ("block B Pump P (@s = FAILED); end", "as in 's.init'"),
    ("block B Pump P (lambda = 1, @lambda = 2); end", "given twice"),
    ("block B Pump P; Pump @P; end", "'P' is declared twice"),
    ("class @Pump end block B end", "'Pump' is defined twice"),
    ("block B Integer n (init = @1.5); end", "must be an Integer, not a Real"),
    ("block B Boolean @x; end", "needs (init = ...)"),
    ("block B Boolean @x (init = true, reset = true); end", "has both"),
    ("block B Boolean x = @true; end", "(init = ...)"),
    ("block B Real x (init = 1); Real y (init = @x); end", "must be a constant"),
    ("block B parameter Real p = @1 / 0; end", "division by zero"),
    ("block B parameter Real @p = q; parameter Real q = p; end", "p needs q needs p"),
    ("class A extends C; end class C extends @A; end block B A X; end", "A extends C extends A"),
    ("class A @A inner; end block B A X; end", "A contains A"),
    ("block B block A clones @main.A as C; end end", "clone of itself"),
    ("block B embeds y as @x; embeds x as y; end", "depends on itself"),
    ("operator Real f(Real x) @f(x) end block B observer Real o = f(1); end", "f calls f"),
    ("block B Pump P; event e; transition e: true -> @P.out := true; end", "is a flow"),
    ("block B Pump P; assertion @P.s := FAILED; end", "is a state variable"),
    ("block B event e; transition e: @1 -> skip; end", "a guard must be a Boolean"),
    ("block B Pump P; transition @e: true -> skip; end", "unknown name 'e'"),
    ("block B event e; @e: true -> skip; end", "write 'transition'"),
    ("block B Real x (init=0); event e; transition e: true -> skip; @x := 1; end", "in { }"),
    ("block B event a, b; transition @a: !b; b: !a; end", "circular synchronisation"),
    ("block B event e (delay = @exponential(-1)); end", "must not be negative"),
    ("block B event e (delay = @constant(2)); end", "between 0 and 1"),
    ("block B event e (delay = @exponentiel(1)); end", "did you mean 'exponential'?"),
    ("block B event e (delay = @Weibull(1)); end", "takes 2 arguments"),
    ("block B event e (delay = exponential(1, @rate = 2)); end", "no named argument"),
    ("block B Pump P; hazard H = any(@P.s = FAILED); end", "write '==' to compare"),
    ("block B event e (@dealy = 1); end", "did you mean 'delay'?"),
    ("block B hazard H (severity = @FATAL) = false; end", "CATASTROPHIC"),
    ("block B hazard H (maxProbability = @2) = false; end", "between 0 and 1"),
    ('include @"component.gts"; block B end', "did you mean 'components.gts'?"),
    ("block B Boolean x (reset = false); assertion x := true; @x := false; end", "contradictory"),
]

WARNINGS = [
    ("block B Pump P; hazard @H = P.out and P.s == FAILED; end", "can never hold"),
    ("block B Pump P; hazard @H = P.out; end", "holds from the start"),
    (
        "block B Boolean @x (reset = true); observer Integer o = #(x); end",
        "never assigned",
    ),
    ("block B event @e; end", "has no transition"),
    ("block B event @e (hidden = true); transition e: true -> skip; end", "never fires"),
    ("block B Real x (init = 0, @colour = 1); end", "ignored"),
    ("block B Pump P (@lambda = 2, failure.delay = exponential(3)); end", "'P.lambda' is never"),
    ("block B Symbol s (init = ON); observer Integer o = #(@s == OM); end", "'OM'"),
]


def assert_points_at_mark(diagnostics, text, message):
    (found,) = diagnostics
    assert message in found.message
    assert found.span.start == len(PARTS) + text.index("@")


@pytest.mark.parametrize(("text", "message"), ERRORS)
def test_errors(text, message):
    with pytest.raises(gts.GtsError) as caught:
        model_of(PARTS + text.replace("@", "")).check()
    errors = [found for found in caught.value.diagnostics if found.level == "error"]
    assert_points_at_mark(errors, text, message)


@pytest.mark.parametrize(("text", "message"), WARNINGS)
def test_warnings(text, message):
    assert_points_at_mark(model_of(PARTS + text.replace("@", "")).check().warnings, text, message)


def test_an_override_is_idle_only_if_no_instance_reads_it():
    text = PARTS + "block B (P[1].failure.delay = exponential(3)) Pump P[2] (lambda = 2); end"
    assert model_of(text).check().warnings == ()
    (found,) = model_of(text, **{"P[1].lambda": 5}).check().warnings
    assert (found.span.source.name, found.span.text) == ("--set", "P[1].lambda")


def test_each_slip_is_reported_once_and_all_in_one_run():
    text = "class C Boolean x (reset = 1); end block B C A[50]; Nope N; hazard H = N.y or z; end"
    with pytest.raises(gts.GtsError) as caught:
        model_of(text.replace("N.y or z", "z or N.y"))
    assert [found.span.text for found in caught.value.diagnostics] == ["1", "Nope", "z"]


def test_a_negative_rate_given_from_outside_points_there_too():
    with pytest.raises(gts.GtsError, match=r"'P.failure' has the delay exponential\(-2\)"):
        model_of(PARTS + "block B Pump P (lambda = -2); end")
