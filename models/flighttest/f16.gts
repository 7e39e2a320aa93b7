// An F-16 with a simple fly-by-wire law. It is for including, and holds no model itself.
//
// The aerodynamic coefficients are those of E. A. Morelli, "Global Nonlinear Parametric Modeling
// with Application to F-16 Aerodynamics". The control law is ours, and not the real aircraft's.
// Units are feet, slugs, pounds of force, seconds and radians.

include "aircraft.gts";

operator Real degrees(Real x) x * atan(1) / 45 end

// Polynomials in x, from the constant term up.
operator Real poly2(Real x, Real a, Real b, Real c) a + x * (b + x * c) end
operator Real poly3(Real x, Real a, Real b, Real c, Real d) a + x * poly2(x, b, c, d) end
operator Real poly4(Real x, Real a, Real b, Real c, Real d, Real e) a + x * poly3(x, b, c, d, e) end

// Coefficients in body axes. The rates p, q and r are without dimension: pb/2V, qc/2V and rb/2V.
// A positive elevator, aileron or rudder gives a negative moment about its axis.
class F16Aerodynamics
  signal alpha (valid = [degrees(-10), degrees(45)]);
  signal beta (valid = [degrees(-30), degrees(30)]);
  signal p, q, r, elevator, aileron, rudder;
  signal CX, CY, CZ, Cl, Cm, Cn;
  dynamics
    CX := poly3(alpha, -0.01943367, 0.2136104, 0.6988016, -0.9035381)
      + elevator * (-0.003348641 - 0.2060504 * alpha - 0.2903457 * elevator)
      + q * poly4(alpha, 0.4833383, 8.644627, 11.31098, -74.22961, 60.75776);

    CY := -1.145916 * beta + 0.06016057 * aileron + 0.1642479 * rudder
      + p * poly3(alpha, -0.1006733, 0.8679799, 4.260586, -6.923267)
      + r * poly3(alpha, 0.8071648, 0.1189633, 4.177702, -9.162236);

    CZ := (1 - beta * beta) * poly4(alpha, -0.1378278, -4.211369, 4.775187, -10.26225, 8.399763)
      - 0.4354 * elevator
      + q * poly4(alpha, -30.54956, -41.32305, 329.2788, -684.8038, 408.0244);

    Cl := beta * poly4(alpha, -0.105853, -0.5776677, -0.01672435, 3.464156, -2.835451)
      + beta * beta * poly2(alpha, 0.1357256, 0.2172952, -1.098104)
      + p * poly3(alpha, -0.4126806, -0.1189974, 1.247721, -0.7391132)
      + r * poly4(alpha, 0.06250437, 0.6067723, -1.101964, 9.100087, -11.92672)
      + aileron * (poly3(alpha, -0.1463144, -0.0407391, 0.4851209, -0.3213068)
        + beta * poly2(alpha, 0.03253159, 0.297885, -0.3746393))
      + rudder * (0.02635729 - 0.0219291 * alpha - 0.01579864 * beta * beta
        + beta * poly3(alpha, -0.003152901, -0.05817803, 0.4516159, -0.4928702));

    Cm := poly3(elevator,
        -0.0202937 + 0.04660702 * alpha,
        poly2(alpha, -0.6012308, -0.08062977, 0.5018538),
        0.08320429 + 0.4226356 * alpha,
        0.6378864)
      + q * (-5.19153 + alpha * poly4(alpha, -3.554716, -35.98636, 224.7355, -412.0991, 241.175));

    Cn := beta * poly3(alpha, 0.2993363, 0.06594004, -2.107885, 0.8476901)
      + beta * beta * poly2(alpha, -0.2003125, -0.06233977, 2.14142)
      + p * poly4(alpha, 0.02677652, -0.3298246, 0.1926178, 4.013325, -4.404302)
      + r * poly2(alpha, -0.3698756, -0.1167551, -0.7641297)
      + aileron * (poly3(alpha, -0.03348717, 0.04276655, 0.2302543, -0.2512876)
        + beta * poly3(alpha, 0.006573646, 0.3535831, -1.373308, 1.237582)
        + pow(beta, 3) * (0.1588105 - 0.5199526 * alpha))
      + rudder * (poly2(alpha, -0.08115894, -0.0115658, 0.1004297)
        + beta * poly2(alpha, 0.02514167, 0.2038748, -0.3337476));
end

// The bare aircraft, with its centre of gravity at the reference of the data. Give it `elevator`,
// `aileron` and `rudder`. It starts in level flight at 502 ft/s, in air of sea-level density.
class F16Airframe
  parameter Real area = 300;
  parameter Real span = 30;
  parameter Real chord = 11.32;
  parameter Real trimAlpha = 0.02539;
  parameter Real trimElevator = -0.03157;
  parameter Real trimThrust = 1742;
  RigidBody Body (
    mass = 20500 / 32.17, gravity = 32.17, density = 2.377e-3,
    Ixx = 9496, Iyy = 55814, Izz = 63100, Ixz = 982,
    startSpeed = 502, startAlpha = trimAlpha);
  F16Aerodynamics Aero;
  Engine Jet (maxThrust = 20000, startThrust = trimThrust);
  signal elevator (reset = trimElevator);
  signal aileron, rudder (reset = 0);
  signal load;
  dynamics
    Aero.alpha := Body.alpha;
    Aero.beta := Body.beta;
    Aero.p := Body.p * span / (2 * Body.airspeed);
    Aero.q := Body.q * chord / (2 * Body.airspeed);
    Aero.r := Body.r * span / (2 * Body.airspeed);
    Aero.elevator := elevator;
    Aero.aileron := aileron;
    Aero.rudder := rudder;
    load := Body.pressure * area;
    Body.force := [load * Aero.CX + Jet.thrust, load * Aero.CY, load * Aero.CZ];
    Body.moment := [load * span * Aero.Cl, load * chord * Aero.Cm, load * span * Aero.Cn];
end

// With its law and actuators. Give it the two readings, from sensors of your own, and the stick.
class F16
  extends F16Airframe;
  parameter Real loadGain = degrees(2);   // of elevator for each g
  parameter Real pitchDamping = 0.2;      // the others are in radians for each rad/s
  parameter Real rollGain = 0.12;
  parameter Real yawDamping = 0.5;
  SurfaceActuator Elevator (rate = degrees(60), travel = degrees(25), out.start = trimElevator);
  SurfaceActuator Aileron (rate = degrees(80), travel = degrees(21.5));
  SurfaceActuator Rudder (rate = degrees(120), travel = degrees(30));
  signal sensedLoad, sensedRollRate;
  signal pull, roll (reset = 0);          // the stick: g beyond level flight, and rad/s
  dynamics
    Elevator.in := trimElevator + loadGain * (sensedLoad - cos(trimAlpha) - pull)
      + pitchDamping * Body.q;
    Aileron.in := rollGain * (sensedRollRate - roll);
    // Only the yaw rate that makes sideslip is damped, so that it rolls about its path.
    Rudder.in := yawDamping * (Body.r - Body.alpha * Body.p);
    elevator := Elevator.out;
    aileron := Aileron.out;
    rudder := Rudder.out;
end
