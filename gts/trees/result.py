"""A fault tree as a result: it prints, writes and draws itself."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gts.files import pick_format, write_text
from gts.results import Result, Table, counted
from gts.trees.dot import as_dot
from gts.trees.nodes import Tree, detail, inputs_of
from gts.trees.openpsa import as_openpsa, identifiers
from gts.trees.outline import outline
from gts.trees.svg import as_svg

FORMATS: dict[str, Callable[[Tree], str]] = {
    ".xml": as_openpsa,
    ".opsa": as_openpsa,
    ".dot": as_dot,
    ".svg": as_svg,
}


@dataclass(frozen=True, repr=False)
class FaultTree(Result):
    top: str
    exact: bool
    """It has the model's cut sets, and its probability at every time."""
    upper_bound: bool
    """Its probability is proved to be no less than the model's."""
    same_cut_sets: bool
    tree: Tree

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write Open-PSA (`.xml`, `.opsa`), Graphviz (`.dot`) or a drawing (`.svg`)."""
        write_text(Path(path), pick_format(Path(path), FORMATS)(self.tree))

    def table(self) -> Table:
        tree = self.tree
        sizes = counted(len(tree.gates), "gate"), counted(len(tree.events), "basic event")
        rows = [
            [node.name, detail(node), ", ".join(i.name for i in inputs_of(node)), node.description]
            for node in tree.nodes
        ]
        columns = ["name", "kind", "inputs", "description"]
        return Table(f"{self.top}: {', '.join(sizes)}", columns, rows, tree.notes)

    def to_dict(self) -> dict[str, Any]:
        """Inputs go by `id`, the name in the Open-PSA file, which no two nodes share."""
        ids = identifiers(self.tree)
        nodes = [
            {
                "id": ids[node],
                "name": node.name,
                "description": node.description,
                "kind": detail(node),
                "inputs": [ids[below] for below in inputs_of(node)],
            }
            for node in self.tree.nodes
        ]
        return {
            "top": self.top,
            "exact": self.exact,
            "upper_bound": self.upper_bound,
            "same_cut_sets": self.same_cut_sets,
            "nodes": nodes,
            "notes": list(self.tree.notes),
            "warnings": [warning.headline for warning in self.warnings],
        }

    def __str__(self) -> str:
        return "\n".join([self.table().summary, "", *outline(self.tree)])

    def _repr_html_(self) -> str:
        return f'<div style="overflow: auto">{as_svg(self.tree)}</div>'
