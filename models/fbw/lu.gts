// A fly-by-wire system whose 62 failure modes are judged by flying it, with Lu's rates.

include "parts.gts";

class LuSurface
  extends ControlSurface;
  extends Stuck (lambdaStuck = 1.0e-8);
end

class LuChannel
  extends Channel (Actuator.lambdaOmission = 1.0e-6, Actuator.lambdaStuck = 1.0e-6);
  LuSurface Surface;
end

block Lu
  extends Aircraft;
  LuChannel Left, Right (gain = 0.9);
  LuChannel Rudder (gain = 2.5);
  Computer PFC[2] (
    lambdaOmission = 2.0e-7, lambdaRandom = 1.0e-7, lambdaStuck = 1.0e-7, lambdaDelayed = 1.0e-7);
end
