"""Small models whose hazard reads a flight, with answers that need none."""

import itertools
import math
from functools import cache

from hypothesis import strategies as st

from gts.limits import Limits
from tests.generated import KINDS, LIBRARY, RATES
from tests.support import model_of

FLIGHT = "flight F (duration = 1, step = 0.05, injectAt = 0.2);"


def pushed(pushes, rates, law="exponential({})", limit=0.5, more=""):
    """Each fault pushes a lag for good; it is unsafe if the pushes add up to more than 1/2."""
    parts = [
        f"Boolean d{i} (init = false); event f{i} (delay = {law.format(rate)});"
        f" transition f{i}: not d{i} -> d{i} := true;"
        for i, rate in enumerate(rates)
    ]
    total = " + ".join(f"(if d{i} then {push} else 0)" for i, push in enumerate(pushes))
    return f"""block B
      {" ".join(parts)} signal x; {FLIGHT} {more}
      hazard Top = deviation(x) > {limit};
      dynamics der(x) := 10 * ({total} - x);
    end"""


def holds_exactly(pushes, downs):
    """The probability of `pushed`'s hazard, given that of each fault."""
    return math.fsum(
        math.prod(p if down else 1 - p for p, down in zip(downs, state, strict=True))
        for state in itertools.product([False, True], repeat=len(pushes))
        if abs(sum(itertools.compress(pushes, state))) > 0.5
    )


@cache
def loaded(text, budget=10_000):
    return model_of(text, limits=Limits(max_configurations=budget))


@st.composite
def twins(draw):
    """A model judged by flight, and the same with the settled value of the lag in its place."""
    kinds = draw(st.lists(st.sampled_from(KINDS), min_size=3, max_size=4))
    lines = [f"{kind} C{i} (lambda = {draw(RATES)});" for i, kind in enumerate(kinds)]
    if draw(st.booleans()):
        lines += [
            "event common (delay = exponential(0.05));",
            "transition common: ?C0.fail & ?C1.fail;",
        ]
    lines += [f"assertion C{i}.in := C{i - 1}.up;" for i in (1, 2) if draw(st.booleans())]
    pushes = [draw(st.sampled_from([0.3, 0.3, -0.3, 0.7, -0.7, 0])) for _ in kinds]
    total = " + ".join(f"(if C{i}.up then 0 else {push})" for i, push in enumerate(pushes))
    head = "\n".join([LIBRARY, "block Main", *lines])
    flown = f"signal x; {FLIGHT} hazard Top = deviation(x) > 0.5;"
    flown += f" dynamics der(x) := 10 * ({total} - x);"
    return f"{head}\n{flown}\nend", f"{head}\nhazard Top = abs({total}) > 0.5;\nend"
