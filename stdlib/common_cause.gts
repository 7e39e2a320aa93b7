// Common causes of failure.

include "components.gts";

// A cause that many components share, such as a flood. Put `out` into the supply of each.
class CommonCause
  extends NonRepairable (lambda = 1.0e-5);
  assertion
    in := true;
end

// `n` like units, each with the total rate `lambda`, of which the share `beta` strikes them all.
class BetaFactorGroup
  parameter Integer n = 2;
  parameter Real lambda = 1.0e-4;
  parameter Real beta = 0.1;
  CommonCause Common (lambda = beta * lambda);
  NonRepairable Unit[n] (lambda = (1 - beta) * lambda);
  Boolean in[n], out[n] (reset = false);
  assertion
    for i in 1..n do Unit[i].in := in[i] and Common.out;
    out := Unit.out;
end
