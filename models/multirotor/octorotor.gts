// An octorotor whose rotors alternate in spin.

include "multirotor.gts";

block Octorotor
  extends VotedAirframe (rotors = 8);
  assertion
    steerable := controllable(
      P.thrust, spins = "PNPNPNPN", thrustToWeight = thrustToWeight, yaw = yaw);
end
