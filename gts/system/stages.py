"""The order in which flows are computed."""

from collections.abc import Iterable
from typing import NamedTuple

from gts.graphs import strong_components
from gts.system.expressions import Role, Variable
from gts.system.flat import Assignment, System


class Stage(NamedTuple):
    """One flow, or the flows of one loop, with the assignments to them."""

    flows: list[Variable]
    assignments: list[Assignment]
    looped: bool


def stages(system: System, wanted: Iterable[Variable] | None = None) -> list[Stage]:
    """The stages that the wanted variables (all by default) need, each after its inputs."""
    inputs, definitions = system.inputs, system.definitions
    roots = system.flows if wanted is None else _flows(wanted)
    return [
        Stage(
            flows,
            [assignment for flow in flows for assignment in definitions[flow]],
            looped=len(flows) > 1 or flows[0] in inputs[flows[0]],
        )
        for flows in strong_components(roots, lambda flow: _flows(inputs[flow]))
    ]


def _flows(variables: Iterable[Variable]) -> list[Variable]:
    return [variable for variable in variables if variable.role is not Role.STATE]
