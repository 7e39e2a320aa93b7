"""Graph traversals on the start-up path, where importing a graph library would double the wait."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def reachable(roots: Iterable[Node], successors: Callable[[Node], Iterable[Node]]) -> list[Node]:
    """The roots and all that they lead to, nearest first."""
    found = list(dict.fromkeys(roots))
    seen = set(found)
    for node in found:
        for successor in successors(node):
            if successor not in seen:
                seen.add(successor)
                found.append(successor)
    return found


def strong_components(
    roots: Iterable[Node], successors: Callable[[Node], Iterable[Node]]
) -> list[list[Node]]:
    """The strongly connected components, each after those that it leads to (Tarjan)."""
    components: list[list[Node]] = []
    low: dict[Node, float] = {}
    open_nodes: list[Node] = []
    for root in roots:
        if root in low:
            continue
        low[root] = 0
        open_nodes.append(root)
        path = [(root, 0, iter(successors(root)))]
        while path:
            node, position, pending = path[-1]
            for successor in pending:
                if successor not in low:
                    low[successor] = len(open_nodes)
                    path.append((successor, len(open_nodes), iter(successors(successor))))
                    open_nodes.append(successor)
                    break
                low[node] = min(low[node], low[successor])
            else:
                path.pop()
                if low[node] == position:
                    components.append(open_nodes[position:][::-1])
                    del open_nodes[position:]
                    low.update(dict.fromkeys(components[-1], float("inf")))
                else:
                    low[path[-1][0]] = min(low[path[-1][0]], low[node])
    return components
