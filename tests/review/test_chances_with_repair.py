from math import expm1

import numpy as np
from scipy.linalg import expm

import gts
from tests.support import close, model_of

MIXED = """include "components.gts"; block S
    Repairable A, C, D (lambda = 1e-3, mu = 1);
    NonRepairable B (lambda = 2e-6);
    PeriodicallyTested T (lambda = 1e-5, interval = 100);
    hazard H (time = 1000, maxProbability = 1e-3) =
      not (A.working and B.working and T.working and (C.working or D.working)); end"""


def test_offenders_are_ranked_by_the_measure_that_is_limited():
    check = model_of(MIXED).verify().hazards[0].checks[-1]
    pair = np.array([[-2e-3, 2e-3, 0], [1, -1.001, 1e-3], [0, 0, 0]])
    assert [(found.events, found.ever) for found in check.cut_sets] == [
        (("A.failure",), close(-expm1(-1))),
        (("T.failure",), close(-expm1(-0.01))),
        (("B.failure",), close(-expm1(-0.002))),
        (("C.failure", "D.failure"), close(expm(1000 * pair)[0, 2])),
    ]
    assert check.cut_sets[0].probability == close(1e-3 / 1.001)


def test_a_single_point_that_is_sound_at_the_end_is_not_lost_among_many_pairs():
    model = model_of("""include "components.gts"; block S
        NonRepairable U[20] (lambda = 1e-6); PeriodicallyTested T (lambda = 1e-5, interval = 100);
        hazard H (time = 1000, maxProbability = 1e-3) = not T.working or #(U.working) < 19; end""")
    assert model.verify().hazards[0].checks[-1].cut_sets[0].events == ("T.failure",)


def test_a_list_ranked_at_the_end_of_the_mission_says_so():
    model = model_of("""include "components.gts"; block S
        Repairable A (lambda = 1e-2, mu = 0.01); Wearing W (scale = 100);
        hazard H (time = 100, maxProbability = 1e-3) = not A.working and not W.working; end""")
    result = model.verify()
    assert result.hazards[0].checks[-1].cut_sets[0].ever is None
    assert "holds when the mission ends" in str(result)


def test_a_replaced_mission_time_is_told():
    assert "over 2 h, not the 1000 h that it states" in str(model_of(MIXED).verify(time=2))


def test_a_mode_stays_in_effect_whatever_follows_it():
    rows = {row.event: row for row in gts.load(gts.examples()["cooling"]).fmea().rows}
    assert rows["Main.failure"].probability == close(-expm1(-720e-4))
    assert {name for name, row in rows.items() if row.shared} == {
        "Backup.failure",
        "Backup.failToStart",
    }


def test_a_mode_is_in_effect_while_it_waits_and_while_it_is_mended():
    model = model_of("""domain Stage {UP, WAITING, MENDING} block S
        Stage stage (init = UP);
        event failure (delay = exponential(1));
        event call (delay = exponential(2), automatic = true);
        event repair (delay = exponential(4));
        transition failure: stage == UP -> stage := WAITING;
          call: stage == WAITING -> stage := MENDING; repair: stage == MENDING -> stage := UP;
        hazard H (time = 100) = stage != UP; end""")
    assert model.fmea().rows[0].probability == close(0.75 / 1.75)
