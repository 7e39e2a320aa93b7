"""A fault tree as indented text."""

from collections.abc import Iterator

from gts.trees.nodes import Gate, Node, Tree, detail, one_line

# Deeper gates start again at the margin, or a long chain would be mostly spaces.
_MOST_LEVELS = 12


def outline(tree: Tree) -> Iterator[str]:
    shown: set[Node] = set()
    postponed: set[Node] = set()
    roots: list[Node] = [tree.top]
    for root in roots:
        pending = [(root, 0)]
        while pending:
            node, level = pending.pop()
            line = "  " * level + one_line(f"{node.name} [{detail(node)}] {node.description}")
            if not isinstance(node, Gate):
                yield line
            elif node in shown:
                yield f"{line} (see above)"
            elif level and (level >= _MOST_LEVELS or node in postponed):
                roots += [] if node in postponed else [node]
                postponed.add(node)
                yield f"{line} (see below)"
            else:
                shown.add(node)
                pending += [(below, level + 1) for below in reversed(node.inputs)]
                yield line
        yield ""
    yield from map(one_line, tree.notes)
