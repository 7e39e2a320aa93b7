import pytest

import gts
from gts.system.trace import Step, read_trace
from tests.support import ROOT

# Every later release must read this as it stands.
VERSION_1 = """gts trace 1
// all that the format can say
fire Main.failure @ 12.5  // a remark
auto Backup.start
# another remark
e#2
set Mode.name = "a // b @ c"
force P[1].out = false
down Main
up Main
release P[1].out
"""


@pytest.fixture
def file(tmp_path):
    return tmp_path / "a.trace"


@pytest.fixture
def session():
    return gts.load(ROOT / "models" / "cooling.gts").step()


@pytest.mark.parametrize(("encoding", "end"), [("utf-8", "\n"), ("utf-16", " \r\n")])
def test_version_1(file, encoding, end):
    file.write_bytes(VERSION_1.replace("\n", end).encode(encoding))
    assert read_trace(file, gts.Limits()) == [
        Step("fire", "Main.failure", time=12.5),
        Step("auto", "Backup.start"),
        Step("fire", "e#2"),
        Step("set", "Mode.name", '"a // b @ c"'),
        Step("force", "P[1].out", "false"),
        Step("down", "Main"),
        Step("up", "Main"),
        Step("release", "P[1].out"),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("gts trace 2\nfire e", "version 1, not 2"),
        ("fir e", "did you mean 'fire'"),
        ("fire e @ 1,5", "not a time"),
        ("set x", "set VARIABLE = VALUE"),
    ],
)
def test_a_malformed_trace_moves_nothing(session, file, text, message):
    session.fire("Tank.failure")
    file.write_text(text)
    with pytest.raises(gts.GtsError, match=message):
        session.load(file)
    assert len(session.trace) == 1


@pytest.mark.parametrize(
    ("line", "message"), [("Main.failure", "needs Main.working"), ("Tank.burst", "no event")]
)
def test_it_stops_at_the_first_step_that_does_not_apply(session, file, line, message):
    file.write_text(f"Main.failure\nValve[1].loss\n{line}\nTank.failure\n")
    with pytest.raises(gts.GtsError, match=rf"(?s){message}.*a\.trace:3:1"):
        session.load(file)
    assert [s.name for s in session.trace] == ["Main.failure", "Backup.start", "Valve[1].loss"]


def test_saving_overwrites_only_a_trace(session, file):
    session.save(file)
    session.save(file)
    file.write_text("block Precious end")
    with pytest.raises(gts.GtsError, match="not a saved trace"):
        session.save(file)
    assert file.read_text() == "block Precious end"
