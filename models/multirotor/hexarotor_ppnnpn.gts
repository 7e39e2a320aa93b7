// A hexarotor whose spins are ordered so that it keeps yaw without any one of rotors 1 to 4.

include "multirotor.gts";

block Hexarotor
  extends VotedAirframe (rotors = 6);
  assertion
    steerable := controllable(
      P.thrust, spins = "PPNNPN", thrustToWeight = thrustToWeight, yaw = yaw);
end
