"""The syntax definitions for editors know the words that the language has, and no others."""

import json
import re
import shutil
import subprocess

import pytest

from gts.files import shipped
from gts.flatten.extensions import EXTENSIONS
from gts.flatten.functions import BUILT_INS
from gts.flatten.library import _BUILT_IN
from gts.flatten.meanings import ATTRIBUTES
from gts.flatten.signals import SIGNAL_FUNCTIONS
from gts.syntax.grammar import grammar_text, parser
from gts.syntax.tree import OF_FLIGHTS
from gts.system.dynamics import ORDERS
from gts.system.flat import SEVERITIES
from gts.system.laws import DRAWS, LAWS

VSCODE, VIM = shipped("editors") / "vscode", shipped("editors") / "vim"


def language():
    reserved = [terminal.pattern.value for terminal in parser().terminals]
    promoted = re.search("%declare (.*)", grammar_text())[1].replace("_", "").lower().split()
    functions = [*BUILT_INS, *EXTENSIONS, *SIGNAL_FUNCTIONS, *LAWS, *DRAWS]
    functions += ["size", "der", "require"]
    attributes = [name for names in ATTRIBUTES.values() for name in names]
    names = [*_BUILT_IN, *SEVERITIES, *ORDERS, *OF_FLIGHTS, "hazard", "main", "owner"]
    return set(filter(str.isidentifier, reserved + promoted + functions + attributes + names))


def test_the_words_of_the_textmate_grammar():
    contributes = json.loads((VSCODE / "package.json").read_text())["contributes"]
    (entry,) = contributes["grammars"]
    grammar = json.loads((VSCODE / entry["path"]).read_text())
    assert grammar["scopeName"] == entry["scopeName"]
    assert json.loads((VSCODE / contributes["languages"][0]["configuration"]).read_text())
    patterns = [re.compile(rule.get("match", "")).pattern for rule in grammar["patterns"]]
    lists = re.findall(r"\\b\(([\w|]+)\)\\b", "\n".join(patterns))
    assert set("|".join(lists).split("|")) == language()


def test_the_words_of_the_vim_syntax():
    text = (VIM / "syntax" / "gts.vim").read_text()
    lists = re.findall(r"syntax keyword \w+ (.*)", text) + re.findall(r"<\(([\w|]+)\)>", text)
    assert set(re.findall(r"\w+", " ".join(lists))) == language()


@pytest.mark.skipif(not shutil.which("vim"), reason="Vim is not installed")
def test_vim_tells_keywords_from_names(tmp_path):
    line = "signal s (start = 1.5e-3); for i in 1..2 do P.in := sin(signal) /* if */ + sin;"
    (tmp_path / "m.gts").write_text(line)
    groups = f"map(range(1, {len(line)}), 'synIDattr(synID(1, v:val, 1), \"name\")')"
    commands = [f"set rtp^={VIM}", "filetype on", "syntax on", "edit m.gts"]
    commands += [f"call writefile({groups}, 'groups')", "quit"]
    flags = [word for command in commands for word in ("-c", command)]
    subprocess.run(["vim", "-Nnes", "-u", "NONE", "-i", "NONE", *flags], cwd=tmp_path, check=True)
    found = (tmp_path / "groups").read_text().splitlines()
    words = [f"{word[0]}:{found[word.start()][3:]}" for word in re.finditer("[a-z]+", line)]
    assert " ".join(words) == (
        "signal:Structure s: start:Attribute e:Number for:Keyword i: in:Keyword do:Keyword in: "
        "sin:Function signal: if:Comment sin:"
    )
