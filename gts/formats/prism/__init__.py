"""A system as a continuous-time Markov chain in the language of PRISM, which Storm reads too."""

from gts.errors import NoExactMethod, listing, note
from gts.formats.prism.explicit import explicit_model
from gts.formats.prism.names import Names
from gts.formats.prism.symbolic import is_expressible, symbolic_model
from gts.limits import Limits
from gts.markov.clocks import is_memoryless
from gts.system.expressions import BOOLEAN, Variable
from gts.system.flat import System
from gts.system.top import Top
from gts.traversal.extent import flights_read, most_configurations

__all__ = ["to_prism"]


def to_prism(system: System, top: Top | None, limits: Limits | None = None) -> str:
    """Hazards and Boolean observers become labels, and `top` the label "top"."""
    system = top.whole if top else system
    if timed := [event for event in system.events if not is_memoryless(event)]:
        raise NoExactMethod(
            "a Markov chain has only exponential and instant delays, unlike those of "
            + listing(event.name for event in timed),
            timed[0].span,
        )
    limits = limits or Limits()
    if most_configurations(system) > limits.max_configurations:
        problem = (
            "a PRISM model would hold the verdict on each configuration, and there are too many"
        )
        error = limits.exceeded("max_configurations", problem, flights_read(system)[0].span)
        error.add(note("'gts probability' gives bounds from the likeliest configurations"))
        raise error
    write = symbolic_model if is_expressible(system) else explicit_model
    lines = write(system, _labels(system, top), limits)
    return "\n".join([f"// {system.name}; rates are per hour.", "ctmc", "", *lines, ""])


def _labels(system: System, top: Top | None) -> dict[str, Variable]:
    names = Names()
    labels = {names.fresh("top"): top.variable} if top else {}
    for observer in system.observers:
        # An expression given as the top condition is named by its text.
        is_text = top and observer is top.variable and not observer.name.isidentifier()
        if observer.type is BOOLEAN and not is_text:
            labels[names.fresh(observer.name)] = observer
    return labels
