"""What tests in several folders need: reference material, peers, and models from text."""

import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is absent")
needs_scram = pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")
