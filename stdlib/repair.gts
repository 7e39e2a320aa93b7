// Components that wait for a shared repair crew. Connect them like this:
//
//   Maintained Pump[3];
//   RepairCrew Crew (n = 3);
//   assertion
//     Crew.repairing := Pump.inRepair;
//     Pump.crewFree := Crew.free;

domain RepairMode {WORKING, FAILED, IN_REPAIR}

// When several wait, `priority` weighs the chance of being taken next.
class Maintained
  parameter Real lambda = 1.0e-4;
  parameter Real mu = 0.1;
  parameter Real priority = 1;
  RepairMode mode (init = WORKING);
  Boolean in, out, crewFree, inRepair (reset = false);
  event failure (delay = exponential(lambda));
  event startRepair (delay = 0, expectation = priority, automatic = true);
  event repair (delay = exponential(mu));
  transition
    failure:     mode == WORKING -> mode := FAILED;
    startRepair: mode == FAILED and crewFree -> mode := IN_REPAIR;
    repair:      mode == IN_REPAIR -> mode := WORKING;
  assertion
    out := in and mode == WORKING;
    inRepair := mode == IN_REPAIR;
end

// `size` repairers, who look after `n` components.
class RepairCrew
  parameter Integer n = 2;
  parameter Integer size = 1;
  Boolean repairing[n], free (reset = false);
  assertion
    free := #(repairing) < size;
end
