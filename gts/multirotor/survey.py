"""Every failure of a frame up to some number of rotors."""

import itertools
import math
from collections.abc import Sequence

from gts.errors import Diagnostic, GtsError, LimitError, warning
from gts.multirotor.authority import TOLERANCE, Authority, live_after, narrow_warning
from gts.multirotor.frames import Frame
from gts.multirotor.result import Case, Controllability

MOST_CASES = 1 << 17


def survey(
    name: str, frame: Frame, yaw: bool, max_failures: int, warnings: Sequence[Diagnostic]
) -> Controllability:
    count = len(frame.rotors)
    failures = _failures(count, max_failures)
    authority = Authority(frame, yaw)
    if problem := authority.why_grounded():
        raise GtsError(problem)
    live = live_after(failures, count)
    margins = authority.margins(live)
    if doubt := narrow_warning(live, margins):
        warnings = [*warnings, warning(doubt)]
    verdicts, indices = (margins > TOLERANCE).tolist(), authority.indices(live).tolist()
    intact, *cases = map(Case, failures, verdicts, indices)
    needed = {k: authority.ratio_needed(live_after(_failures(count, k), count)) for k in (1, 2)}
    return Controllability(
        frame=name,
        yaw=yaw,
        thrust_to_weight=frame.thrust_to_weight,
        mass=frame.mass,
        assumed=frame.assumed,
        index=intact.index,
        thrust_to_weight_needed=needed,
        cases=tuple(cases),
        _geometry=frame,
        warnings=tuple(warnings),
    )


def _failures(count: int, most: int) -> list[tuple[int, ...]]:
    """Fewest first, beginning with none."""
    if most < 0:
        raise GtsError("--max-failures cannot be negative")
    sizes = range(min(most, count) + 1)
    if (cases := sum(math.comb(count, size) for size in sizes)) > MOST_CASES:
        raise LimitError(
            f"up to {most} failures among {count} rotors make {cases:,} cases: "
            f"the limit is {MOST_CASES:,}; lower --max-failures"
        )
    return [case for size in sizes for case in itertools.combinations(range(1, count + 1), size)]
