// The redundant design of Table 1.1 in Nazarudeen's thesis: two batteries, a vote, coaxial rotors.
//
// The thesis does not print the rates behind that table. Voter and airframe are ideal, as there.

include "multirotor.gts";

block Redundant
  parameter Real derating = 1;
  Battery B[2] (derating = derating);
  FlightController FC[3] (lambda = 1.0e-4, derating = derating, description = "IMU and controller");
  MultirotorPart P[8] (lambda = 2.0e-5, derating = derating, description = "Propulsor");
  assertion
    FC.input := any(B.output);
    P.input := #(FC.output) >= 2;
  hazard LossOfControl (
    severity = CATASTROPHIC, minOrder = 2, maxProbability = 1.0e-7, time = 22 / 60,
    description = "No controlled landing is possible"
  ) = not controllable(P.output, spins = "PNNPPNNP", coaxial = true, thrustToWeight = 2.5);
end
