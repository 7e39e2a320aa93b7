// A coaxial quadrotor in which each controller commands two rotors of opposite arms and spins.

include "multirotor.gts";

block Distributed
  extends PoweredAirframe (rotors = 8, arms = 4, controllers = 4);
  assertion
    command[1] := FC[1].output;  command[6] := FC[1].output;
    command[2] := FC[2].output;  command[5] := FC[2].output;
    command[3] := FC[3].output;  command[8] := FC[3].output;
    command[4] := FC[4].output;  command[7] := FC[4].output;
    steerable := controllable(
      P.thrust, spins = "PNNPPNNP", coaxial = true, thrustToWeight = thrustToWeight, yaw = yaw);
end
