// A bridge network of five very reliable links, for rare-event simulation.

include "components.gts";

block Bridge
  parameter Real lambda = 7.0e-10;
  NonRepairable A, B, C, D, Cross (lambda = lambda);
  assertion
    A.in := true;
    B.in := true;
    Cross.in := A.out or B.out;
    C.in := A.out or Cross.out;
    D.in := B.out or Cross.out;
  hazard Cut (severity = CATASTROPHIC, time = 1000) = not (C.out or D.out);
end
