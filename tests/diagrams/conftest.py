import pytest

from gts.diagrams import table
from gts.diagrams.runner import Runner


@pytest.fixture(params=["interpreted", "compiled"])
def either_kernel(request, monkeypatch):
    """Runs a test both ways, pausing the kernel every few steps so that it must resume."""
    monkeypatch.setattr(Runner, "compiles", request.param == "compiled")
    monkeypatch.setattr(table, "_COMPILED_SLICE", 3)
    monkeypatch.setattr(table, "_INTERPRETED_SLICE", 3)
