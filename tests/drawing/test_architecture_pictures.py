import pytest
from lxml import etree

import gts
from tests.support import model_of


def texts(path):
    return {text.strip() for text in etree.parse(path).getroot().itertext()}


def test_links_are_the_flows_between_outermost_instances():
    model = model_of("""include "blocks.gts"; block B
        Source A[2]; block Line KOutOfN K; assertion K.in := any(owner.A.out); end
        hazard H = not Line.K.out; end""")
    assert [tuple(row) for row in model.draw().table().rows] == [
        ("A[1].out", "Line.K.in"),
        ("A[2].out", "Line.K.in"),
        ("Line.K.out", "H"),
    ]


@pytest.mark.parametrize("name", gts.examples())
def test_every_shipped_model_is_drawn(name, tmp_path):
    drawing = gts.load(gts.examples()[name]).draw()
    drawing.write(tmp_path / "a.svg")
    boxes = {text.partition(":")[0] for text in texts(tmp_path / "a.svg")}
    ends = [f"{end}." for _, end in drawing.table().rows]
    assert all(any(end.startswith(f"{box}.") for box in boxes) for end in ends)


def test_users_text_stays_text(tmp_path):
    model = model_of(r'include "blocks.gts"; block B Source S (description = "<b>&lt; \\N"); end')
    model.draw().write(tmp_path / "a.svg")
    assert r"<b>&lt; \N" in texts(tmp_path / "a.svg")
    model.draw().write(tmp_path / "a.drawio")
    (box,) = etree.parse(tmp_path / "a.drawio").xpath("//mxCell[@vertex]")
    assert "<b>&lt;" in box.get("value") and "html=1" not in box.get("style")


def test_a_diagram_converts_back_to_the_same_cut_sets(tmp_path):
    model = gts.load(gts.examples()["multirotor/coaxial"])
    model.draw().write(tmp_path / "a.drawio")
    rebuilt = model_of(gts.network_model(tmp_path / "a.drawio", include="multirotor.gts"))
    assert model.draw().unshown == ()
    assert rebuilt.cutsets("LossOfControl").cut_sets == model.cutsets("LossOfControl").cut_sets


def test_a_diagram_says_what_it_lacks():
    assert gts.load(gts.examples()["cooling"]).draw().unshown == (
        "how 'Backup.demanded' follows from its sources",
    )


def test_an_input_tied_to_true_survives_the_round_trip(tmp_path):
    model = model_of("""include "blocks.gts"; block B Block A; assertion A.in := true;
        hazard H = (not A.out or (false)); end""")
    model.draw().write(tmp_path / "a.drawio")
    rebuilt = model_of(gts.network_model(tmp_path / "a.drawio", include="blocks.gts"))
    assert rebuilt.cutsets().cut_sets == model.cutsets().cut_sets


def test_a_missing_rule_is_pointed_out(tmp_path):
    rows = ",class,A,B,C", "A,Source,0,0,1", "B,Source,0,0,1", "C,Block,0,0,0"
    (tmp_path / "m.csv").write_text("\n".join(rows))
    warnings = []
    gts.network_model(tmp_path / "m.csv", include="blocks.gts", warn=warnings.extend)
    assert "any one link into 'C.in'" in warnings[0].message


@pytest.mark.parametrize(("rule", "cut_sets"), [("#(A.out) > 1", 3), ("not any(A.out)", None)])
def test_wiring_never_comes_back_more_hopeful(rule, cut_sets, tmp_path):
    model = model_of(f"""include "blocks.gts"; block B Source A[3]; Block E;
        assertion E.in := {rule}; hazard H = not E.in; end""")
    model.draw().write(tmp_path / "a.drawio")
    if cut_sets is None:
        with pytest.raises(gts.GtsError, match="other logic"):
            gts.network_model(tmp_path / "a.drawio", include="blocks.gts")
    else:
        rebuilt = model_of(gts.network_model(tmp_path / "a.drawio", include="blocks.gts"))
        assert rebuilt.cutsets().by_order == {2: cut_sets}


def test_signals_are_links_and_a_hazard_hangs_on_the_signal_it_reads():
    model = model_of("""include "dynamics.gts"; block B
        Gain K; Lag L; flight F (duration = 1, step = 0.01); hazard H = highest(L.out) > 2;
        dynamics K.in := 1 - L.out; L.in := K.out; end""")
    links = {tuple(row) for row in model.draw().table().rows}
    assert links == {("L.out", "H"), ("L.out", "K.in"), ("K.out", "L.in")}
    assert "its dynamics" in model.draw().unshown
