from math import exp, expm1, inf

import gts
from gts.formats.tables import as_csv
from tests.flying.tank import TANK
from tests.support import ROOT, close, model_of


def test_each_mode_has_its_margin_and_its_chance_to_come_first():
    result = model_of(TANK).fmea()
    rows = {row.event: row for row in result.rows}
    readings = {event: row.margins[0].reading for event, row in rows.items()}
    expected = {"leak": -expm1(-3), "surge": -0.2 * expm1(-3), "runaway": inf, "drift": 0}
    assert readings == close(expected, 1e-8)
    assert {event for event, row in rows.items() if row.single_point} == {"leak", "runaway"}
    assert rows["surge"].first_probability == close(0.2 * (1 - exp(-1)))
    assert rows["surge"].probability == close(-expm1(-0.2))
    assert "gap = inf" in rows["runaway"].end_effects
    assert rows["drift"].signals == ("gauge",)
    for text in str(result), as_csv(result.full_table()):
        assert "reaches gauge" in text and "nearest deviation(x) = 0.19" in text
        assert "exceeds deviation(x) = 0.95 (limit 0.5, ratio 1.9)" in text


def test_no_chance_to_come_first_is_given_beside_another_law():
    result = model_of(TANK.replace("exponential(4e-3)", "Weibull(100, 2)")).fmea()
    assert {row.first_probability for row in result.rows} == {None}
    assert "needs all first events to be exponential" in str(result)


def test_dongs_table_of_single_points():
    model = gts.load(ROOT / "models" / "fbw" / "dong.gts", limits=gts.Limits(max_configurations=99))
    singles = [row for row in model.fmea().rows if row.single_point]
    assert [f"{row.first_probability:.3e}" for row in singles] == ["9.946e-06"] * 2 + [
        "4.973e-06"
    ] * 9
