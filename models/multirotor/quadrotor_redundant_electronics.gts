// A quadrotor with two batteries and 2 of 3 flight controllers.

include "multirotor.gts";

block RedundantQuadrotor
  extends VotedAirframe (rotors = 4, controllers = 3);
  assertion
    steerable := controllable(
      P.thrust, spins = "PNPN", thrustToWeight = thrustToWeight, yaw = yaw);
end
