"""The examples in the README and docs/ run, and print what they show.

A `gts` block that starts with `// NAME.gts` is saved under that name, as is a `toml` block with
`# NAME.toml`. In a `console` block, `...` stands for any text. `python` blocks are executed.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SHELL_PRELUDE = f'gts() {{ "{sys.executable}" -m gts "$@"; }}; '


def run_session(session):
    for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", session, re.MULTILINE):
        done = subprocess.run(
            ["bash", "-c", SHELL_PRELUDE + command],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            env={**os.environ, "PYTHONUNBUFFERED": "1"},
        )
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        matches = doctest.OutputChecker().check_output(expected, done.stdout, flags)
        assert matches, f"$ {command}\n{done.stdout}"


@pytest.mark.skipif(not shutil.which("bash"), reason="the examples are written for bash")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, tmp_path, monkeypatch):
    text = page.read_text(encoding="utf-8")
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", text):
        assert (page.parent / target).exists(), target
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "models", "models")
    names = {}
    for language, body in re.findall(r"^```(\w*)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        if (language == "gts" and (name := re.match(r"// (\S+\.gts)\n", body))) or (
            language == "toml" and (name := re.match(r"# (\S+\.toml)\n", body))
        ):
            (tmp_path / name[1]).write_text(body, encoding="utf-8")
        elif language == "console":
            run_session(body)
        elif language == "python":
            exec(body, names)
