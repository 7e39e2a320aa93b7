"""Builds a module's BDD under several variable orders at once, and keeps the first to finish."""

from collections.abc import Iterable
from typing import NamedTuple

from gts.diagrams import kernel
from gts.diagrams.runner import Runner
from gts.diagrams.table import Table
from gts.diagrams.translate import Translation
from gts.limits import Limits

# Below this many steps for each instruction, trying another order costs more than it can save.
_EASY_STEPS = 8


class Entrant(NamedTuple):
    translation: Translation
    table: Table

    @property
    def progress(self) -> float:
        return self.translation.progress(self.table.instructions_done)


def race(translations: Iterable[Translation], runner: Runner, limits: Limits) -> Entrant:
    entrants = []
    budget = 0
    for translation in translations:
        program, levels = translation.program, len(translation.variables)
        table = Table(runner, kernel.run_bdd, program.code, levels, limits.max_nodes)
        entrants.append(Entrant(translation, table))
        budget = budget or _EASY_STEPS * len(program) + 20000
        table.run(budget)
        if table.finished and not table.overflowed:
            return entrants[-1]
    while entrants := [entrant for entrant in entrants if not entrant.table.overflowed]:
        budget *= 2
        entrants.sort(key=lambda entrant: entrant.progress, reverse=True)
        for rank, entrant in enumerate(entrants):
            entrant.table.run(budget >> rank)
            if entrant.table.finished and not entrant.table.overflowed:
                return entrant
    raise limits.exceeded("max_nodes", "the decision diagram has too many nodes")
