// A hexarotor whose ESCs take over for each other: each can drive any rotor, but one at a time.

include "multirotor.gts";

// The numbers 0 to 63 stand for the subsets of six rotors, one bit for each.
operator Boolean chosen(Integer subset, Integer i) mod(floor(subset / pow(2, i - 1)), 2) == 1 end

block TakeoverHexarotor
  extends Airframe (arms = 6);
  Voter V (derating = derating);
  ESC Esc[6] (derating = derating);
  Rotor Motor[6] (derating = derating);
  Propeller Prop[6] (derating = derating);
  Boolean fliesOn[0..63] (reset = false);
  assertion
    V.input := #(FC.output) > div(controllers, 2);
    Esc.input := V.output;
    Motor.input := A.output;
    Prop.input := Motor.output;
    // The working ESCs go to whichever rotors keep control. Switching never fails.
    for s in 0..63 do
      fliesOn[s] := #(Esc.output) >= #([chosen(s, i) for i in 1..6]) and controllable(
        [chosen(s, i) and Prop[i].output for i in 1..6],
        spins = "PNPNPN", thrustToWeight = thrustToWeight, yaw = yaw);
    steerable := any(fliesOn);
    fullThrust := all(Esc.output) and all(Prop.output);
end
