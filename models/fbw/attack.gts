// Resilience of the fly-by-wire loop: spoofed sensors and injected commands are the events.
//
// No part fails here. The rates of attack are placeholders, so trust the cut sets and not the odds.

include "parts.gts";

// Once spoofed, it reports a bank angle that is off by `offset`.
class BankSensor
  extends FallibleSignal (offset = 0.3);
  event spoofing (delay = exponential(1.0e-5), description = "Reports a false bank angle");
  transition
    spoofing: mode == HEALTHY -> mode := BIAS;
end

// Carries the pilot's command. If it is `signed`, an attacker needs the key first.
class CommandLink
  extends SignalBlock;
  parameter Boolean signed = true;
  parameter Real forged = 0.5;
  Boolean keyStolen, hijacked (init = false);
  event keyTheft (delay = exponential(1.0e-6), description = "The signing key is stolen");
  event injection (delay = exponential(1.0e-4), description = "Commands are forged");
  transition
    keyTheft:  signed and not keyStolen -> keyStolen := true;
    injection: (keyStolen or not signed) and not hijacked -> hijacked := true;
  dynamics
    out := if hijacked then forged else in;
end

block Attack
  extends RollingFlight;
  CommandLink Link;
  BankSensor Bank[3];
  MedianVoter Phi;
  ControlLaw Law;
  Ram Left, Right (gain = 0.9);
  Ram Rudder (gain = 2.5);
  dynamics
    Link.in := Stick.out;
    Bank.in := Body.phi;
    Phi.in := Bank.out;
    Law.command := Link.out;
    Law.p := Body.p;
    Law.r := Body.r;
    Law.phi := Phi.out;
    Law.position := [Left.out, Right.out, Rudder.out];
    Left.in := Law.order[1];
    Right.in := Law.order[2];
    Rudder.in := Law.order[3];
    Body.aileron := (Left.out + Right.out) / 2;
    Body.rudder := Rudder.out;
end
