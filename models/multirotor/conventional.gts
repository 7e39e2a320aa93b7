// The conventional quadrotor of Table 1.1 in Nazarudeen's thesis: every part is in series.
//
// The thesis does not print the rates behind that table. These reproduce it.

include "multirotor.gts";

block Conventional
  parameter Real derating = 1;
  Battery B (derating = derating);
  FlightController FC (lambda = 1.0e-4, derating = derating, description = "IMU and controller");
  MultirotorPart P[4] (lambda = 2.0e-5, derating = derating, description = "Propulsor");
  assertion
    FC.input := B.output;
    P.input := FC.output;
  hazard LossOfControl (
    severity = CATASTROPHIC, minOrder = 2, maxProbability = 1.0e-7, time = 22 / 60,
    description = "No controlled landing is possible"
  ) = not all(P.output);
end
