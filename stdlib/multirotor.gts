// Parts of a multirotor. Rates are per hour.
//
// The rates and root causes are those of Tables 3.3 and 3.2 of Nazarudeen, "A Model Based Safety
// Assessment for Multirotors". They suit transport aircraft. `derating` multiplies a rate: the
// thesis takes 1000 for toys.

// Gives `output` from `input` while it works. An `ideal` part is in no cut set.
class MultirotorPart
  parameter Real lambda = 1.0e-5;
  parameter Real derating = 1;
  parameter Boolean ideal = false;
  Boolean working (init = true);
  Boolean input, output (reset = false);
  event failure (delay = exponential(derating * lambda));
  transition
    failure: working and not ideal -> working := false;
  assertion
    output := input and working;
end

class Battery
  extends MultirotorPart (
    lambda = 1.0e-6, failure.description = "Battery fails: low capacity or voltage");
  assertion
    input := true;
end

class IMU
  extends MultirotorPart (
    lambda = 3.0e-6,
    failure.description = "IMU fails: poor calibration, low power or short circuit");
end

class FlightController
  extends MultirotorPart (
    lambda = 5.0e-5, failure.description = "Flight controller fails: low power or short circuit");
end

// The unit that passes on the majority's command: write `V.input := #(FC.output) >= 2`.
// The thesis gives it no rate, so it is ideal until you give it one.
class Voter
  extends MultirotorPart (lambda = 0, ideal = lambda == 0, failure.description = "Voter fails");
end

class ESC
  extends MultirotorPart (
    lambda = 1.0e-5, failure.description = "Speed controller fails: low power or short circuit");
end

class Rotor
  extends MultirotorPart (
    lambda = 1.0e-6, failure.description = "Rotor fails: low power or short circuit");
end

class Propeller
  extends MultirotorPart (
    lambda = 1.0e-8, failure.description = "Propeller fails: collision or fracture");
end

// `power` stands for all that it needs to run: current, a command, and the arm that carries it.
class Propulsor
  parameter Real derating = 1;
  ESC Esc (derating = derating);
  Rotor Motor (derating = derating);
  Propeller Prop (derating = derating);
  Boolean power, thrust (reset = false);
  assertion
    Esc.input := power;
    Motor.input := Esc.output;
    Prop.input := Motor.output;
    thrust := Prop.output;
end

// A `reinforced` part is taken never to break.
class StructuralPart
  extends MultirotorPart (lambda = 1.0e-6, ideal = reinforced);
  parameter Boolean reinforced = false;
end

class Arm
  extends StructuralPart (failure.description = "Arm fails: collision or fracture");
end

class CentrePlate
  extends StructuralPart (failure.description = "Centre plate fails: collision or fracture");
  assertion
    input := true;
end

class LandingGear
  extends StructuralPart (failure.description = "Landing gear fails: collision or fracture");
  assertion
    input := true;
end

// All but the propulsion: two batteries, controllers with an IMU each, the chassis, and the
// hazards. Whatever extends it says when the craft is `steerable` and has `fullThrust`.
class Airframe
  parameter Real derating = 1;
  parameter Integer arms = 4;
  parameter Integer controllers = 3;
  parameter Boolean reinforced = true;       // the plate and the landing gear
  parameter Boolean reinforcedArms = false;
  parameter Boolean yaw = true;              // false: a spinning craft counts as under control
  parameter Real thrustToWeight = 2.5;
  Battery B[2] (derating = derating);
  IMU Imu[controllers] (derating = derating);
  FlightController FC[controllers] (derating = derating);
  CentrePlate Plate (derating = derating, reinforced = reinforced);
  LandingGear Gear (derating = derating, reinforced = reinforced);
  Arm A[arms] (derating = derating, reinforced = reinforcedArms);
  Boolean steerable, fullThrust (reset = false);
  assertion
    Imu.input := any(B.output);
    FC.input := Imu.output;
    A.input := Plate.output;
  hazard LossOfControl (
    severity = CATASTROPHIC, minOrder = 2, maxProbability = 1.0e-7, time = 22 / 60,
    description = "No controlled landing is possible"
  ) = not (steerable and Gear.output);
  hazard EmergencyLanding (
    severity = MAJOR, time = 22 / 60,
    description = "A part is lost, and the flight must end"
  ) = not (all(B.output) and all(FC.output) and fullThrust and Gear.output);
end

// An airframe with propulsors, shared evenly among the arms in order. Each runs while its
// `command` holds. There is one arm for each rotor unless `arms` says otherwise: a coaxial frame
// needs `arms = div(rotors, 2)`, or the loss of an arm is taken to cost only one rotor.
class PoweredAirframe
  extends Airframe (arms = rotors);
  parameter Integer rotors = 4;
  Propulsor P[rotors] (derating = derating);
  Boolean command[rotors] (reset = false);
  assertion
    for i in 1..rotors do P[i].power := command[i] and A[div((i - 1) * arms, rotors) + 1].output;
    fullThrust := all(P.thrust);
end

// A majority of the controllers commands every propulsor.
class VotedAirframe
  extends PoweredAirframe;
  Voter V (derating = derating);
  assertion
    V.input := #(FC.output) > div(controllers, 2);
    command := V.output;
end
