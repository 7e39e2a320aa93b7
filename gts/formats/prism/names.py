"""Identifiers that PRISM and Storm accept."""

import re

_RESERVED = re.findall(
    r"\w+",
    """A C E F G I P Pmax Pmin R Rmax Rmin S U W X atLeastOneOf atMostOneOf bool ceil clock const
    ctmc ctmdp deadlock double dtmc endinit endinvariant endmodule endobservables endplayer
    endrewards endsystem exactlyOneOf false filter floor formula func global init int invariant
    label log ma max mdp min mod module nondeterministic observable observables of player pomdp
    popta pow prob probabilistic pta rate rewards round smg stochastic system true""",
)


class Names:
    def __init__(self) -> None:
        self._taken = set(_RESERVED)

    def fresh(self, wanted: str) -> str:
        """The nearest identifier that is still free."""
        stem = re.sub(r"[^A-Za-z0-9_]+", "_", wanted).strip("_")
        stem = stem if stem[:1].isalpha() else f"x{stem}"
        name, number = stem, 1
        while name in self._taken:
            number += 1
            name = f"{stem}_{number}"
        self._taken.add(name)
        return name
