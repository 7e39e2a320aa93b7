// Blocks of a control loop, and the faults of their signals. Times are in seconds, rates of failure
// per hour.
//
// Each block makes the signal `out` from the signal `in`: connect them in a `dynamics` section.
// A linear block with no direct path from one to the other breaks an algebraic loop.

class SignalBlock
  signal in, out;
end

// ---- Linear blocks

class Gain
  extends SignalBlock;
  parameter Real gain = 1;
  dynamics
    out := gain * in;
end

// Set `out.start`, `out.lower` and `out.upper` as needed, here and on a Lag or a RateLimit.
class Integrator
  extends SignalBlock;
  parameter Real gain = 1;
  dynamics
    der(out) := gain * in;
end

// gain / (tau s + 1)
class Lag
  extends SignalBlock;
  parameter Real gain = 1;
  parameter Real tau = 1;
  require(tau > 0, "'tau' must be above zero");
  dynamics
    der(out) := (gain * in - out) / tau;
end

// gain tau s / (tau s + 1): passes changes, and forgets a steady input.
class Washout
  extends SignalBlock;
  parameter Real gain = 1;
  parameter Real tau = 1;
  require(tau > 0, "'tau' must be above zero");
  signal steady;
  dynamics
    der(steady) := (in - steady) / tau;
    out := gain * (in - steady);
end

// kp + ki / s + kd s / (s / cutoff + 1), with `cutoff` in rad/s.
class Pid
  extends SignalBlock;
  parameter Real kp = 1;
  parameter Real ki = 0;
  parameter Real kd = 0;
  parameter Real cutoff = 100;
  require(cutoff > 0, "'cutoff' must be above zero");
  signal integral, slope, smooth;
  dynamics
    der(integral) := ki * in;
    der(smooth) := slope;
    slope := if kd == 0 then 0 else cutoff * (in - smooth);
    out := (if kp == 0 then 0 else kp * in) + integral + kd * slope;
end

// Coefficients run from the highest power of s down: [1, 11.1] is s + 11.1.
class TransferFunction
  extends SignalBlock;
  parameter Real numerator = [1];
  parameter Real denominator = [1, 1];
  parameter Integer m = size(numerator);
  parameter Integer n = size(denominator);
  require(m > 0 and n > 0, "the numerator and the denominator each need a coefficient");
  require(denominator[1] != 0, "the first coefficient of the denominator must not be zero");
  for i in 1..m - n do require(
    numerator[i] == 0, "the transfer function is improper: its numerator has the higher degree");
  // z[1] is in / denominator, and each next one is the derivative of the last.
  signal z[n];
  dynamics
    for k in 1..n - 1 do der(z[k]) := z[k + 1];
    z[n] := (in - sum([denominator[n + 1 - k] * z[k] for k in 1..n - 1])) / denominator[1];
    out := sum([if numerator[i] == 0 then 0 else numerator[i] * z[m + 1 - i] for i in 1..m]);
end

// der(x) = A x + B in, and out = C x + D in. A matrix is a list of rows; D is zero unless given.
class StateSpace
  parameter Real A = [[0]];
  parameter Real B = [[1]];
  parameter Real C = [[1]];
  parameter Real D = [[0 for j in 1..inputs] for i in 1..outputs];
  parameter Integer states = size(A);
  parameter Integer inputs = size(B[1]);
  parameter Integer outputs = size(C);
  for i in 1..states do require(size(A[i]) == states, "A must be square");
  require(size(B) == states, "B must have as many rows as A");
  for i in 1..states do require(size(B[i]) == inputs, "the rows of B must be equally long");
  for i in 1..outputs do require(size(C[i]) == states, "C must have as many columns as A");
  require(size(D) == outputs, "D must have as many rows as C");
  for i in 1..outputs do require(size(D[i]) == inputs, "D must have as many columns as B");
  signal in[inputs], x[states], out[outputs];
  dynamics
    for i in 1..states do der(x[i]) :=
      sum([if A[i][j] == 0 then 0 else A[i][j] * x[j] for j in 1..states])
      + sum([if B[i][j] == 0 then 0 else B[i][j] * in[j] for j in 1..inputs]);
    for i in 1..outputs do out[i] :=
      sum([if C[i][j] == 0 then 0 else C[i][j] * x[j] for j in 1..states])
      + sum([if D[i][j] == 0 then 0 else D[i][j] * in[j] for j in 1..inputs]);
end

// Gives `before` until the first input comes through.
class Delay
  extends SignalBlock;
  parameter Real seconds = 1;
  parameter Real before = 0;
  require(seconds >= 0, "'seconds' must not be negative");
  dynamics
    out := delay(in, seconds, before);
end

// ---- Limits and redundancy

class Saturation
  extends SignalBlock;
  parameter Real upper = 1;
  parameter Real lower = -upper;
  require(lower <= upper, "'lower' must not be above 'upper'");
  dynamics
    out := max(lower, min(upper, in));
end

// Follows `in` as a lag of `tau`, but by no more than `rate` a second. Keep `tau` above the step.
class RateLimit
  extends SignalBlock;
  parameter Real rate = 1;
  parameter Real tau = 0.01;
  require(rate > 0 and tau > 0, "'rate' and 'tau' must be above zero");
  dynamics
    der(out) := max(-rate, min(rate, (in - out) / tau));
