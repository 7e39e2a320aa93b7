"""From the BDDs of a condition to its minimal sets, by way of a ZBDD (Rauzy's method)."""

import functools
import math
import operator
from array import array
from collections.abc import Callable, Sequence

from gts.diagrams import kernel
from gts.diagrams.encoding import bits
from gts.diagrams.forest import Forest
from gts.diagrams.kernel import UNION, WITHOUT, Ints
from gts.diagrams.runner import ints
from gts.diagrams.sets import EMPTY_SET, NO_SET, Route, Sets
from gts.diagrams.table import Program, Table

Routes = Callable[[int, int], Sequence[int]]


def minimal_sets(forest: Forest, routes: Routes) -> Sets:
    items = _Items(forest, routes)
    code, operands = _plan(forest, items)
    limits = forest.limits
    table = Table(forest.runner, kernel.run_zbdd, code, len(items.meanings), limits.max_nodes)
    table.run(math.inf)
    if table.overflowed:
        raise limits.exceeded("max_nodes", "the diagram of the cut sets has too many nodes")
    edges = [forest.root, *(meaning for meaning in items.meanings if isinstance(meaning, int))]
    nodes, roots = table.extract([EMPTY_SET if e & 1 else operands[e] for e in edges], 1, 0)
    return _Reader(nodes, items.meanings, dict(zip(edges, roots, strict=True))).sets(roots[0])


class _Items:
    """The levels of the ZBDD, and what makes each variable of the BDDs true.

    A level means some items of a part, or a whole module, given by its edge in the forest.
    """

    def __init__(self, forest: Forest, routes: Routes) -> None:
        self.program = Program()
        self.meanings: list[Route | int] = []
        self.levels = array("i", [-1]) * len(forest.variables)
        self.families = array("i", [NO_SET]) * len(forest.variables)
        ways = {
            index: routes(encoding.part, encoding.classes[position])
            for index, (encoding, position) in forest.part_variables()
        }
        costs = forest.costs(lambda index: min(map(bool, ways[index]), default=math.inf))
        for index, variable in enumerate(forest.variables):
            if isinstance(variable, int):
                self._add_module(index, variable, costs[variable])
            elif variable.position == 0:
                count = len(variable.encoding.classes)
                self._add_part(
                    index, variable.encoding.part, [ways[index + i] for i in range(count)]
                )

    def _add_module(self, index: int, edge: int, cost: float) -> None:
        if cost == 0:
            self.families[index] = EMPTY_SET
        elif cost < math.inf:
            self.levels[index] = self._add_level(edge)

    def _add_part(self, index: int, part: int, ways: list[Sequence[int]]) -> None:
        if len(ways) == 1 and len(ways[0]) == 1 and ways[0][0]:
            self.levels[index] = self._add_level(Route(part, ways[0][0]))
            return
        used = functools.reduce(operator.or_, (route for way in ways for route in way), 0)
        levels = {item: self._add_level(Route(part, 1 << item)) for item in bits(used)}
        for position, way in enumerate(ways):
            singles = [self._single_set([levels[item] for item in bits(route)]) for route in way]
            self.families[index + position] = self._minimal_union(singles)

    def _add_level(self, meaning: Route | int) -> int:
        self.meanings.append(meaning)
        return len(self.meanings) - 1

    def _single_set(self, levels: list[int]) -> int:
        family = EMPTY_SET
        for level in reversed(levels):
            family = self.program.emit(level, NO_SET, family)
        return family

    def _minimal_union(self, families: list[int]) -> int:
        """Merges in pairs, and then pairs of pairs, which keeps the operands small."""
        emit = self.program.emit
        for first in range(0, 2 * len(families) - 2, 2):
            a = emit(WITHOUT, families[first], families[first + 1])
            families.append(emit(UNION, a, emit(WITHOUT, families[first + 1], a)))
        return families[-1] if families else NO_SET


def _plan(forest: Forest, items: _Items) -> tuple[Ints, Ints]:
    """The whole program, and for each edge of the forest the operand of its minimal sets."""
    call = forest.runner.call
    operands = ints(forest.slots)
    operands[forest.root] = 1
    edges = call(kernel.mark_edges, forest.nodes, forest.sources, operands)
    start = len(items.program)
    code = ints(3 * (start + 4 * edges))
    code[: 3 * start] = items.program.code
    length = call(
        kernel.plan_minimal_sets, forest.nodes, items.levels, items.families, operands, code, start
    )
    return code[: 3 * length], operands


class _Reader:
    """Turns a ZBDD over items into `Sets` over whole routes."""

    def __init__(self, nodes: Ints, meanings: list[Route | int], modules: dict[int, int]) -> None:
        self._nodes = [(0, 0, 0), *zip(nodes[::3], nodes[1::3], nodes[2::3], strict=True)]
        self._meanings = meanings
        self._modules = modules
        self._sets = Sets()
        self._images = {NO_SET: NO_SET, EMPTY_SET: EMPTY_SET}

    def sets(self, root: int) -> Sets:
        pending = [root]
        while pending:
            edge = pending.pop()
            if edge >= 0 and edge not in self._images:
                pending += [~edge, *self._needs(edge)]
            elif edge < 0:
                self._images[~edge] = self._image(~edge)
        self._sets.root = self._images[root]
        return self._sets

    def _needs(self, edge: int) -> list[int]:
        level, low, high = self._nodes[edge >> 1]
        meaning = self._meanings[level]
        if isinstance(meaning, int):
            return [low, high, self._modules[meaning]]
        return [low, *(rest for _, rest in self._routes(meaning, high))]

    def _image(self, edge: int) -> int:
        level, low, high = self._nodes[edge >> 1]
        meaning, images = self._meanings[level], self._images
        if isinstance(meaning, int):
            return self._sets.choice(images[self._modules[meaning]], images[high], images[low])
        image = images[low]
        for route, rest in self._routes(meaning, high):
            image = self._sets.choice(self._sets.single(route), images[rest], image)
        return image

    def _routes(self, start: Route, edge: int) -> list[tuple[Route, int]]:
        """Each way to finish a route within its part, with the edge at which it leaves the part."""
        finished, pending = [], [(start, edge)]
        while pending:
            route, edge = pending.pop()
            level, low, high = self._nodes[edge >> 1]
            more = self._meanings[level]
            if edge > EMPTY_SET and not isinstance(more, int) and more.part == route.part:
                pending += [(route, low), (Route(route.part, route.items | more.items), high)]
            elif edge != NO_SET:
                finished.append((route, edge))
        return finished
