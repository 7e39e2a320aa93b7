"""Removes the unknowns of a circuit by solving their equations for the least fixed point.

Each loop is solved by Gaussian elimination. A definition is written as a sum of products of
unknowns, with literals for coefficients; the least solution of `x = a or (x and b)` is `a`, which
is put for `x` in the other definitions. This adds no negation, and a network of n nodes and
width w takes about n * w**2 gates. A loop whose sums grow too long is unrolled instead.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from gts.diagrams.circuit import FALSE, TRUE, Circuit, Kind
from gts.graphs import reachable, strong_components
from gts.limits import Limits

# A sum of products: for each set of literals of unknowns, its coefficient. Never changed in place.
_Sum = dict[frozenset[int], int]
_NO_UNKNOWN: frozenset[int] = frozenset()

# How many more products than unknowns a sum may have.
_SPARE_PRODUCTS = 100
# Eliminating the wanted unknowns last saves substituting back, but each lengthens the sums.
_MOST_POSTPONED = 3


class _TooManyProducts(Exception):
    pass


def least_fixed_point(
    circuit: Circuit, equations: dict[int, int], outputs: Sequence[int], limits: Limits
) -> list[int]:
    """For each output, an equivalent literal that is free of unknowns.

    `equations` defines each unknown, and must be monotone in the unknowns of the same loop.
    """

    def successors(node: int) -> list[int]:
        if circuit.nodes[node].kind is Kind.UNKNOWN:
            return [equations[2 * node] >> 1]
        return [operand >> 1 for operand in circuit.nodes[node].operands]

    images = _Images(circuit, limits)
    components = strong_components([output >> 1 for output in outputs], successors)
    read_outside = {output >> 1 for output in outputs}
    for component in components:
        read_outside |= {read for node in component for read in successors(node)} - set(component)
    for component in components:
        nodes = sorted(component)
        gates = [node for node in nodes if circuit.nodes[node].operands]
        loop = {2 * node: equations[2 * node] for node in nodes if 2 * node in equations}
        if loop:
            try:
                _Elimination(images, loop, gates).solve(_wanted(circuit, nodes, read_outside))
            except _TooManyProducts:
                _unroll(images, loop, gates)
        images.update(gates)
    return [images.of(output) for output in outputs]


def _wanted(circuit: Circuit, nodes: list[int], read_outside: set[int]) -> list[int]:
    """The unknowns among a loop's nodes that the rest of the circuit reads."""
    inside = set(nodes)
    read = reachable(
        [node for node in nodes if node in read_outside],
        lambda node: [o >> 1 for o in circuit.nodes[node].operands if o >> 1 in inside],
    )
    return [2 * node for node in read if circuit.nodes[node].kind is Kind.UNKNOWN]


class _Images:
    """The literal, free of unknowns, that stands for each node; by default the node itself."""

    def __init__(self, circuit: Circuit, limits: Limits) -> None:
        self.circuit = circuit
        self._limits = limits
        self._first_new_node = len(circuit.nodes)
        self._images: dict[int, int] = {}

    def of(self, literal: int) -> int:
        return self._images.get(literal >> 1, literal & ~1) ^ (literal & 1)

    def assign(self, unknown: int, image: int) -> None:
        self._images[unknown >> 1] = image

    def update(self, gates: list[int]) -> None:
        for node in gates:
            gate = self.circuit.nodes[node]
            if any(operand >> 1 in self._images for operand in gate.operands):
                self._images[node] = self.circuit.at_least(
                    gate.minimum, map(self.of, gate.operands)
                )

    def check_size(self) -> None:
        if len(self.circuit.nodes) - self._first_new_node > self._limits.max_size:
            raise self._limits.exceeded("max_size", "solving a loop takes too many terms")


def _unroll(images: _Images, loop: dict[int, int], gates: list[int]) -> None:
    """Iterate from false. Every round but the last turns an unknown true, so n rounds suffice."""
    values = [FALSE] * len(loop)
    for _ in loop:
        for unknown, value in zip(loop, values, strict=True):
            images.assign(unknown, value)
        images.update(gates)
        images.check_size()
        values = [images.of(definition) for definition in loop.values()]
    for unknown, value in zip(loop, values, strict=True):
        images.assign(unknown, value)


