// A twin loses one engine on approach: the share of each kind of accident gives the severity.
//
// The case is section 3.2 of Wang and others (2022) in simple form. The aircraft is invented, with
// round values for a light turboprop. Units are metres, kilograms, seconds and radians.

include "aircraft.gts";

// Gear and flaps down, trimmed at 55 m/s on a slope of 3 degrees. Its surfaces count from that trim.
class Twin
  parameter Real area = 28;
  parameter Real span = 16.5;
  parameter Real chord = 1.9;
  parameter Real speed = 55;
  parameter Real slope = 0.0524;
  parameter Real trimAlpha = 0.05;
  parameter Real trimThrust = 1940;   // of each engine
  parameter Real arm = 2.6;
  RigidBody Body (
    mass = 5000, Ixx = 25000, Iyy = 25000, Izz = 47000, Ixz = 1500,
    startSpeed = speed, startAlpha = trimAlpha, startClimb = -slope, startHeight = 60);
  Engine Left (right = -arm, maxThrust = 8000, startThrust = trimThrust, deadDrag = 2000);
  Engine Right (right = arm, maxThrust = 8000, startThrust = trimThrust, deadDrag = 2000);
  SurfaceActuator Elevator, Aileron, Rudder (tau = 0.1, travel = 0.4);
  signal alpha, beta, p, q, r, load, CL, CD;
  dynamics
    alpha := Body.alpha;
    beta := Body.beta;
    p := Body.p * span / (2 * Body.airspeed);
    q := Body.q * chord / (2 * Body.airspeed);
    r := Body.r * span / (2 * Body.airspeed);
    load := Body.pressure * area;
    CL := 0.94 + 5 * (alpha - trimAlpha) + 0.4 * Elevator.out;
    CD := 0.08 + 0.05 * CL * CL + 0.6 * beta * beta;
    Body.force := [
      load * (CL * sin(alpha) - CD * cos(alpha)) + Left.thrust + Right.thrust,
      load * (-0.7 * beta + 0.15 * Rudder.out),
      load * (-CL * cos(alpha) - CD * sin(alpha))];
    Body.moment := [
      load * span * (-0.1 * beta - 0.5 * p + 0.2 * r - 0.15 * Aileron.out),
      load * chord * (-1.0 * (alpha - trimAlpha) - 25 * q - 1.5 * Elevator.out),
      load * span * (0.07 * beta - 0.05 * p - 0.15 * r - 0.08 * Rudder.out)
        + Left.moment[3] + Right.moment[3]];
end

block EngineOut
  extends Twin;

  // Drawn anew for each flight.
  parameter Real failsAt = uniform(1, 16);
  parameter Real gustSpeed = normal(0, 3);
  parameter Real gustAt = uniform(5, 20);

  Gust Cross (amplitude = gustSpeed, at = gustAt, seconds = 6);
  Turbulence Along, Side (intensity = 1.2, tau = 3);
  Turbulence Down (intensity = 0.5, tau = 1);

  // The pilot has the wheel all along, and needs time to find the pedal and the throttle.
  Pilot Pitching (gain = 0.6, reaction = 0);
  Pilot Rolling (gain = 0.8, reaction = 0);
  Pilot Pedal (reaction = lognormal(log(2), 0.4), tau = 0.3);
  Pilot Throttle (reaction = lognormal(log(2), 0.4));
  signal sink, wantedSink, wantedPitch, wantedBank;
  assertion
    Pitching.alerted := true;
    Rolling.alerted := true;
    Pedal.alerted := not (Left.working and Right.working);
    Throttle.alerted := Pedal.alerted;
  dynamics
    Body.wind := [Along.out, Side.out + Cross.out, Down.out];
    sink := Body.velocity[3];
    wantedSink := min(speed * slope, 0.8 + max(0, Body.height) / 5);   // the flare
    wantedPitch := trimAlpha - wantedSink / speed + 0.02 * (sink - wantedSink);
    Pitching.in := Body.pitch - wantedPitch + 0.4 * Body.q;
    wantedBank := max(-0.25, min(0.25, -0.006 * Body.east - 0.04 * Body.velocity[2]));
    Rolling.in := Body.bank - wantedBank + 0.3 * Body.p;
    Pedal.in := (Left.moment[3] + Right.moment[3]) / (0.08 * load * span) + 0.5 * Body.r;
    Throttle.in := 3000 + 500 * (speed - Body.airspeed);
    Elevator.in := Pitching.out;
    Aileron.in := Rolling.out;
    Rudder.in := Pedal.out;
    Left.command := trimThrust + Throttle.out;
    Right.command := trimThrust + Throttle.out;

  // There is no ground to stop the aircraft, so the readings are frozen at touchdown. In the next
  // second those of the touchdown fade in, and those of the air fade out. A flight that is too late
  // for that leaves the range of `airborne`, and so is shown.
  signal landed (upper = 1);
  signal airborne (valid = [0, 29]);
  signal offset, impact;
  signal attack (valid = [-0.15, 0.25]);   // the coefficients are linear, and know of no stall
  signal sideslip (valid = [0, 0.35]);
  dynamics
    der(landed) := if Body.height < 0 or landed > 0 then 1 else 0;
    der(airborne) := if landed > 0 then 0 else 1;
    offset := landed * hold(abs(Body.east), landed > 0);
    impact := landed * hold(sink, landed > 0);
    attack := (1 - landed) * hold(alpha, landed > 0);
    sideslip := (1 - landed) * hold(abs(beta), landed > 0);

  flight Approach (duration = 30, step = 0.025, injectAt = 10);

  limit OffRunway (description = "Lands over 20 m from the centre line", severity = HAZARDOUS) =
    highest(offset) > 20;
  limit HardLanding (description = "Sinks at over 3 m/s at touchdown", severity = MAJOR) =
    highest(impact) > 3;
  limit LossOfControl (description = "Slips by over 15 degrees", severity = CATASTROPHIC) =
    highest(sideslip) > 0.262;

  scenario OneEngine (
    description = "The left engine fails on approach", faults = [Left.failure], at = [failsAt]);
end
