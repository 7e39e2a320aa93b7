from tests.support import model_of

MODEL = """include "blocks.gts"; block M Source A, B, Idle;
  hazard Minor (severity = MINOR, time = 100) = not A.out;
  hazard Crash (severity = CATASTROPHIC, time = 1000) = not A.out and not B.out; end"""


def test_a_row_shows_the_graver_hazard_too():
    result = model_of(MODEL).fmea()
    assert list(map(str, result.rows[0].combinations)) == [
        "Crash (CATASTROPHIC): A.failure, B.failure",
        "Minor (MINOR): A.failure",
    ]
    assert "Crash (CATASTROPHIC): A.failure" in result.full_table().rows[0][-1]
    table = result.table()
    assert table.summary.endswith("1 single point of Minor")
    assert table.rows[0][-1] == "single point, MINOR; latent: Crash (CATASTROPHIC) with B.failure"
    assert table.rows[2][-1] == "in no minimal cut set"


def test_different_times_are_explained():
    assert "--time" in str(model_of(MODEL).fmea())
    assert "--time" not in str(model_of(MODEL).fmea(time=10))
