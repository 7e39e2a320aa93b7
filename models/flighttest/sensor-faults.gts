// Virtual flight tests of an F-16 whose load-factor and roll-rate sensors fail, alone and in turn.
//
// The faults, their rates, the clauses of MIL-HDBK-516B and the limit on roll rate follow Wang and
// others (2022). The aircraft, the pilot and all other values are ours, so the risks are not theirs.

include "f16.gts";

// Once it has failed, it reads `stuckAt` whatever the aircraft does.
class StickingSensor
  parameter Real stuckAt = 0;
  Boolean working (init = true);
  event stuck (description = "Stuck at a wrong reading");
  signal in, out;
  transition
    stuck: working -> working := false;
  dynamics
    out := if working then in else stuckAt;
end

block SensorFaults
  extends F16;

  // Drawn anew for each flight. A negative step of the elevator raises the nose.
  parameter Real elevatorStep = normal(0, degrees(3), degrees(-8), degrees(8));
  parameter Real falseRollRate = uniform(degrees(-60), degrees(60));
  parameter Real reaction = lognormal(0, 0.3);   // the median is 1 s
  parameter Real secondAt = uniform(2, 5);

  // The hazard of this Weibull law is 2 * 200 / 11547^2 = 3e-6 an hour at 200 h.
  StickingSensor LoadSensor (
    stuck.delay = Weibull(11547, 2), stuckAt = cos(trimAlpha) + elevatorStep / loadGain);
  StickingSensor RollSensor (stuck.delay = exponential(1.2e-5), stuckAt = falseRollRate);

  // The pilot flies hands off until a fault, and then goes for the attitude of level flight.
  Pilot Pitching (gain = 12, reaction = reaction);
  Pilot Rolling (gain = 1, reaction = reaction);
  signal rolled;   // unlike the bank it goes on beyond a half turn, so the pilot rolls back
  Turbulence Side, Down (intensity = 8, tau = 2);
  assertion
    Pitching.alerted := not (LoadSensor.working and RollSensor.working);
    Rolling.alerted := Pitching.alerted;
  dynamics
    Body.wind := [0, Side.out, Down.out];
    LoadSensor.in := Body.nz;
    RollSensor.in := Body.p;
    sensedLoad := LoadSensor.out;
    sensedRollRate := RollSensor.out;
    Pitching.in := (trimAlpha - Body.pitch) * cos(Body.bank);
    der(rolled) := Body.p;
    Rolling.in := -rolled;
    pull := Pitching.out;
    roll := Rolling.out;

  flight Level (duration = 10, step = 0.02, injectAt = 1);

  limit AngleOfAttack (description = "Above 15 degrees", when = elevatorStep < 0) =
    highest(Body.alpha) > degrees(15);
  limit NegativeLoad (description = "Below -3 g", when = elevatorStep >= 0) = lowest(Body.nz) < -3;
  limit RollRate (description = "Above 90 degrees a second") = highest(abs(Body.p)) > degrees(90);

  scenario Load (
    clause = "6.2.4.2", description = "The load sensor sticks, and the elevator steps",
    faults = [LoadSensor.stuck], limits = [AngleOfAttack, NegativeLoad],
    age = 200, maxPerHour = 5.0e-7);
  scenario Roll (
    clause = "6.2.4.2", description = "The roll-rate sensor sticks, and the ailerons step",
    faults = [RollSensor.stuck], limits = [RollRate], maxPerHour = 5.0e-7);
  scenario LoadThenRoll (
    clause = "6.2.4.3", description = "The roll-rate sensor sticks after the load sensor",
    faults = [LoadSensor.stuck, RollSensor.stuck], at = [1, secondAt],
    age = 200, maxPerHour = 5.0e-7);
  scenario RollThenLoad (
    clause = "6.2.4.3", description = "The load sensor sticks after the roll-rate sensor",
    faults = [RollSensor.stuck, LoadSensor.stuck], at = [1, secondAt],
    age = 200, maxPerHour = 5.0e-7);
end
