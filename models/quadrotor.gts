// A quadrotor with two batteries, whose every other part is a single point of failure.
//
// The architecture is that of chapter 2 of Nazarudeen's thesis on model-based safety assessment
// of multirotors, and the rates are those of its Table 3.3.

domain Health {WORKING, FAILED}

class Part
  parameter Real lambda = 1.0e-5;
  Health s (init = WORKING);
  Boolean input, output (reset = false);
  event failure (delay = exponential(lambda));
  transition
    failure: s == WORKING -> s := FAILED;
  assertion
    output := s == WORKING and input;
end

class Battery extends Part (lambda = 1.0e-6, description = "Battery"); end
class FlightController extends Part (lambda = 5.0e-5, description = "Flight controller"); end
class ESC extends Part (lambda = 1.0e-5, description = "Speed controller"); end
class Rotor extends Part (lambda = 1.0e-6, description = "Rotor"); end
class Propeller extends Part (lambda = 1.0e-8, description = "Propeller"); end

block Quadrotor
  Battery B1, B2;
  FlightController FC;
  ESC E1, E2, E3, E4;
  Rotor R1, R2, R3, R4;
  Propeller P1, P2, P3, P4;
  assertion
    B1.input := true;
    B2.input := true;
    FC.input := B1.output or B2.output;
    E1.input := FC.output;  R1.input := E1.output;  P1.input := R1.output;
    E2.input := FC.output;  R2.input := E2.output;  P2.input := R2.output;
    E3.input := FC.output;  R3.input := E3.output;  P3.input := R3.output;
    E4.input := FC.output;  R4.input := E4.output;  P4.input := R4.output;
  hazard LossOfHover (
    severity = CATASTROPHIC, minOrder = 2, maxProbability = 1.0e-7, time = 22 / 60,
    description = "A propeller gives no thrust"
  ) = not (P1.output and P2.output and P3.output and P4.output);
end
