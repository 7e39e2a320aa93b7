"""The flight of the present state."""

from dataclasses import replace

from gts.flying.pilot import Pilot
from gts.flying.result import Response
from gts.flying.schedule import Fault
from gts.stepper.cursor import Cursor
from gts.system.top import Top


def present_flight(cursor: Cursor, flight: str | None) -> Response:
    system = cursor.system
    pilot = Pilot(system, [Top(system, hazard) for hazard in cursor.names.hazards], flight)
    configuration = dict(zip(cursor.semantics.slots, cursor.values, strict=True))
    steps = [node.step for node in cursor.node.path() if node.step.verb != "auto"]
    faults = [Fault(step.name if step.verb == "fire" else str(step)) for step in steps]
    response = pilot.respond([(pilot.flight.inject_at, configuration)], faults)
    # A force may hold a flow that the hazards read, and only the cursor knows of those.
    return replace(
        response, hazards={name: name in cursor.node.hazards for name in response.hazards}
    )
