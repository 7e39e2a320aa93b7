// A rigid aircraft, its engines, the air and the pilot. Times are in seconds, angles in radians and
// rates of failure per hour; other units are yours, if they are consistent.
//
// Body axes point forward, right and down. Earth axes point north, east and down.

// Six degrees of freedom over a flat Earth. It is symmetric left to right, and its mass is constant.
class RigidBody
  parameter Real mass = 1;
  parameter Real Ixx = 1;
  parameter Real Iyy = 1;
  parameter Real Izz = 1;
  parameter Real Ixz = 0;           // the integral of x z dm
  parameter Real gravity = 9.80665;
  parameter Real density = 1.225;
  // It starts with wings level, heading north, and this speed over the ground.
  parameter Real startSpeed = 0;
  parameter Real startAlpha = 0;    // in still air
  parameter Real startClimb = 0;    // the angle of its path
  parameter Real startHeight = 0;
  require(mass > 0, "'mass' must be above zero");
  require(Ixx > 0 and Iyy > 0 and Ixx * Izz > Ixz * Ixz, "the inertia must be positive definite");
  require(gravity >= 0 and density >= 0, "'gravity' and 'density' must not be negative");

  // Inputs. The force leaves out the weight, and the moment is about the centre of gravity.
  signal force[3], moment[3] (reset = 0);   // body axes
  signal wind[3] (reset = 0);               // Earth axes

  signal u (start = startSpeed * cos(startAlpha));
  signal v;
  signal w (start = startSpeed * sin(startAlpha));
  signal p, q, r;
  signal e0 (start = cos((startAlpha + startClimb) / 2));   // the attitude, as a quaternion
  signal e2 (start = sin((startAlpha + startClimb) / 2));
  signal e1, e3;
  signal north, east;
  signal height (start = startHeight);

  signal toEarth[3][3];             // turns a vector from body axes to Earth axes
  signal velocity[3];               // over the ground, in Earth axes
  signal momentum[3];               // angular, in body axes
  signal air[3];                    // its velocity through the air, in body axes
  signal airspeed, alpha, beta, pressure;
  signal nx, ny, nz;                // load factors; nz is 1 in level flight
  signal bank, pitch, heading;
  signal rolling, yawing, shrinkage;
  dynamics
    der(u) := r * v - q * w + force[1] / mass + gravity * toEarth[3][1];
    der(v) := p * w - r * u + force[2] / mass + gravity * toEarth[3][2];
    der(w) := q * u - p * v + force[3] / mass + gravity * toEarth[3][3];

    momentum := [Ixx * p - Ixz * r, Iyy * q, Izz * r - Ixz * p];
    rolling := moment[1] + r * momentum[2] - q * momentum[3];
    yawing := moment[3] + q * momentum[1] - p * momentum[2];
    der(p) := (Izz * rolling + Ixz * yawing) / (Ixx * Izz - Ixz * Ixz);
    der(q) := (moment[2] + p * momentum[3] - r * momentum[1]) / Iyy;
    der(r) := (Ixz * rolling + Ixx * yawing) / (Ixx * Izz - Ixz * Ixz);

    // The last term is zero but for the error of integration, which it keeps from adding up.
    shrinkage := 1 - (e0 * e0 + e1 * e1 + e2 * e2 + e3 * e3);
    der(e0) := (-p * e1 - q * e2 - r * e3 + shrinkage * e0) / 2;
    der(e1) := (p * e0 + r * e2 - q * e3 + shrinkage * e1) / 2;
    der(e2) := (q * e0 - r * e1 + p * e3 + shrinkage * e2) / 2;
    der(e3) := (r * e0 + q * e1 - p * e2 + shrinkage * e3) / 2;
    toEarth[1] := [1 - 2 * (e2 * e2 + e3 * e3), 2 * (e1 * e2 - e0 * e3), 2 * (e1 * e3 + e0 * e2)];
    toEarth[2] := [2 * (e1 * e2 + e0 * e3), 1 - 2 * (e1 * e1 + e3 * e3), 2 * (e2 * e3 - e0 * e1)];
    toEarth[3] := [2 * (e1 * e3 - e0 * e2), 2 * (e2 * e3 + e0 * e1), 1 - 2 * (e1 * e1 + e2 * e2)];
    bank := atan2(toEarth[3][2], toEarth[3][3]);
    pitch := asin(max(-1, min(1, -toEarth[3][1])));
    heading := atan2(toEarth[2][1], toEarth[1][1]);

    for i in 1..3 do velocity[i] := toEarth[i][1] * u + toEarth[i][2] * v + toEarth[i][3] * w;
    der(north) := velocity[1];
    der(east) := velocity[2];
    der(height) := -velocity[3];

    air[1] := u - sum([toEarth[i][1] * wind[i] for i in 1..3]);
    air[2] := v - sum([toEarth[i][2] * wind[i] for i in 1..3]);
    air[3] := w - sum([toEarth[i][3] * wind[i] for i in 1..3]);
    airspeed := sqrt(sum([air[i] * air[i] for i in 1..3]));
    alpha := atan2(air[3], air[1]);
    beta := atan2(air[2], sqrt(air[1] * air[1] + air[3] * air[3]));
    pressure := density / 2 * airspeed * airspeed;

    nx := force[1] / (mass * gravity);
    ny := force[2] / (mass * gravity);
    nz := -force[3] / (mass * gravity);
