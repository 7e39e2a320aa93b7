// A coaxial quadrotor in which 3 out of 4 controllers command every rotor.

include "multirotor.gts";

block ThreeOutOfFour
  extends VotedAirframe (rotors = 8, arms = 4, controllers = 4);
  assertion
    steerable := controllable(
      P.thrust, spins = "PNNPPNNP", coaxial = true, thrustToWeight = thrustToWeight, yaw = yaw);
end
