"""What tests in several folders need: reference material, peers, and models from text."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import gts

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is absent")
needs_scram = pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")


def model_of(text, root=None, limits=None, **parameters):
    """`gts.load` on a file that holds `text`."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.gts"
        path.write_text(text, encoding="utf-8")
        return gts.load(path, root, parameters, limits)


def sets_of(result):
    """The listed cut sets, each as its events joined by spaces."""
    return {" ".join(found.events) for found in result.cut_sets}


def chance(model, top=None, **options):
    (point,) = model.probability(top, **options).results
    return point.probability


def close(value, rel=1e-9):
    """Unlike `pytest.approx` by default, this does not take any tiny number for any other."""
    return pytest.approx(value, rel=rel, abs=0)


def run_gts(*arguments, **options):
    command = [sys.executable, "-m", "gts", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", **options)
