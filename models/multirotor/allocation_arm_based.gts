// A coaxial quadrotor in which each of four controllers commands the two rotors of one arm.

include "multirotor.gts";

block ArmBased
  extends PoweredAirframe (rotors = 8, arms = 4, controllers = 4);
  assertion
    for i in 1..8 do command[i] := FC[div(i + 1, 2)].output;
    steerable := controllable(
      P.thrust, spins = "PNNPPNNP", coaxial = true, thrustToWeight = thrustToWeight, yaw = yaw);
end
