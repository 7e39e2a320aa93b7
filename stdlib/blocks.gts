// Reliability block diagrams and voting.

include "components.gts";

class Block
  extends NonRepairable;
end

// A block at the left edge of a diagram, which needs no supply.
class Source
  extends NonRepairable;
  assertion
    in := true;
end

// True while at least `k` of its `n` inputs are. It does not fail itself.
class Vote
  parameter Integer k = 2;
  parameter Integer n = 3;
  Boolean in[n], out (reset = false);
  assertion
    out := #(in) >= k;
end

// `n` like blocks on one supply, of which `k` must work.
class KOutOfN
  parameter Integer k = 2;
  parameter Integer n = 3;
  parameter Real lambda = 1.0e-4;
  Block Unit[n] (lambda = lambda);
  Boolean in, out (reset = false);
  assertion
    Unit.in := in;
    out := #(Unit.out) >= k;
end

class Parallel
  extends KOutOfN (k = 1, n = 2);
end

class Series
  extends KOutOfN (k = n, n = 2);
end
