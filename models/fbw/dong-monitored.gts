// Dong's improved fly-by-wire system: a computer that disagrees with its monitor shuts down.
//
// The paper gives no tolerance, confirmation time or law of takeover, and no rates for the monitor.

include "parts.gts";

class MonitoredComputer
  extends CommandUnit;
  parameter Real tolerance = 0.02;
  parameter Real confirmation = 0.02;   // seconds of disagreement before the shutdown
  ControlLaw Monitor;
  signal doubt (lower = 0);             // for how long the units have disagreed
  signal gap, running, otherRunning, out[3];
  dynamics
    Monitor.command := command;
    Monitor.p := p;
    Monitor.r := r;
    Monitor.phi := phi;
    Monitor.position := position;
    gap := max([abs(Output[i].out - Monitor.order[i]) for i in 1..3]);
    // Doubt fades while the units agree, but never once it is confirmed.
    der(doubt) := if gap > tolerance or doubt >= confirmation then 1 else -1;
    running := if doubt < confirmation then 1 else 0;
    // A surface is the mean of two actuators, so a computer left alone doubles its orders.
    for i in 1..3 do out[i] := running * (2 - otherRunning) * Output[i].out;
end

block DongMonitored
  extends DongAircraft;
  MonitoredComputer PFC[2];
  dynamics
    PFC[1].otherRunning := PFC[2].running;
    PFC[2].otherRunning := PFC[1].running;
end
