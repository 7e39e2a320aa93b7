// A hexarotor whose rotors alternate in spin.

include "multirotor.gts";

block Hexarotor
  extends VotedAirframe (rotors = 6);
  assertion
    steerable := controllable(
      P.thrust, spins = "PNPNPN", thrustToWeight = thrustToWeight, yaw = yaw);
end
