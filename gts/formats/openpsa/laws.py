"""The built-in laws of a basic event. Each gives the probabilities of being down and up."""

import math

from gts.system.operations import Undefined

DownUp = tuple[float, float]


def require(holds: bool, demand: str, value: float) -> None:
    if not holds:
        raise Undefined(f"{demand}, but it is {value:.15g}")


def require_non_negative(**arguments: float) -> None:
    for name, value in arguments.items():
        require(value >= 0, f"the {name.replace('_', ' ')} must not be negative", value)


def require_positive(**arguments: float) -> None:
    for name, value in arguments.items():
        require(value > 0, f"the {name.replace('_', ' ')} must be positive", value)


def require_probability(**arguments: float) -> None:
    for name, value in arguments.items():
        require(0 <= value <= 1, f"the {name.replace('_', ' ')} must lie between 0 and 1", value)


def exponential(rate: float, time: float) -> DownUp:
    require_non_negative(failure_rate=rate, time=time)
    # A part that cannot fail stays up even for an infinite time.
    hazard = rate * time if rate else 0.0
    return -math.expm1(-hazard), math.exp(-hazard)


def weibull(scale: float, shape: float, shift: float, time: float) -> DownUp:
    require_positive(scale=scale, shape=shape)
    require_non_negative(time_shift=shift, time=time)
    try:
        return exponential(1.0, math.pow(max(time - shift, 0.0) / scale, shape))
    except OverflowError:
        return 1.0, 0.0


def glm(on_demand: float, rate: float, repair: float, time: float) -> DownUp:
    """A repairable part that starts down with the probability `on_demand`."""
    require_probability(probability_of_failure_on_demand=on_demand)
    require_non_negative(failure_rate=rate, repair_rate=repair)
    total = rate + repair
    settled, fresh = exponential(total, time)
    if not total:
        return on_demand, 1 - on_demand
    down = on_demand * fresh + rate / total * settled
    up = (1 - on_demand) * fresh + repair / total * settled
    return min(down, 1.0), min(up, 1.0)
