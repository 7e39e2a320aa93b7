// The fly-by-wire system with Dong's rates: any fault of either computer is a single point.

include "parts.gts";

block Dong
  extends DongAircraft;
  Computer PFC[2];
end
