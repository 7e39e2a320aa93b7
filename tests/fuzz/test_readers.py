"""Whatever a data file holds, its reader gives a result or a GtsError.

For a longer run: `python -m tests.fuzz.test_readers FIRST_SEED SEEDS`.
"""

import io
import json
import os
import random
import re
import subprocess
import sys
import tempfile
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gts import GtsError
from gts.decoding import decode, plain
from tests.readers import READERS, rows_of, workbook
from tests.support import ROOT

NUMBERS = ["0", "1", "-1", "1e999", "1e308", "1e-320", "nan", "inf", "9" * 30, "9" * 5000, "1,5"]
PIECES = [
    *"\"'<>&;,.\\/#=@()[]{}|:-+ \t\n\r\0\x0c\x1c\x85\xa0\xad\xb2\u0301\u0663\u200b\u2028\u2212",
    *"\u201c\u201d\u2019\ufeff\uffff\u0130\xdf\U0001f600",
    *NUMBERS,
    "",
    *["sep=", "sep= \n", '"""', "&#0;", "&#10;", "<!--", "<![CDATA[", "]]>", "<?x?>", "\\ud800"],
    *["true", "class", "needs", "hazard ", "parameter ", "->", "(h)", "min", "[]", "{}", "x:y"],
]
TAGS = ["pow", "div", "mod", "log", "exp", "Weibull", "GLM", "periodic-test", "histogram", "switch"]
TAGS += ["lognormal-deviate", "int", "cardinality", "label", "factors", "diagram", "object", "f"]
WORD = re.compile(r"[\w.-]+|.", re.DOTALL)


def mutated(text, chance):
    for _ in range(chance.choice([1, 1, 2, 4])):
        parts = chance.choice([WORD.findall(text), re.split(r"(?<=[\n>])", text)]) or [""]
        at, other = chance.randrange(len(parts)), chance.choice(parts)
        piece = chance.choice(PIECES)
        match chance.randrange(6):
            case 0:
                text = text.replace(other, chance.choice([piece, *TAGS])) if other else text
                continue
            case 1 if numbers := [i for i, part in enumerate(parts) if part[-1:].isdigit()]:
                parts[chance.choice(numbers)] = chance.choice(NUMBERS)
            case 2:
                parts.insert(at, chance.choice([piece, other]))
            case 3:
                del parts[at : at + chance.choice([1, 1, 3, 1000])]
            case _:
                parts[at] = chance.choice([piece, other])
        text = "".join(parts)[:50_000]
    return text


def damaged(data, chance):
    at = chance.randrange(len(data) + 1)
    return data[:at] + chance.randbytes(chance.randrange(3)) + data[at + chance.randrange(3) :]


def mutated_workbook(data, chance):
    archive, saved = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    chosen = chance.choice([*archive.namelist(), *["xl/worksheets/sheet1.xml"] * 8])
    with zipfile.ZipFile(saved, "w") as copy:
        for name in archive.namelist():
            text = archive.read(name).decode()
            copy.writestr(name, mutated(text, chance) if name == chosen else text)
    return saved.getvalue()


def read_mutant(name, seed, folder):
    """Whether the reader took it."""
    chance = random.Random(seed)
    suffix, sample, _ = READERS[name]
    if suffix == ".csv" and chance.random() < 0.1:
        suffix, change = ".xlsx", chance.choice([damaged, mutated_workbook, mutated_workbook])
        data = change(workbook(rows_of(sample)), chance)
    else:
        encoding = chance.choice([*["utf-8"] * 8, "utf-16", "utf-16-be", "cp1252"])
        data = mutated(sample, chance).encode(encoding, "replace")
        data = damaged(data, chance) if chance.random() < 0.1 else data
    (folder / f"file{suffix}").write_bytes(data)
    try:
        READERS[name].read(folder / f"file{suffix}")
    except GtsError as error:
        str(error).encode()  # It can be shown.
        return False
    except Exception as error:
        error.add_note(f"{name}, seed {seed}")
        raise
    return True


@pytest.mark.parametrize("name", READERS)
def test_mutants_are_read_or_refused(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert {read_mutant(name, seed, tmp_path) for seed in range(40)} == {True, False}


@settings(max_examples=60)
@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=3)).map("".join))
def test_plain_text_keeps_every_place(text):
    assert [len(line) for line in plain(text).split("\n")] == list(map(len, text.split("\n")))


@settings(max_examples=60)
@given(st.binary())
def test_any_bytes_become_text_or_are_refused(data):
    with suppress(GtsError):
        assert not {*b"\0\r"} & {*decode(data, "file").text.encode()}


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on the address space")
def test_hostile_files_are_refused_under_a_cap_on_memory():
    command = [sys.executable, "-m", "tests.fuzz.hostile_files"]
    # Each thread of the linear algebra library reserves address space of its own.
    one_thread = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(command, cwd=ROOT, env=one_thread, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == []


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    with tempfile.TemporaryDirectory() as scratch:
        for reader in READERS:
            seeds = range(first, first + count)
            print(reader, sum(read_mutant(reader, seed, Path(scratch)) for seed in seeds), "read")
