// Components that fail. Rates are per hour, times in hours.
//
// Each passes `in` to `out` while it works. Connect `in`, or give a component that needs no
// supply `in := true`. The default rates are placeholders: set your own.

class NonRepairable
  parameter Real lambda = 1.0e-4;
  Boolean working (init = true);
  Boolean in, out (reset = false);
  event failure (delay = exponential(lambda));
  transition
    failure: working -> working := false;
  assertion
    out := in and working;
end

class Repairable
  extends NonRepairable;
  parameter Real mu = 0.1;
  event repair (delay = exponential(mu));
  transition
    repair: not working -> working := true;
end

// Fails with age. A shape above 1 is wear; below 1, infant mortality. Give either `scale` or
// `lambda`, which only sets the default scale.
class Wearing
  extends NonRepairable (failure.delay = Weibull(scale, shape));
  parameter Real scale = 1 / lambda;
  parameter Real shape = 2;
end

// Two modes compete, and the first excludes the other. `wrong` says that the output is there
// but misleading; `out` says that it is there and right.
domain FailureMode {NOMINAL, LOST, ERRONEOUS}

class MultiMode
  parameter Real lambdaLoss = 1.0e-4;
  parameter Real lambdaError = 1.0e-5;
  FailureMode mode (init = NOMINAL);
  Boolean in, out, wrong (reset = false);
  event loss (delay = exponential(lambdaLoss));
  event error (delay = exponential(lambdaError));
  transition
    loss:  mode == NOMINAL -> mode := LOST;
    error: mode == NOMINAL -> mode := ERRONEOUS;
  assertion
    out := in and mode == NOMINAL;
    wrong := in and mode == ERRONEOUS;
end

// Starts at once when `demanded`, or fails to with probability `gamma`, and stops when the demand
// ends. It is a cold spare unless `lambdaStandby` is set, and is not repaired unless `mu` is.
domain SpareMode {STANDBY, WORKING, FAILED}

class Spare
  parameter Real lambda = 1.0e-4;
  parameter Real lambdaStandby = 0;
  parameter Real gamma = 0;
  parameter Real mu = 0;
  SpareMode mode (init = STANDBY);
  Boolean demanded, in, out (reset = false);
  event start (delay = 0, expectation = 1 - gamma, automatic = true);
  event failToStart (delay = 0, expectation = gamma, automatic = false);
  event stop (delay = 0, automatic = true);
  event failure (delay = exponential(lambda));
  event standbyFailure (delay = exponential(lambdaStandby));
  event repair (delay = exponential(mu));
  transition
    start:          mode == STANDBY and demanded -> mode := WORKING;
    failToStart:    gamma > 0 and mode == STANDBY and demanded -> mode := FAILED;
    stop:           mode == WORKING and not demanded -> mode := STANDBY;
    failure:        mode == WORKING -> mode := FAILED;
    standbyFailure: lambdaStandby != 0 and mode == STANDBY -> mode := FAILED;
    repair:         mu != 0 and mode == FAILED -> mode := STANDBY;
  assertion
    out := in and mode == WORKING;
end

// A failure stays hidden until the next test, which comes every `interval` hours and leaves the
// component as good as new.
class PeriodicallyTested
  extends NonRepairable;
  parameter Real interval = 720;
  event test (delay = Dirac(interval), automatic = true);
  transition
    test: true -> working := true;
end
