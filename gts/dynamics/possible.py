"""Which values a discrete variable can ever have, so that dead branches need no code."""

import itertools
import math
from collections import defaultdict

from gts.errors import GtsError
from gts.graphs import reachable
from gts.system.evaluation import evaluator
from gts.system.expressions import TRUE, Const, Expr, Op, Role, Value, Variable, variables_in
from gts.system.flat import System

_MOST_COMBINATIONS = 256


class Possible:
    """Only symbols are followed. They are never computed, but only copied and chosen."""

    def __init__(self, system: System) -> None:
        self.assumed: dict[Variable, set[Value]] = {}
        """The values that the answers of `only` rest on."""
        self._sources: dict[Variable, list[Expr]] = defaultdict(list)
        actions = [a for transition in system.transitions for a in transition.action]
        for assignment in *actions, *system.assertion:
            self._sources[assignment.target].append(assignment.value)
        for variable in system.variables.values():
            always = any(a.condition is TRUE for a in system.definitions.get(variable, ()))
            if variable.role is Role.STATE or not always:
                self._sources[variable].append(Const(variable.default))

    def only(self, expression: Expr) -> Value | None:
        """The value of the expression, if it can have no other."""
        variables = variables_in(expression)
        if not all(variable.type.symbolic for variable in variables):
            return None
        choices = [self._values(variable) for variable in variables]
        if math.prod(map(len, choices)) > _MOST_COMBINATIONS:
            return None
        value = evaluator(expression, {variable: i for i, variable in enumerate(variables)})
        try:
            found: set[Value] = {value(list(values)) for values in itertools.product(*choices)}
        except GtsError:
            return None
        if len(found) != 1:
            return None
        self.assumed.update(zip(variables, choices, strict=True))
        return found.pop()

    def _values(self, variable: Variable) -> set[Value]:
        roots: list[Expr] = [variable]
        return {node.value for node in reachable(roots, self._copied) if isinstance(node, Const)}

    def _copied(self, node: Expr) -> list[Expr]:
        if isinstance(node, Op):
            return [*node.args[1::2], node.args[-1]]
        return self._sources[node] if isinstance(node, Variable) else []
