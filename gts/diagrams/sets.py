"""A family of sets of routes as a graph, in which a module's family appears only once."""

from typing import NamedTuple

NO_SET = 0
EMPTY_SET = 1


class Route(NamedTuple):
    part: int
    items: int


# A node, and the least and the greatest order of the sets wanted from it.
_Slice = tuple[int, int, int]


class Sets:
    """Each node is a family. Nodes 0 and 1 are {} and {{}}, and a *single* is one set of one route.

    Any other node is a *choice* `(head, tail, others)` of older nodes: every union of a set of
    `head` and a set of `tail`, and also the sets of `others`. No set arises twice.
    """

    def __init__(self) -> None:
        self.root = NO_SET
        self.singles: dict[Route, int] = {}
        self.choices: dict[int, tuple[int, int, int]] = {}
        self.lowest = [0, 0]
        self.highest = [0, 0]

    def __len__(self) -> int:
        return len(self.lowest)

    def single(self, route: Route) -> int:
        if route not in self.singles:
            self.singles[route] = self._add(route.items.bit_count(), route.items.bit_count())
        return self.singles[route]

    def choice(self, head: int, tail: int, others: int) -> int:
        if NO_SET in (head, tail):
            return others
        lowest = self.lowest[head] + self.lowest[tail]
        highest = self.highest[head] + self.highest[tail]
        if others != NO_SET:
            lowest, highest = min(lowest, self.lowest[others]), max(highest, self.highest[others])
        node = self._add(lowest, highest)
        self.choices[node] = head, tail, others
        return node

    def _add(self, lowest: int, highest: int) -> int:
        self.lowest.append(lowest)
        self.highest.append(highest)
        return len(self.lowest) - 1

    def count_by_order(self) -> dict[int, int]:
        """Counts are the digits of one large integer per node, from its lowest order up."""
        totals = [0] + [1] * (len(self) - 1)
        for node, (head, tail, others) in self.choices.items():
            totals[node] = totals[head] * totals[tail] + totals[others]
        digit_bytes = max(totals).bit_length() // 8 + 1
        packed = self._packed_counts(8 * digit_bytes)
        data = packed.to_bytes(packed.bit_length() // 8 + 1, "little")
        counts = (
            int.from_bytes(data[start : start + digit_bytes], "little")
            for start in range(0, len(data), digit_bytes)
        )
        return {order: n for order, n in enumerate(counts, self.lowest[self.root]) if n}

    def _packed_counts(self, width: int) -> int:
        lowest = self.lowest
        last_reader = {child: node for node, children in self.choices.items() for child in children}
        packed = [0] + [1] * (len(self) - 1)
        for node, (head, tail, others) in self.choices.items():
            shift = lowest[head] + lowest[tail] - lowest[node]
            packed[node] = packed[head] * packed[tail] << width * shift
            if others != NO_SET:
                packed[node] += packed[others] << width * (lowest[others] - lowest[node])
            # In a long chain, keeping every node's counts would take quadratic memory.
            for child in (head, tail, others):
                if last_reader[child] == node and child != self.root:
                    packed[child] = 0
        return packed[self.root]

    def up_to(self, order: int) -> "Sets":
        """The sets of at most that order."""
        if self.highest[self.root] <= order:
            return self
        kept = Sets()
        routes = {node: route for route, node in self.singles.items()}
        images: dict[_Slice | None, int] = {None: NO_SET, (EMPTY_SET, 0, 0): EMPTY_SET}
        top = self._slice(self.root, 0, order)
        pending = [top]
        while pending:
            wanted = pending.pop()
            if wanted is None or wanted in images:
                continue
            if wanted[0] in routes:
                images[wanted] = kept.single(routes[wanted[0]])
                continue
            needs = self._split(*wanted)
            if missing := [need for need in needs if need not in images]:
                pending += [wanted, *missing]
                continue
            image = images[needs[0]]
            for at in range(1, len(needs), 2):
                image = kept.choice(images[needs[at]], images[needs[at + 1]], image)
            images[wanted] = image
        kept.root = images[top]
        return kept

    def _slice(self, node: int, least: int, most: int) -> _Slice | None:
        least, most = max(least, self.lowest[node]), min(most, self.highest[node])
        return (node, least, most) if node != NO_SET and least <= most else None

    def _split(self, node: int, least: int, most: int) -> list[_Slice | None]:
        """The slice of a choice's others, then pairs of slices of its head and its tail."""
        head, tail, others = self.choices[node]
        lowest, highest = self.lowest, self.highest
        slices = [self._slice(others, least, most)]
        # Going through the orders of the narrower one makes the fewest pairs.
        if highest[head] - lowest[head] > highest[tail] - lowest[tail]:
            head, tail = tail, head
        first = max(lowest[head], least - highest[tail])
        for order in range(first, min(highest[head], most - lowest[tail]) + 1):
            slices += [(head, order, order), self._slice(tail, least - order, most - order)]
        return slices
