// The parts that the fly-by-wire models share. It is for including, and holds no model itself.
//
// The architecture, the roll law and the failure modes are those of Lu, Zhuang, Dong and Liang,
// "Model-Based Safety Analysis for the Fly-by-Wire System by Using Monte Carlo Simulation". The
// airframe, the yaw law, the actuators and the voters are not in the paper: they were chosen so
// that the loop is stable and has its single points of failure. Angles are in radians.

include "dynamics.gts";

// Sideslip, roll rate, yaw rate and bank. The matrices are an unverified recollection of a fighter.
class LateralMotion
  StateSpace Linear (
    A = [[-0.0868,  0.215,  -0.977,  0.0539],
         [-32.3,   -0.374,   2.40,   0],
         [ 1.06,   -0.0406, -0.0809, 0],
         [ 0,       1,       0.220,  0]],
    B = [[0, 0.0179], [-6.35, 6.66], [-1.71, -1.18], [0, 0]],
    C = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]);
  signal aileron, rudder, beta, p, r, phi;
  dynamics
    Linear.in := [aileron, rudder];
    beta := Linear.out[1];
    p := Linear.out[2];
    r := Linear.out[3];
    phi := Linear.out[4];
end

// ---- Sensors

class SensorFaults
  extends Omission (lambdaOmission = 4.0e-7);
  extends GainChange (lambdaGainChange = 3.0e-7);
  extends Bias (lambdaBias = 3.0e-7);
  parameter Real drift = 0.3 * atan(1) / 45;   // 0.3 degrees
end

class PositionSensor
  extends SensorFaults;
  extends FallibleSignal (factor = 1.5, offset = drift);
end

// A fault affects all three measurements alike.
class InertialUnit
  extends SensorFaults;
  Injector P, R, Phi (factor = 1.5, offset = drift);
  assertion
    P.fault := mode;
    R.fault := mode;
    Phi.fault := mode;
end

// ---- Computers. Arrays of three run over the left aileron, the right aileron and the rudder.

// The roll law is Lu's equation 1, with the error in bank in place of the command.
class ControlLaw
  signal command, p, r, phi, position[3], roll, order[3];
  TransferFunction Lead (numerator = [1, 11.1], denominator = [1, 25]);
  Washout Yaw (gain = 0.5, tau = 1);
  Pid Servo[3] (kp = 0.45, ki = 6, kd = 0.01, cutoff = 100);
  dynamics
    Lead.in := p;
    Yaw.in := r;
    roll := 0.66 * (phi - command) - 0.145 * r + 2.16 * Lead.out;
    for i in 1..3 do Servo[i].in := (if i < 3 then roll else Yaw.out) - 1.33 * position[i];
    order := Servo.out;
end

// Computes the law, and may corrupt all three of its orders.
class CommandUnit
  extends ControlLaw;
  extends Omission;
  extends Random;
  extends Stuck;
  extends Delayed;
  Injector Output[3] (low = -5, high = 5, period = 0.1, lateBy = 0.2);
  assertion
    Output.fault := mode;
  dynamics
    Output.in := order;
end

class Computer
  extends CommandUnit;
  signal out[3];
  dynamics
    out := Output.out;
end

// ---- Surfaces

class Ram
  extends Lag (tau = 0.15, out.lower = -0.5, out.upper = 0.5);
end

class HydraulicActuator
  extends FallibleSignal;
  extends Omission;
  extends Stuck;
  parameter Real gain = 1;
  Ram Piston (gain = gain);
  signal order;
  dynamics
    Piston.in := order;
    in := Piston.out;
end

// A trailing surface stands at the pitch angle of the cruise.
class ControlSurface
  extends FallibleSignal (trail.reset = 0.216);
  extends Trailing (lambdaTrailing = 1.0e-8);
end

// Two actuators move a surface, and three sensors measure it. Whatever extends this declares the
// `Surface`.
class Channel
  parameter Real gain = 1;
  HydraulicActuator Actuator[2] (gain = gain);
  Combiner Linkage;
  PositionSensor Sensor[3];
  MedianVoter Position;
  dynamics
    Linkage.in := Actuator.out;
    Surface.in := Linkage.out;
    Sensor.in := Surface.out;
    Position.in := Sensor.out;
end

// ---- The whole

// The manoeuvre, and how far the aircraft may stray from its fault-free course.
class RollingFlight
  Square Stick (amplitude = 0.2, period = 10);
  LateralMotion Body;
  flight Cruise (duration = 20, step = 0.002, injectAt = 4);
  hazard Unsafe (
    severity = CATASTROPHIC, time = 500, minOrder = 2, maxPerHour = 1.0e-9,
    description = "The aircraft leaves its commanded course"
  ) = deviation(Body.beta) > 0.15 or deviation(Body.p) > 0.45
    or deviation(Body.r) > 0.45 or deviation(Body.phi) > 0.15;
end

// Whatever extends it declares the channels `Left`, `Right` and `Rudder`, and the computers
// `PFC[2]`, each of which drives one actuator of every channel.
class Aircraft
  extends RollingFlight;
  InertialUnit IMU[3];
  MedianVoter P, R, Phi;
  dynamics
    IMU.P.in := Body.p;
    IMU.R.in := Body.r;
    IMU.Phi.in := Body.phi;
    P.in := IMU.P.out;
    R.in := IMU.R.out;
    Phi.in := IMU.Phi.out;
    PFC.command := Stick.out;
    PFC.p := P.out;
    PFC.r := R.out;
    PFC.phi := Phi.out;
    for c in 1..2 do {
      PFC[c].position := [Left.Position.out, Right.Position.out, Rudder.Position.out];
      Left.Actuator[c].order := PFC[c].out[1];
      Right.Actuator[c].order := PFC[c].out[2];
      Rudder.Actuator[c].order := PFC[c].out[3];
    }
    Body.aileron := (Left.Surface.out + Right.Surface.out) / 2;
    Body.rudder := Rudder.Surface.out;
end

// ---- What Dong's two designs share: Table I of Dong, Lu, Li and Zhou, "Model-based System
// Reliability Analysis by using Monte Carlo Methods". Its surfaces fail by omission; Lu's stick.

class DongSurface
  extends ControlSurface;
  extends Omission (lambdaOmission = 1.0e-8);
end

class DongChannel
  extends Channel (Actuator.lambdaOmission = 8.0e-7, Actuator.lambdaStuck = 8.0e-7);
  DongSurface Surface;
end

class DongAircraft
  extends Aircraft (
    PFC.lambdaOmission = 2.0e-8, PFC.lambdaRandom = 1.0e-8,
    PFC.lambdaStuck = 1.0e-8, PFC.lambdaDelayed = 1.0e-8);
  DongChannel Left, Right (gain = 0.9);
  DongChannel Rudder (gain = 2.5);
end
