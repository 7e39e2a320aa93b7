// Three machines that share one repairer: availability, and the first outage.

include "repair.gts";

block Workshop
  parameter Integer repairers = 1;
  Maintained Machine[3] (lambda = 1.0e-3, mu = 0.05);
  RepairCrew Crew (n = 3, size = repairers);
  assertion
    Machine.in := true;
    Crew.repairing := Machine.inRepair;
    Machine.crewFree := Crew.free;
  hazard Outage (severity = MINOR, time = 1000) = #(Machine.out) < 2;
end
