"""The completion scripts, in the real shells."""

import os
import shutil
import subprocess

import pexpect
import pytest

from gts.cli.completion import completion, script
from gts.errors import GtsError

CASES = {
    "gts cuts": "gts cutsets",
    "gts --v": "gts --version",
    "gts cutsets --max-o": "gts cutsets --max-order",
    "gts cutsets pu": "gts cutsets pumps.gts",
    "gts cutsets --json pu": "gts cutsets --json pumps.gts",
    "gts cutsets --top pu": "gts cutsets --top pu",
    "gts cutsets --top=pu": "gts cutsets --top=pu",
    "gts tree pumps.gts -o pu": "gts tree pumps.gts -o pumps.gts",
    "gts tree --output=pu": "gts tree --output=pumps.gts",
    "gts check my": r"gts check my\ model.gts",
    "gts examples cool": "gts examples cooling",
    "gts examples -o pu": "gts examples -o pumps.gts",
    "gts completion z": "gts completion zsh",
}
# Each binds ^T to print the line being edited, and to clear it.
SHELLS = {
    "bash": (
        ["--norc", "--noprofile"],
        """bind -x '"\\C-t": echo "<<$READLINE_LINE>>"; READLINE_LINE='""",
    ),
    "zsh": (
        ["-f"],
        "autoload compinit; compinit -uD; bindkey -e; "
        'show() { print -r "<<$BUFFER>>"; BUFFER=; }; zle -N show; bindkey "^T" show',
    ),
}


def prepare(shell, folder):
    if not shutil.which(shell):
        pytest.skip(f"{shell} is not installed")
    for name in "pumps.gts", "my model.gts":
        (folder / name).touch()
    (folder / "script").write_text(script(shell), encoding="utf-8")
    return {"cwd": folder, "env": {"PATH": os.environ["PATH"], "HOME": str(folder), "TERM": "dumb"}}


@pytest.mark.parametrize("shell", SHELLS)
def test_pressing_tab(shell, tmp_path):
    flags, setup = SHELLS[shell]
    with pexpect.spawn(shell, flags, encoding="utf-8", **prepare(shell, tmp_path)) as terminal:
        terminal.delaybeforesend = None
        terminal.sendline(f"{setup}; source ./script; echo $((6 * 7))ready")
        terminal.expect("42ready")
        for typed, expected in CASES.items():
            terminal.send(f"{typed}\t\x14")
            terminal.expect("<<(gts.*?)>>")
            assert terminal.match[1].rstrip(" =") == expected


def test_fish(tmp_path):
    options = prepare("fish", tmp_path)
    # Fish itself offers files after any "=".
    cases = {typed: line for typed, line in CASES.items() if "=" not in typed}
    asks = [f"echo (complete -C '{typed}' | cut -f1)" for typed in cases]
    command = ["fish", "--no-config", "-c", "; ".join(["source script", *asks])]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True, **options)
    for (typed, line), offered in zip(cases.items(), done.stdout.splitlines(), strict=True):
        start, _, word = typed.rpartition(" ")
        assert f"{start} {offered or word}" == line.replace("\\", "")


def test_an_unknown_shell():
    with pytest.raises(GtsError, match="choose bash, zsh, fish"):
        completion("csh")
