"""The parts that show how the model is built: its architecture and its fault trees."""

from gts.errors import GtsError
from gts.report.folding import outline
from gts.report.parts import EXACT, Part
from gts.report.pictures import Picture
from gts.report.subject import Subject
from gts.results import Table
from gts.system.top import Top
from gts.trees.build import fault_tree
from gts.trees.svg import as_svg

_MOST_LINKS_DRAWN = 3000
_MOST_BRANCHES = 6000
_MOST_NODES_DRAWN = 400


def architecture(subject: Subject) -> Part:
    from gts.drawing import pictures
    from gts.drawing.architecture import Architecture

    if subject.flattened is None:
        raise GtsError("an Open-PSA file holds a fault tree, and no architecture")
    found = Architecture(subject.flattened)
    drawn = len(found.arrows) + len(found.boxes) <= _MOST_LINKS_DRAWN
    rows = [[part.name, part.kind, part.description] for part in subject.system.components]
    return Part(
        summary=pictures.Drawing(found).table().summary,
        pictures=[Picture(pictures.as_svg(found), "The architecture", True)] if drawn else [],
        table=Table("", ["component", "class", "description"], rows),
        table_title="Components",
        omissions=["It is too large to draw here; 'gts draw' draws it."] * (not drawn),
        method="drawn from the model's links",
        command=subject.command("draw", "-o", "architecture.svg"),
    )


def tree(subject: Subject, top: Top, share: float) -> Part:
    """`share` is this tree's part of the room that all of them have."""
    result = subject.noted(fault_tree(top, subject.limits))
    most = int(_MOST_BRANCHES * share)
    branches = outline(result.tree, most)
    omissions = [f"Only the highest {most:,} nodes are shown; 'gts tree' writes them all."]
    omissions *= not branches.complete
    pictures = []
    if sum(len(gate.inputs) for gate in result.tree.gates) <= _MOST_NODES_DRAWN:
        pictures = [Picture(as_svg(result.tree), "The tree as a standard drawing", True, True)]
    else:
        omissions.append("The standard drawing is left out for its size; 'gts tree' writes it.")
    return Part(
        summary=result.table().summary,
        outline=branches,
        pictures=pictures,
        notes=result.tree.notes,
        omissions=omissions,
        method="gates derived from the model" if subject.flattened else "the gates of the file",
        exactness=EXACT if result.exact else "upper bound" if result.upper_bound else "not exact",
        command=subject.command("tree", "-o", "tree.svg", top=top.name),
    )
