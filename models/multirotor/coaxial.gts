// A coaxial quadrotor, wired part by part: two batteries, 2 of 3 controllers, two rotors an arm.

include "multirotor.gts";

block Coaxial
  parameter Real derating = 1;
  parameter Boolean reinforced = true;       // the plate and the landing gear
  parameter Boolean reinforcedArms = false;
  parameter Boolean yaw = true;              // false: a spinning craft counts as under control
  parameter Real thrustToWeight = 2.5;
  Battery B[2] (derating = derating);
  IMU Imu[3] (derating = derating);
  FlightController FC[3] (derating = derating);
  Voter V (derating = derating);
  CentrePlate Plate (derating = derating, reinforced = reinforced);
  LandingGear Gear (derating = derating, reinforced = reinforced);
  Arm A[4] (derating = derating, reinforced = reinforcedArms);
  Propulsor P[8] (derating = derating);
  assertion
    Imu.input := any(B.output);
    FC.input := Imu.output;
    V.input := #(FC.output) >= 2;
    A.input := Plate.output;
    for i in 1..8 do P[i].power := V.output and A[div(i + 1, 2)].output;
  hazard LossOfControl (
    severity = CATASTROPHIC, minOrder = 2, maxProbability = 1.0e-7, time = 22 / 60,
    description = "No controlled landing is possible"
  ) = not (Gear.output and controllable(
    P.thrust, spins = "PNNPPNNP", coaxial = true, thrustToWeight = thrustToWeight, yaw = yaw));
  hazard EmergencyLanding (
    severity = MAJOR, time = 22 / 60,
    description = "A part is lost, and the flight must end"
  ) = not (all(B.output) and all(FC.output) and all(P.thrust) and Gear.output);
end
