"""A fault tree for Graphviz. A repeated subtree is one node with several edges into it."""

import textwrap
from collections.abc import Iterable

from gts.trees.nodes import BasicEvent, Gate, Node, Tree, detail, one_line

_GATE_SHAPES = {"and": "house", "or": "invhouse", "atleast": "hexagon", "not": "invtriangle"}


def as_dot(tree: Tree) -> str:
    numbers = {node: i for i, node in enumerate(tree.nodes)}
    lines = [
        "digraph fault_tree {",
        f"  label={_label([tree.title, *tree.notes], 100)};",
        '  labelloc=t; ordering=out; fontname="Helvetica";',
        '  node [fontname="Helvetica", fontsize=10];',
        "  edge [dir=none];",
    ]
    for node, i in numbers.items():
        lines += _node(node, i)
        if isinstance(node, Gate):
            lines += [f"  g{i} -> n{numbers[below]};" for below in node.inputs]
    return "\n".join([*lines, "}", ""])


def _node(node: Node, i: int) -> list[str]:
    if not isinstance(node, Gate):
        shape = "ellipse" if isinstance(node, BasicEvent) else "house"
        label = _label([node.description, node.name, detail(node)], 28)
        return [f"  n{i} [shape={shape}, label={label}];"]
    return [
        f"  n{i} [shape=box, label={_label([node.description, node.name], 28)}];",
        f'  g{i} [shape={_GATE_SHAPES[node.kind]}, label="{node.logic}", margin=0];',
        f"  n{i} -> g{i} [weight=10];",
    ]


def _label(paragraphs: Iterable[str], width: int) -> str:
    """Graphviz reads backslashes and entities in a label, and limits the length of one string."""
    lines = [line for text in paragraphs for line in textwrap.wrap(one_line(text), width)]
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
    return " + ".join(f'"{line.translate(escapes)}\\n"' for line in lines or [""])
