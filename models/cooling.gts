// A cooling plant with a cold spare pump that may fail to start.

include "components.gts";

block Cooling
  NonRepairable Tank (lambda = 1.0e-8, description = "Water tank");
  NonRepairable Main (lambda = 1.0e-4, description = "Main pump");
  Spare Backup (lambda = 2.0e-4, gamma = 0.02, description = "Backup pump");
  MultiMode Valve[2] (lambdaLoss = 1.0e-5, lambdaError = 1.0e-6, description = "Outlet valve");
  assertion
    Tank.in := true;
    Main.in := Tank.out;
    Backup.in := Tank.out;
    Backup.demanded := not Main.working;
    Valve.in := Main.out or Backup.out;
  hazard NoCooling (
    severity = HAZARDOUS, maxProbability = 1.0e-2, time = 720,
    description = "No water reaches the heat exchanger"
  ) = not any(Valve.out);
end
