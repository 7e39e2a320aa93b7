"""A first-order loop whose flights have closed forms.

Fault-free, x stays at 1. After `leak` at t0 it is exp(t0 - t); `surge` adds 0.2 (1 - exp(t0 - t));
`runaway` escapes to infinity in 0.1 s; and `drift` reaches only a signal that no hazard reads.
"""

TANK = """block Tank
  Boolean leaking, surging, wild, drifting, shut (init = false);
  event leak (delay = exponential(1e-3)); event surge (delay = exponential(2e-3));
  event runaway (delay = exponential(3e-3)); event drift (delay = exponential(4e-3));
  signal x (start = 1); signal gauge;
  flight F (duration = 4, step = 0.01, injectAt = 1);
  hazard Off (time = 100) = deviation(x) > 0.5;
  observer Real gap = deviation(x);
  transition
    leak: not leaking -> leaking := true;
    surge: not surging -> surging := true;
    runaway: not wild -> wild := true;
    drift: not drifting -> drifting := true;
  dynamics
    der(x) := if wild then 10 * x * x
      else (if leaking and not shut then 0 else 1) + (if surging then 0.2 else 0) - x;
    gauge := x + (if drifting then 0.25 else 0);
end"""


def tank(declarations="", transitions=""):
    return TANK.replace("  transition\n", f"{declarations}\n  transition\n{transitions}\n")
