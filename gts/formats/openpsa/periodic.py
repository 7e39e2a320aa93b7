"""The periodically tested part: a chain of three states that alternates between two phases.

The states are, in this order: working, failed unnoticed, and in repair. All that follows adds
and multiplies probabilities, so that small ones keep their digits.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

from gts.formats.openpsa.laws import (
    DownUp,
    exponential,
    require,
    require_non_negative,
    require_positive,
    require_probability,
)

_Row = tuple[float, ...]
_Matrix = tuple[_Row, ...]


def periodic_test(*arguments: float) -> DownUp:
    match arguments:
        case rate, period, first, time:
            return _repaired_at_once(rate, period, first, time)
        case rate, repair, period, first, time:
            return _Part(rate, 0.0, repair, period, first).at(time)
    return _Part(*arguments[:-1]).at(arguments[-1])


def _repaired_at_once(rate: float, period: float, first: float, time: float) -> DownUp:
    """At the very moment of a test, the part is as it was just before."""
    require_positive(time_between_tests=period)
    require_non_negative(time_of_the_first_test=first)
    if time <= first:
        return exponential(rate, time)
    return exponential(rate, _position(time, first, period)[1] or period)


@dataclass(frozen=True)
class _Part:
    """The fields are the arguments of the law, in their order."""

    rate: float
    rate_in_test: float
    repair: float
    period: float
    first: float
    broken_by_test: float = 0.0
    duration: float = 0.0
    available_in_test: float = 1.0
    detection: float = 1.0
    bad_restart: float = 0.0

    def __post_init__(self) -> None:
        require_positive(time_between_tests=self.period)
        require_non_negative(
            failure_rate_in_a_test=self.rate_in_test,
            repair_rate=self.repair,
            time_of_the_first_test=self.first,
            test_duration=self.duration,
        )
        require_probability(
            probability_of_failure_by_a_test=self.broken_by_test,
            probability_of_detection=self.detection,
            probability_of_a_bad_restart=self.bad_restart,
        )
        require(self.duration <= self.period, "the test duration must fit a period", self.duration)
        available = self.available_in_test
        require(available in (0, 1), "the availability in a test must be 0 or 1", available)

    def at(self, time: float) -> DownUp:
        down, up = exponential(self.rate, min(time, self.first))
        if time <= self.first:
            return down, up
        periods, elapsed = _position(time, self.first, self.period)
        state = _repeat((up, down, 0.0), self._since_test(self.period), periods)
        if elapsed > self.duration or self.available_in_test:
            up, failed, in_repair = _step(state, self._since_test(elapsed))
            down = failed + in_repair
        else:
            # Only a part that missed the test, being in repair, can be at work during it.
            back, failed, in_repair = (state[2] * p for p in self._repairing(elapsed))
            down, up = state[0] + state[1] + failed + in_repair, back
        return down / (down + up), up / (down + up)

    def _since_test(self, time: float) -> _Matrix:
        """From the start of a test until `time` later, within the same period."""
        testing = self._testing(min(time, self.duration))
        if time <= self.duration:
            return testing
        down, up = exponential(self.rate, time - self.duration)
        working = (up, down, 0.0), (0.0, 1.0, 0.0), self._repairing(time - self.duration)
        return _product(testing, working)

    def _testing(self, time: float) -> _Matrix:
        down, up = exponential(self.rate_in_test, time)
        spared, missed = 1 - self.broken_by_test, 1 - self.detection
        down = self.broken_by_test + spared * down
        return (
            (spared * up, missed * down, self.detection * down),
            (0.0, missed, self.detection),
            self._repairing(time),
        )

    def _repairing(self, time: float) -> _Row:
        """Where a part in repair is after `time`: it may be mended, and then fail again."""
        mended, waiting = exponential(self.repair, time)
        slow, fast = sorted((self.rate * time, self.repair * time))
        working = self.repair * time * math.exp(-slow) * _mean_survival(fast - slow)
        good = 1 - self.bad_restart
        return good * working, self.bad_restart * mended + good * _both(slow, fast), waiting


def _position(time: float, first: float, period: float) -> tuple[int, float]:
    """Whole periods since the first test, and the rest. In decimals, so that 0.9 is 3 * 0.3."""
    periods, rest = divmod(Fraction(str(time)) - Fraction(str(first)), Fraction(str(period)))
    return periods, float(rest)


def _mean_survival(hazard: float) -> float:
    return -math.expm1(-hazard) / hazard if hazard else 1.0


def _both(slow: float, fast: float) -> float:
    """The probability that two exponential delays in a row, of these rates, end by time 1."""
    if fast >= 1:
        return -math.expm1(-slow) - slow * math.exp(-slow) * _mean_survival(fast - slow)
    # The closed form cancels here, and its power series converges quickly.
    total, powers = 0.0, 0.0
    for k in range(20):
        powers = powers * slow + fast**k
        total += (-1) ** k * powers / math.factorial(k + 2)
    return slow * fast * total


def _step(state: _Row, matrix: _Matrix) -> _Row:
    """Scaled back to a sum of 1, or rounding errors would grow with the number of periods."""
    row = [sum(state[i] * matrix[i][j] for i in range(3)) for j in range(3)]
    total = sum(row)
    return tuple(p / total for p in row)


def _product(first: _Matrix, second: _Matrix) -> _Matrix:
    return tuple(_step(row, second) for row in first)


def _repeat(state: _Row, matrix: _Matrix, times: int) -> _Row:
    while times:
        if times % 2:
            state = _step(state, matrix)
        matrix, times = _product(matrix, matrix), times // 2
    return state
