"""The probability of a condition given the states of any one part, for all parts in one pass."""

import math
from array import array
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gts.diagrams import passes
from gts.diagrams.encoding import bits
from gts.diagrams.forest import Forest
from gts.diagrams.runner import floats

Weights = Sequence[float]

# These passes spend on a node as much time as this many steps of building it.
_STEPS_PER_NODE = 6


class Contrast(NamedTuple):
    """What an event means for the condition. What depends on an impossible case is `None`."""

    chance: float
    """Of the event itself."""
    given: float | None
    given_not: float | None
    difference: float | None
    """`given - given_not`, with more digits than subtracting them would leave."""


class Conditionals:
    def __init__(self, forest: Forest, weights: Sequence[Weights]) -> None:
        self._forest, self._weights = forest, weights
        self._firsts = {v.encoding.part: i for i, v in forest.part_variables() if not v.position}
        self._values, self._errors = forest.weighed(weights), floats(forest.slots)
        self.probability = min(self._evaluate({})[0], 1.0)
        self._given = floats(2 * len(forest.variables))
        self._slopes = floats(len(forest.variables))
        self._go_backward()

    def contrast(self, event: Mapping[int, int]) -> Contrast:
        """The event is that any of some parts is in a state of its bit mask."""
        if len(event) == 1:
            return self._of_one_part(*next(iter(event.items())))
        return self._of_several_parts(event)

    def _evaluate(self, changes: Mapping[int, Weights]) -> tuple[float, float]:
        """The root's probability and its rounding error, with other weights for a few parts."""
        forest, values = self._forest, self._values
        self._weigh(changes)
        forest.runner.spend(_STEPS_PER_NODE * forest.size)
        memory = forest.nodes, forest.sources, values, self._errors
        forest.runner.call(passes.sum_paths_precisely, *memory)
        self._weigh({part: self._weights[part] for part in changes})
        return values[forest.root], self._errors[forest.root]

    def _weigh(self, weights: Mapping[int, Weights]) -> None:
        for part in weights.keys() & self._firsts.keys():
            chances = self._forest.encodings[part].chances(weights[part])
            for variable, (true, false) in enumerate(chances, self._firsts[part]):
                slot = self._forest.sources[variable]
                self._values[slot], self._values[slot + 1] = true, false

    def _go_backward(self) -> None:
        forest, given, slopes = self._forest, self._given, self._slopes
        widths = array("i", [1]) * len(forest.variables)
        shares = array("d", [self._values[s ^ side] for s in forest.sources for side in (0, 1)])
        for part, first in self._firsts.items():
            encoding = forest.encodings[part]
            widths[first] = len(encoding.classes)
            for place, states in self._places(part):
                shares[place] = math.fsum([self._weights[part][state] for state in states])
        readers = {edge: v for v, edge in enumerate(forest.variables) if isinstance(edge, int)}
        memory = forest.nodes, widths, shares, self._values, self._errors
        scratch = floats(2 * forest.size), floats(len(given))
        for edge, nodes, variables in reversed(forest.trees):
            edge &= ~1
            if not edge:
                outcome = self.probability, self.probability, 0.0
            elif edge in readers:
                outcome = (
                    given[2 * readers[edge]],
                    given[2 * readers[edge] + 1],
                    slopes[readers[edge]],
                )
            else:
                outcome = (0.0, 1.0, -1.0) if forest.root & 1 else (1.0, 0.0, 1.0)
            tree = edge, nodes.start, nodes.stop, variables.start, variables.stop
            forest.runner.call(
                passes.condition_tree, tree, outcome, *memory, *scratch, given, slopes
            )

    def _places(self, part: int) -> list[tuple[int, list[int]]]:
        """For each class of a part, where the backward pass keeps it, and its states."""
        first, classes = self._firsts[part], self._forest.encodings[part].classes
        default = (1 << len(self._weights[part])) - 1 - sum(classes)
        places = [(2 * variable, bits(states)) for variable, states in enumerate(classes, first)]
        return [*places, (2 * first + 1, bits(default))]

    def _of_one_part(self, part: int, states: int) -> Contrast:
        (chance, inside), (_, outside) = _sides(self._weights[part], states)
        if part not in self._firsts:
            return Contrast(chance, self.probability, self.probability, 0.0)
        places = self._places(part)
        yes = _class_shares(places, inside, states)
        no = _class_shares(places, outside, ~states)
        given, given_not = (
            min(math.fsum([share * self._given[at] for at, share in side.items()]), 1.0)
            if side
            else None
            for side in (yes, no)
        )
        if given is None or given_not is None:
            return Contrast(chance, given, given_not, None)
        sloped = [
            sign * share * self._slopes[at >> 1]
            for sign, side in ((1, yes), (-1, no))
            for at, share in side.items()
            if not at & 1
        ]
        # Of the two sums for the difference, that with the smaller terms loses fewer digits.
        terms = min(sloped, [given, -given_not], key=lambda terms: sum(map(abs, terms)))
        return Contrast(chance, given, given_not, math.fsum(terms))

    def _of_several_parts(self, event: Mapping[int, int]) -> Contrast:
        """Takes a pass for each part, as the first of them to be in its mask."""
        cases: list[tuple[float, tuple[float, float]]] = []
        spared: dict[int, Weights] = {}
        rest = 1.0
        for part, states in event.items():
            (chance, inside), (other, outside) = _sides(self._weights[part], states)
            if chance * rest:
                cases.append((chance * rest, self._evaluate({**spared, part: inside})))
            spared[part] = outside
            rest *= other
        total = math.fsum([chance for chance, _ in cases])
        given = (
            math.fsum([chance / total * value for chance, (value, _) in cases]) if cases else None
        )
        if not rest:
            return Contrast(total, given, None, None)
        base, error = self._evaluate(spared)
        changes = [chance / total * ((v - base) + (e - error)) for chance, (v, e) in cases]
        return Contrast(total, given, base, math.fsum(changes) if cases else None)


def _sides(weights: Weights, states: int) -> list[tuple[float, Weights]]:
    """For the states of a mask and for the others: their chance, and the weights given them."""
    sides: list[tuple[float, Weights]] = []
    for side in (1, 0):
        kept = [w if states >> state & 1 == side else 0.0 for state, w in enumerate(weights)]
        total = math.fsum(kept)
        sides.append((total, [w / total for w in kept] if total else kept))
    return sides


def _class_shares(
    places: list[tuple[int, list[int]]], weights: Weights, states: int
) -> dict[int, float]:
    """States of no probability still settle the condition if they are all of one class."""
    if any(weights):
        return {at: math.fsum([weights[state] for state in members]) for at, members in places}
    met = [at for at, members in places if any(states >> state & 1 for state in members)]
    return {met[0]: 1.0} if len(met) == 1 else {}
