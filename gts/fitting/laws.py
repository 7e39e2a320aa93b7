"""Lifetime laws. Under each, the score `slope * log(time) - offset` has a fixed distribution."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from gts.fitting.sample import Floats

Terms = tuple[Floats, Floats, Floats]
"""A function of the score, and its first two derivatives."""


class Law(ABC):
    name: str
    free_slope = True

    @abstractmethod
    def distribution(self, score: Floats) -> Floats: ...

    @abstractmethod
    def quantile(self, probability: Floats) -> Floats: ...

    @abstractmethod
    def log_density(self, score: Floats) -> Terms: ...

    @abstractmethod
    def log_survival(self, score: Floats) -> Terms: ...


class Weibull(Law):
    name = "weibull"

    def distribution(self, score: Floats) -> Floats:
        return -np.expm1(-_exp(score))

    def quantile(self, probability: Floats) -> Floats:
        return np.log(-np.log1p(-probability))

    def log_density(self, score: Floats) -> Terms:
        fall = -_exp(score)
        return score + fall, 1 + fall, fall

    def log_survival(self, score: Floats) -> Terms:
        fall = -_exp(score)
        return fall, fall, fall


class Exponential(Weibull):
    name = "exponential"
    free_slope = False


class Lognormal(Law):
    name = "lognormal"

    def distribution(self, score: Floats) -> Floats:
        return ndtr(score)

    def quantile(self, probability: Floats) -> Floats:
        return ndtri(probability)

    def log_density(self, score: Floats) -> Terms:
        return -0.5 * (score * score + np.log(2 * np.pi)), -score, np.full_like(score, -1.0)

    def log_survival(self, score: Floats) -> Terms:
        value = log_ndtr(-score)
        hazard = _exp(self.log_density(score)[0] - value)
        return value, -hazard, hazard * (score - hazard)


class Curve(NamedTuple):
    """A law with its parameters, as functions of time."""

    law: Law
    offset: float
    slope: float

    def score(self, times: Floats) -> Floats:
        return self.slope * np.log(times) - self.offset

    def distribution(self, times: Floats) -> Floats:
        return self.law.distribution(self.score(times))

    def hazard(self, times: Floats) -> Floats:
        return -self.law.log_survival(self.score(times))[1] * self.slope / times


def _exp(power: Floats) -> Floats:
    """Capped far from any optimum, so that a wild trial step is merely a bad one."""
    return np.exp(np.minimum(power, 300.0))


LAWS = {law.name: law for law in (Weibull(), Lognormal(), Exponential())}
