"""Flights from text, through the engine alone."""

from gts.dynamics.simulator import Simulator
from gts.errors import Source
from gts.flatten import flatten
from gts.limits import Limits


def simulator_of(body, *watched, head="", flight="duration = 2, step = 0.01", **parameters):
    text = f"{head}\nblock B\n  flight F ({flight});\n{body}\nend\n"
    flat = flatten([Source("model.gts", text)], None, parameters, Limits())
    (only,) = flat.system.dynamics.flights
    return Simulator(flat.system, only, [flat.signal(name) for name in watched])


def changed(simulator, **values):
    return {v: values.get(v.name, value) for v, value in simulator.initial.items()}
