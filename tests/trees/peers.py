"""A tree written as Open-PSA, and what gts and SCRAM then make of it."""

import subprocess
import tempfile
from functools import cache
from pathlib import Path

from lxml import etree

from gts.trees.openpsa import as_openpsa, identifiers
from tests.support import SHARED, model_of


def read_back(result):
    return model_of(as_openpsa(result.tree))


def cut_sets_read_back(result):
    """Under the model's own names, as `sets_of` gives them."""
    names = {id_: node.name.partition("#")[0] for node, id_ in identifiers(result.tree).items()}
    found = read_back(result).cutsets().cut_sets
    return {" ".join(sorted(names[event] for event in cut.events)) for cut in found}


@cache
def _schema():
    return etree.RelaxNG(file=str(SHARED / "open-psa" / "input.rng"))


def validate(result):
    _schema().assertValid(etree.fromstring(as_openpsa(result.tree).encode()))


def scram(result, time):
    """The top's probability, of which SCRAM prints six digits."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "tree.xml"
        result.write(path)
        command = ["scram", "--bdd", "--probability", "true", "--mission-time", str(time), path]
        done = subprocess.run(command, capture_output=True, timeout=20)
    assert done.returncode == 0, done.stderr.decode()
    (top,) = etree.fromstring(done.stdout).iter("sum-of-products")
    return float(top.get("probability"))
