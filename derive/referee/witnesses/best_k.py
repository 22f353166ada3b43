"""Optimal values of k and rates of growth, by searching the exact law at huge sample sizes."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import scipy

from derive.referee.witnesses.exact import Deviating
from derive.referee.witnesses.measures import (
    Measured,
)
from numeric.estimators import Estimator
from numeric.laws.exact import ExactLaw
from numeric.models import Model
from numeric.support.arguments import Floats

_SIZES = (10**16, 10**17, 10**18)


@dataclass(frozen=True)
class TwoPowers(Model):
    """The survival function c x^(-1/gamma) + d x^(-beta), far enough out for an iteration."""

    gamma: float
    beta: float
    c: float
    d: float

    def log_slow(self, log_t: Floats) -> Floats:
        found = np.zeros(np.shape(log_t))
        for _ in range(8):
            second = (
                self.d
                / self.c
                * np.exp((1 / self.gamma - self.beta) * (self.gamma * log_t + found))
            )
            found = self.gamma * (math.log(self.c) + np.log1p(second))
        return found


def _power_law(log_k: Callable[[int], float]) -> tuple[Measured, Measured]:
    """The exponent of k in n, and log k at the largest n, from three huge sample sizes."""
    first, second, third = map(log_k, _SIZES)
    early, late = (second - first) / math.log(10), (third - second) / math.log(10)
    # Each tenfold step takes away at least a third of the error that is left.
    error = 4 * abs(late - early) + 1e-7
    return Measured(late, error), Measured(third, error * math.log(10))


@cache
def _log_best_k(model: Model, estimator: Estimator, n: int) -> float:
    """The search is over n/k, which for blocks is a whole number."""

    def log_error(size: int) -> float:
        k = n // size
        return math.log(ExactLaw(model, k * size, k, estimator=estimator).mean_squared_error())

    found = scipy.optimize.minimize_scalar(
        lambda log_size: log_error(round(math.exp(log_size))),
        bounds=(math.log(300), math.log(n / 300)),
        options={"xatol": 1e-3},
    )
    # The minimum is so flat that a parabola places it better than a search can.
    sizes = [round(math.exp(found.x + step)) for step in (-0.004, 0, 0.004)]
    curvature, slope, _ = np.polyfit(np.log(sizes) - found.x, list(map(log_error, sizes)), 2)
    return float(math.log(n) - found.x + slope / (2 * curvature))


def best_k(model: Model, estimator: Estimator, n: float) -> Measured:
    exponent, anchor = _power_law(partial(_log_best_k, model, estimator))
    log_k = anchor.plus(exponent.times(math.log(n / _SIZES[-1])))
    return Measured(math.exp(log_k.value), math.exp(log_k.value) * math.expm1(log_k.uncertainty))


@cache
def growth(rho: float) -> Measured:
    """The power of n at which k must grow for the mean of H to stay 1."""

    def log_k(n: int) -> float:
        def log_mean(at: float) -> float:
            return math.log(ExactLaw(Deviating(1, 1, ((rho, 1),)), n, round(math.exp(at))).mean())

        return float(scipy.optimize.brentq(log_mean, 1, math.log(n / 2), xtol=1e-7))

    return _power_law(log_k)[0]