end

class MedianVoter
  parameter Integer n = 3;
  require(n > 0, "'n' must be above zero");
  signal in[n], out;
  dynamics
    out := median(in);
end

// The mean of its inputs, as when several actuators move one surface.
class Combiner
  parameter Integer n = 2;
  require(n > 0, "'n' must be above zero");
  signal in[n], out;
  dynamics
    out := sum(in) / n;
end

// ---- Sources

class Step
  parameter Real amplitude = 1;
  parameter Real at = 0;
  signal out;
  dynamics
    out := if time < at then 0 else amplitude;
end

// `amplitude` for the first half of each period, and its negative for the second.
class Square
  parameter Real amplitude = 1;
  parameter Real period = 1;
  require(period > 0, "'period' must be above zero");
  signal out;
  dynamics
    out := if time / period - floor(time / period) < 0.5 then amplitude else -amplitude;
end

class Sine
  parameter Real amplitude = 1;
  parameter Real period = 1;
  parameter Real phase = 0;   // radians
  require(period > 0, "'period' must be above zero");
  signal out;
  dynamics
    out := amplitude * sin(8 * atan(1) / period * time + phase);
end

// Uniform between -amplitude and amplitude, and drawn again after each period.
class Noise
  parameter Real amplitude = 1;
  parameter Real period = 0.1;
  require(period > 0, "'period' must be above zero");
  signal out;
  dynamics
    out := amplitude * (2 * noise(period) - 1);
end

// ---- Faults
//
// The seven modes are equation 4 of Lu, Zhuang, Dong and Liang, "Model-Based Safety Analysis for
// the Fly-by-Wire System by Using Monte Carlo Simulation".

domain SignalFault {HEALTHY, OMISSION, RANDOM, STUCK, DELAYED, TRAILING, GAIN_CHANGE, BIAS}

// Corrupts a signal as the flow `fault` says. A mode that never occurs costs nothing.
class Injector
  extends SignalBlock;
  parameter Real high = 1;       // RANDOM is uniform between `low` and `high`,
  parameter Real low = -high;
  parameter Real period = 0.1;   // and drawn again after each period
  parameter Real lateBy = 0.2;
  parameter Real factor = 1.5;
  parameter Real offset = 1;
  require(low <= high, "'low' must not be above 'high'");
  require(period > 0, "'period' must be above zero");
  require(lateBy >= 0, "'lateBy' must not be negative");
  signal trail (reset = 0);      // where the airflow puts a trailing surface
  SignalFault fault (reset = HEALTHY);
  dynamics
    out := switch {
      case fault == OMISSION:    0
      case fault == RANDOM:      low + (high - low) * noise(period)
      case fault == STUCK:       hold(in, fault == STUCK)
      case fault == DELAYED:     delay(in, lateBy)
      case fault == TRAILING:    trail
      case fault == GAIN_CHANGE: factor * in
      case fault == BIAS:        in + offset
      default:                   in
    };
end

// A part extends one class below for each way in which it fails. The first failure excludes the
// others, and sets `mode`: hand that to the `fault` of the part's injectors.
class Fallible
  SignalFault mode (init = HEALTHY);
end

// A part with one signal, which is its own injector:
//
//   class Sensor
//     extends FallibleSignal (offset = 0.01);
//     extends Omission (lambdaOmission = 4.0e-7);
//     extends Bias (lambdaBias = 3.0e-7);
//   end
class FallibleSignal
  extends Fallible;
  extends Injector;
  assertion
    fault := mode;
end

class Omission
  extends Fallible;
  parameter Real lambdaOmission = 1.0e-6;
  event omission (delay = exponential(lambdaOmission), description = "Null output");
  transition
    omission: mode == HEALTHY -> mode := OMISSION;
end

class Random
  extends Fallible;
  parameter Real lambdaRandom = 1.0e-6;
  event random (delay = exponential(lambdaRandom), description = "Random output");
  transition
    random: mode == HEALTHY -> mode := RANDOM;
end

class Stuck
  extends Fallible;
  parameter Real lambdaStuck = 1.0e-6;
  event stuck (delay = exponential(lambdaStuck), description = "Output stuck at its last value");
  transition
    stuck: mode == HEALTHY -> mode := STUCK;
end

class Delayed
  extends Fallible;
  parameter Real lambdaDelayed = 1.0e-6;
  event delayed (delay = exponential(lambdaDelayed), description = "Output delayed");
  transition
    delayed: mode == HEALTHY -> mode := DELAYED;
end

class Trailing
  extends Fallible;
  parameter Real lambdaTrailing = 1.0e-6;
  event trailing (delay = exponential(lambdaTrailing), description = "Trails in the airflow");
  transition
    trailing: mode == HEALTHY -> mode := TRAILING;
end

class GainChange
  extends Fallible;
  parameter Real lambdaGainChange = 1.0e-6;
  event gainChange (delay = exponential(lambdaGainChange), description = "Output scaled");
  transition
    gainChange: mode == HEALTHY -> mode := GAIN_CHANGE;
end

class Bias
  extends Fallible;
  parameter Real lambdaBias = 1.0e-6;
  event bias (delay = exponential(lambdaBias), description = "Output biased");
  transition
    bias: mode == HEALTHY -> mode := BIAS;
end
