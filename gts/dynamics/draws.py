"""The values of drawn parameters. Each depends on the seed and on its own name alone."""

import hashlib
import math
from statistics import NormalDist

from gts.errors import GtsError
from gts.system.dynamics import Drawn

_STANDARD = NormalDist()


def draw(drawn: Drawn, seed: int) -> float:
    digest = hashlib.blake2b(f"{seed} {drawn.variable.name}".encode(), digest_size=8).digest()
    try:
        return quantile(drawn.law, drawn.args, ((int.from_bytes(digest) >> 12) + 0.5) / 2**52)
    except (OverflowError, ValueError):
        message = f"no value of '{drawn.variable.name}' can be drawn: its law is too extreme"
        raise GtsError(message, drawn.variable.span) from None


def quantile(law: str, args: tuple[float, ...], share: float) -> float:
    match law, args:
        case "uniform", (low, high):
            return low + share * (high - low)
        case "exponential", (rate,):
            return -math.log1p(-share) / rate
        case "Weibull", (scale, shape):
            return scale * math.pow(-math.log1p(-share), 1 / shape)
        case "lognormal", (mu, sigma):
            return math.exp(mu + sigma * _STANDARD.inv_cdf(share))
        case "triangular", (low, mode, high) if share * (high - low) < mode - low:
            return low + math.sqrt(share * (high - low) * (mode - low))
        case "triangular", (low, mode, high):
            return high - math.sqrt((1 - share) * (high - low) * (high - mode))
    mean, deviation, low, high = (*args, -math.inf, math.inf)[:4]
    return mean + deviation * _truncated((low - mean) / deviation, (high - mean) / deviation, share)


def _truncated(low: float, high: float, share: float) -> float:
    if low > 0:  # Only the lower tail keeps its digits.
        return -_truncated(-high, -low, 1 - share)
    first, last = (math.erfc(-end / math.sqrt(2)) / 2 for end in (low, high))
    return _STANDARD.inv_cdf(first + share * (last - first))