end

// Pushes along the body's x axis. Add its `force` and `moment` to the body's.
class Engine
  parameter Real maxThrust = 1;
  parameter Real startThrust = 0;
  parameter Real tau = 1;
  parameter Real right = 0;         // where the thrust line is, from the centre of gravity
  parameter Real below = 0;
  parameter Real deadDrag = 0;      // what the thrust falls to, backwards, once it has failed
  parameter Real lambda = 1.0e-5;
  require(tau > 0, "'tau' must be above zero");
  require(0 <= startThrust and startThrust <= maxThrust,
          "'startThrust' must be between zero and 'maxThrust'");
  Boolean working (init = true);
  event failure (delay = exponential(lambda), description = "Loses all thrust");
  signal command (reset = startThrust);
  signal thrust (start = startThrust);
  signal force[3], moment[3];
  transition
    failure: working -> working := false;
  dynamics
    der(thrust) := ((if working then max(0, min(maxThrust, command)) else -deadDrag) - thrust) / tau;
    force := [thrust, 0, 0];
    moment := [0, below * thrust, -right * thrust];
end

// Moves a surface: a lag, limited in rate and to `travel` either way.
class SurfaceActuator
  parameter Real tau = 0.05;
  parameter Real rate = 1;
  parameter Real travel = 0.5;
  require(tau > 0 and rate > 0 and travel > 0, "'tau', 'rate' and 'travel' must be above zero");
  signal in;
  signal out (lower = -travel, upper = travel);
  dynamics
    der(out) := max(-rate, min(rate, (in - out) / tau));
end

// One minus cosine: from `at` it swells to `amplitude` and dies away, all within `seconds`.
class Gust
  parameter Real amplitude = 1;
  parameter Real at = 0;
  parameter Real seconds = 1;
  signal out;
  dynamics
    out := amplitude / 2 * (1 - cos(8 * atan(1) * max(0, min(1, (time - at) / seconds))));
end

// One component of rough air: noise through a lag, which builds up from calm to the standard
// deviation `intensity`. For `tau`, divide the length of the eddies by the airspeed.
class Turbulence
  parameter Real intensity = 1;
  parameter Real tau = 1;
  parameter Real period = 0.2;      // of the noise; make it a whole number of steps
  require(tau > 0 and period > 0, "'tau' and 'period' must be above zero");
  // The share of the noise's variance that the lag lets through.
  parameter Real passed = 1 - tau / period * (1 - exp(-period / tau));
  signal white, out;
  dynamics
    white := intensity * sqrt(12 / passed) * (noise(period) - 0.5);
    der(out) := (white - out) / tau;
end

// One axis of a pilot, who answers the error `in` with gain exp(-lateBy s) / (tau s + 1).
// The pilot starts to do so `reaction` seconds after the flow `alerted` turns true.
class Pilot
  parameter Real gain = 1;
  parameter Real tau = 0.15;
  parameter Real lateBy = 0.2;
  parameter Real reaction = lognormal(0, 0.3);
  parameter Real takeOver = 0.2;    // the gain then comes in over so many seconds
  require(tau > 0 and takeOver > 0, "'tau' and 'takeOver' must be above zero");
  require(lateBy >= 0, "'lateBy' must not be negative");
  Boolean alerted (reset = true);
  signal in, out, waited, grip;
  dynamics
    der(waited) := if alerted then 1 else 0;
    grip := max(0, min(1, (waited - reaction) / takeOver));
    der(out) := (grip * gain * delay(in, lateBy) - out) / tau;
end