class _Elimination:
    def __init__(self, images: _Images, loop: dict[int, int], gates: list[int]) -> None:
        self._images = images
        self._circuit = images.circuit
        self._most_products = len(loop) + _SPARE_PRODUCTS
        expanded = self._expand(loop, gates)
        # A monotone function stays the same when its products lose their negated unknowns.
        self._sums = {
            unknown: self._sum(
                (frozenset(u for u in product if not u & 1), coefficient)
                for product, coefficient in expanded[definition].items()
            )
            for unknown, definition in loop.items()
        }

    def solve(self, wanted: list[int]) -> None:
        readers = defaultdict(set)
        for unknown in self._sums:
            for read in self._reads(unknown):
                readers[read].add(unknown)
        order = _narrow_order({u: readers[u] | self._reads(u) for u in self._sums}, wanted)
        if len(wanted) <= _MOST_POSTPONED:
            order.sort(key=wanted.__contains__)
        for unknown in order:
            self._sums[unknown] = {p: c for p, c in self._sums[unknown].items() if unknown not in p}
            reads = self._reads(unknown)
            for reader in sorted(readers.pop(unknown) - {unknown}):
                self._sums[reader] = self._substitute(self._sums[reader], unknown)
                for read in reads:
                    readers[read].add(reader)
            for others in map(readers.__getitem__, reads):
                others.discard(unknown)
            self._images.check_size()
        for unknown in reversed(order):
            self._images.assign(unknown, self._evaluate(self._sums[unknown]))

    def _reads(self, unknown: int) -> set[int]:
        return set().union(*self._sums[unknown])

    def _expand(self, loop: dict[int, int], gates: list[int]) -> dict[int, _Sum]:
        """The sum for each literal that the definitions need."""
        nodes, inside = self._circuit.nodes, set(gates)

        def operands(literal: int) -> list[int]:
            gate = nodes[literal >> 1]
            return [o ^ (literal & 1) for o in gate.operands] if literal >> 1 in inside else []

        sums: dict[int, _Sum] = {}
        for literal in sorted(reachable(loop.values(), operands)):
            if literal & ~1 in loop:
                sums[literal] = {frozenset([literal]): TRUE}
            elif terms := [sums[operand] for operand in operands(literal)]:
                minimum = nodes[literal >> 1].minimum
                sums[literal] = self._at_least(
                    len(terms) + 1 - minimum if literal & 1 else minimum, terms
                )
            else:
                sums[literal] = self._sum([(_NO_UNKNOWN, self._images.of(literal))])
        return sums

    def _at_least(self, minimum: int, terms: list[_Sum]) -> _Sum:
        if minimum == 1:
            return self._sum(entry for term in terms for entry in term.items())
        reached: list[_Sum] = [{_NO_UNKNOWN: TRUE}] + [{}] * minimum
        for seen, term in enumerate(terms, 1):
            lowest = max(1, minimum - (len(terms) - seen))
            for count in range(min(seen, minimum), lowest - 1, -1):
                products = self._products(reached[count - 1], term)
                reached[count] = self._sum([*reached[count].items(), *products])
        return reached[minimum]

    def _substitute(self, sum_: _Sum, unknown: int) -> _Sum:
        kept = [(p, c) for p, c in sum_.items() if unknown not in p]
        factor = {p - {unknown}: c for p, c in sum_.items() if unknown in p}
        return self._sum([*kept, *self._products(factor, self._sums[unknown])])

    def _products(self, a: _Sum, b: _Sum) -> list[tuple[frozenset[int], int]]:
        if min(len(a), len(b)) > _SPARE_PRODUCTS:
            raise _TooManyProducts
        return [
            (p | q, self._circuit.all_of([c, d]))
            for p, c in a.items()
            for q, d in b.items()
            if not any(unknown ^ 1 in p for unknown in q)
        ]

    def _sum(self, entries: Iterable[tuple[frozenset[int], int]]) -> _Sum:
        coefficients = defaultdict(list)
        for product, coefficient in entries:
            if coefficient != FALSE:
                coefficients[product].append(coefficient)
        if len(coefficients) > self._most_products:
            raise _TooManyProducts
        any_of = self._circuit.any_of
        return {p: c[0] if len(c) == 1 else any_of(c) for p, c in coefficients.items()}

    def _evaluate(self, sum_: _Sum) -> int:
        return self._circuit.any_of(
            self._circuit.all_of([coefficient, *map(self._images.of, sorted(product))])
            for product, coefficient in sum_.items()
        )


def _narrow_order(neighbours: dict[int, set[int]], wanted: list[int]) -> list[int]:
    """A sweep of the graph towards the wanted unknowns, which keeps the sums short.

    It is breadth-first from one end, reversed (Cuthill and McKee).
    """

    def by_degree(unknown: int) -> list[int]:
        return sorted(neighbours[unknown], key=lambda other: (len(neighbours[other]), other))

    order: dict[int, None] = {}
    for start in [*wanted, *neighbours]:
        if start not in order:
            far_end = reachable([start], by_degree)[-1]
            near_end = reachable([far_end], by_degree)[-1]
            order.update(dict.fromkeys(reachable([near_end], by_degree)))
    return list(reversed(order))
