// A ring main whose cables carry power both ways: a loop of flows.

class Cable
  parameter Real lambda = 2.0e-5;
  Boolean intact (init = true);
  Boolean left, right (reset = false);
  event cut (delay = exponential(lambda));
  transition
    cut: intact -> intact := false;
  assertion
    if intact then left :=: right;
end

block Ring
  parameter Integer n = 6;
  Cable C[n];
  Boolean bus[n] (reset = false);
  assertion
    bus[1] := true;
    for i in 1..n do {
      C[i].left :=: bus[i];
      C[i].right :=: bus[mod(i, n) + 1];
    }
  hazard Blackout (severity = MAJOR, minOrder = 2, time = 8760) = not all(bus);
end
