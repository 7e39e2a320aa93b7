"""A cache may be missing, damaged or stale, and only ever costs time."""

import pytest

from gts import cache
from gts.syntax.grammar import parser

DAMAGE = {
    "empty": lambda data: b"",
    "half written": lambda data: data[: len(data) // 2],
    "one bit wrong": lambda data: data[:-9] + bytes([data[-9] ^ 1]) + data[-8:],
}


@pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)
def test_a_damaged_entry_is_absent(tmp_path, damage):
    path = tmp_path / "new" / "entry"
    cache.keep(path, b"v1", b"some table or other")
    assert cache.recall(path, b"v1") == b"some table or other"
    assert cache.recall(path, b"v2") is None
    path.write_bytes(damage(path.read_bytes()))
    assert cache.recall(path, b"v1") is None


def test_an_entry_that_cannot_be_written_leaves_nothing(tmp_path):
    (tmp_path / "entry").mkdir()
    cache.keep(tmp_path / "entry", b"", b"data")
    assert cache.recall(tmp_path / "entry", b"") is None
    assert [path.name for path in tmp_path.iterdir()] == ["entry"]


def test_the_working_folder_is_never_the_cache(monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", "relative")
    monkeypatch.setattr("os.path.expanduser", lambda path: path)  # As it does without a home.
    assert cache.user_folder() is None


def test_a_damaged_parsing_table_is_mended_in_silence(tmp_path, monkeypatch, capfd, caplog):
    def tokens():
        return [(token.type, token.value) for token in parser.__wrapped__().lex("if x $ 1")]

    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    expected = [("IF", "if"), ("NAME", "x"), ("STRAY", "$"), ("NUMBER", "1")]
    assert tokens() == expected
    (table,) = (tmp_path / "gts").iterdir()
    table.write_bytes(table.read_bytes()[:1000])
    assert tokens() == expected
    monkeypatch.setattr("gts.syntax.grammar._build", None)
    assert tokens() == expected
    assert (capfd.readouterr().err, caplog.text) == ("", "")


def double(x):
    return x + x


def test_a_kernel_is_reused_only_while_whole_and_current(tmp_path, monkeypatch):
    import numba

    def reused(sources, value=2):
        compiled = numba.njit(_nrt=False)(double)
        cache.keep_compiled(compiled, sources)
        assert compiled(value) == 2 * value
        return bool(compiled.stats.cache_hits)

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    assert [reused(b"v1"), reused(b"v1"), reused(b"v2")] == [False, True, False]
    (integers,) = tmp_path.rglob("*.kernel")
    assert not reused(b"v2", 0.25)
    (reals,) = set(tmp_path.rglob("*.kernel")) - {integers}
    integers.write_bytes(reals.read_bytes())
    assert [reused(b"v2"), reused(b"v2"), reused(b"v2", 0.25)] == [False, True, True]
