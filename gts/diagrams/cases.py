"""The probability of a condition in each of many cases, which give a few parts other weights."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice

from gts.diagrams import kernel
from gts.diagrams.forest import Forest

MOST_VISITS = 200_000_000

Case = Mapping[int, Sequence[float]]


def probabilities_in(
    forest: Forest, weights: Sequence[Sequence[float]], cases: Iterable[Case]
) -> Iterator[float]:
    """Takes a pass for each case, and ends early once it has visited `MOST_VISITS` nodes."""
    values = forest.weighed(weights)
    firsts = ((i, v) for i, v in forest.part_variables() if not v.position)
    slots = {variable.encoding.part: forest.sources[i] for i, variable in firsts}

    def weigh(case: Case) -> None:
        for part in case.keys() & slots.keys():
            slot = slots[part]
            for values[slot], values[slot + 1] in forest.encodings[part].chances(case[part]):
                slot += 2

    for case in islice(cases, MOST_VISITS // forest.size):
        weigh(case)
        forest.runner.spend(forest.size)
        forest.runner.call(kernel.sum_paths, forest.nodes, forest.sources, values)
        yield min(values[forest.root], 1.0)
        weigh({part: weights[part] for part in case})
