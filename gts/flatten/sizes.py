"""Finds, before anything is instantiated, what is circular or far too large."""

from gts.errors import GtsError
from gts.flatten.library import Library, Template
from gts.flatten.report import Report
from gts.syntax import tree

COMPONENT_SIZE = 8
"""An instance or a block takes about as much memory as this many terms."""


class Sizes:
    def __init__(self, library: Library, report: Report) -> None:
        self._library, self._report = library, report
        self._known: dict[tree.Structure, int] = {}
        self._open: dict[tree.Structure, str] = {}

    def least(self, template: Template, link: str = "", use: tree.Path | None = None) -> int:
        """The least size of an instance. `use` names it, after the word `link`."""
        node = template.node
        if node in self._open:
            chain = list(self._open.items())[list(self._open).index(node) + 1 :]
            links = [word for _, word in chain] + [link]
            names = [structure.name.dotted for structure, _ in chain] + [node.name.dotted]
            cycle = "".join(f" {word} {name}" for word, name in zip(links, names, strict=True))
            what = "inheritance" if set(links) == {"extends"} else "composition"
            raise GtsError(f"circular {what}: {names[-1]}{cycle}", use.span if use else None)
        if node not in self._known:
            self._open[node] = link
            self._report.descend(node.name.span)
            try:
                self._known[node] = self._measure(template)
            finally:
                self._report.depth -= 1
                del self._open[node]
        return self._known[node]

    def _measure(self, template: Template) -> int:
        own, inherited = 0, 0
        named: dict[str, int] = {}
        for member in template.node.members:
            if isinstance(member, tree.Extends):
                # Two bases may share an ancestor, which then counts once.
                inherited = max(inherited, self._of(member.base, template, "extends"))
            elif isinstance(member, tree.Structure | tree.Declaration | tree.Clones):
                if isinstance(member, tree.Structure):
                    size = self.least(Template(member, template.package), "contains", member.name)
                elif isinstance(member, tree.Clones):
                    size = named.get(member.original.dotted, 1)
                else:
                    size = self._of(member.type, template, "contains") if member.type else 1
                named[member.name.dotted] = size
                own += size * _copies(member.name)
        return own + max(inherited, COMPONENT_SIZE)

    def _of(self, path: tree.Path, user: Template, link: str) -> int:
        found = self._library.find_type(path, user.package)
        return self.least(found, link, path) if isinstance(found, Template) else 1


def inner_turns(loop: tree.For | tree.Comprehension) -> int:
    """How often the loops directly inside run at least, as far as their bounds are written out."""
    turns = 1
    while True:
        inner = loop.body if isinstance(loop, tree.For) else loop.item
        if not isinstance(inner, tree.For | tree.Comprehension):
            return turns
        first, last = (b.value if isinstance(b, tree.Literal) else None for b in inner.range)
        if not (isinstance(first, int) and isinstance(last, int) and first <= last):
            return turns
        turns, loop = turns * (last - first + 1), inner


def _copies(name: tree.Path) -> int:
    copies = 1
    for size in name.segments[-1].indices:
        literal = size.value if isinstance(size, tree.Literal) else 0
        copies *= literal if isinstance(literal, int) else 0
    return copies
