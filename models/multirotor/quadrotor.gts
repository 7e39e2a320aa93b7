// A quadrotor with two batteries and one flight controller.

include "multirotor.gts";

block Quadrotor
  extends VotedAirframe (rotors = 4, controllers = 1);
  assertion
    steerable := controllable(
      P.thrust, spins = "PNPN", thrustToWeight = thrustToWeight, yaw = yaw);
end
