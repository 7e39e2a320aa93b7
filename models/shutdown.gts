// A shutdown system with tested sensors in a 2-out-of-3 vote, and valves with a common cause.

include "blocks.gts";
include "common_cause.gts";

block Shutdown
  PeriodicallyTested Sensor[3] (lambda = 2.0e-6, interval = 2190);
  Vote Logic (k = 2, n = 3);
  BetaFactorGroup Valves (n = 2, lambda = 1.0e-6, beta = 0.05);
  assertion
    Sensor.in := true;
    Logic.in := Sensor.out;
    Valves.in := Logic.out;
  hazard CannotTrip (severity = HAZARDOUS, time = 8000) = not any(Valves.out);
end
