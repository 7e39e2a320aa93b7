"""Imports run one way: a package may use only those on a lower layer."""

import ast

from tests.support import ROOT

LAYERS = [
    {"version", "errors", "graphs", "cache"},
    {"limits", "times", "results", "decoding"},
    {"files"},
    {"plots"},
    {"system", "syntax", "diagrams", "shipped_models"},
    {"native"},
    {"dynamics"},
    {"flatten", "explore", "markov"},
    {"traversal"},
    {"formats"},
    {"faulttree"},
    {"montecarlo"},
    {"assessment", "fitting", "flying"},
    {"flighttest"},
    {"review", "trees", "stepper", "conditions", "drawing", "multirotor", "network"},
    {"report"},
    {"model"},
    {"comparison"},
    {"cli", "__init__"},
    {"__main__"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}


def imports():
    """Each package of gts, with the dotted name of a thing that it imports."""
    for path in (ROOT / "gts").rglob("*.py"):
        package = path.relative_to(ROOT / "gts").parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                yield from ((package, (prefix + alias.name).split(".")) for alias in node.names)


def test_imports_run_one_way():
    uses = {(user, name[1]) for user, name in imports() if name[0] == "gts" and name[1] != user}
    assert {(user, used) for user, used in uses if LEVEL[used] >= LEVEL[user]} == set()
    assert ("diagrams", "system") not in uses


def test_only_the_syntax_package_knows_lark():
    assert {user for user, name in imports() if name[0] == "lark"} == {"syntax"}
