"""Functional hazard assessment: how severe a failure condition is, from assessors' judgements."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from gts.errors import GtsError
from gts.limits import Limits

if TYPE_CHECKING:
    from gts.assessment.result import Assessment

NEAR_TIE = 0.05


def fha(
    path: str | os.PathLike[str], *, near_tie: float = NEAR_TIE, limits: Limits | None = None
) -> "Assessment":
    """Classify the failure conditions of a TOML study by fuzzy comprehensive evaluation.

    A class whose membership is within `near_tie` of the chosen one's gives a warning.
    """
    from gts.assessment.assess import assess
    from gts.assessment.study import read_study

    if not 0 <= near_tie <= 1:
        raise GtsError(f"--near-tie takes a difference of memberships from 0 to 1, not {near_tie}")
    return assess(read_study(Path(path), limits or Limits()), near_tie)
