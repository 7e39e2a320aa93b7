// A cluster of workstations with one repairer: a large Markov chain.

// After Haverkort, Hermanns and Katoen (2000). Each side has N workstations and a switch, and a
// backbone joins the two. The repairer takes up any pool that has a failure, and mends one unit.

class Pool
  parameter Integer size = 1;
  parameter Real lambda = 1.0e-3;
  parameter Real mu = 1;
  Integer working (init = size);
  Boolean inRepair (init = false);
  Boolean repairerIdle (reset = true);
  event failure (delay = exponential(working * lambda));
  event inspection (delay = exponential(10));
  event repair (delay = exponential(mu));
  transition
    failure: working > 0 -> working := working - 1;
    inspection: repairerIdle and working < size -> inRepair := true;
    repair: inRepair -> { inRepair := false; working := working + 1; }
end

block Cluster
  parameter Integer N = 16;
  parameter Integer minimum = floor(0.75 * N);
  Pool Left, Right (size = N, lambda = 1 / 500, mu = 2);
  Pool LeftSwitch, RightSwitch (lambda = 1 / 4000, mu = 0.25);
  Pool Backbone (lambda = 1 / 5000, mu = 0.125);
  Boolean idle (reset = true);
  Integer left, right, connected (reset = 0);
  assertion
    idle := not (Left.inRepair or Right.inRepair or LeftSwitch.inRepair or RightSwitch.inRepair
                 or Backbone.inRepair);
    Left.repairerIdle := idle;
    Right.repairerIdle := idle;
    LeftSwitch.repairerIdle := idle;
    RightSwitch.repairerIdle := idle;
    Backbone.repairerIdle := idle;
    left := if LeftSwitch.working > 0 then Left.working else 0;
    right := if RightSwitch.working > 0 then Right.working else 0;
    connected := if Backbone.working > 0 then left + right else max(left, right);
  observer Boolean Premium = connected >= N;
  hazard BelowMinimum (severity = MAJOR, time = 20) = connected < minimum;
end
