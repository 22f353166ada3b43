"""The law of log(x_p/threshold)/Hill under any model, which gives a quantile interval's coverage.

That ratio is at most t when t Hill - log(x_p/threshold) is positive. Both parts depend on the
threshold, so the characteristic function of their difference is found given it, and then averaged.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy

from numeric.laws.exact.bromwich import Bromwich, whole_power
from numeric.laws.exact.excess import Complexes, Excesses
from numeric.laws.exact.mixture import ROWS_AT_ONCE, Mixture
from numeric.support.arguments import Floats
from numeric.support.batching import batches

_DIED_AWAY = 1e-11
# A slower decay takes too many frequencies, and each conditional law is then inverted on its own.
_MOST_FREQUENCIES = 1500
# Beyond this k, a plain power of the characteristic function would lose digits.
_MOST_FOR_POWERS = 1000


@dataclass(frozen=True)
class QuantileRatio:
    """At one fineness, for the quantile that is exceeded with the probability exp(-a)."""

    mixture: Mixture
    a: float

    def cdf(self, t: float) -> float:
        if math.isinf(t):
            return float(t > 0)
        mixture, k = self.mixture, self.mixture.design.excesses
        centres = self._centres(t, mixture.log_t, mixture.excesses)
        mean = float(mixture.weights @ centres)
        spreads = np.sqrt(mixture.excesses.variance)
        sd = math.sqrt(mixture.weights @ ((centres - mean) ** 2 + (t * spreads) ** 2 / k))
        # Both parts have exponential tails, beyond their normal ones.
        reach = 7.5 * sd + 24 * (abs(t) * float(mixture.weights @ spreads) + 1) / k
        if abs(mean) > reach * mixture.fineness:
            return float(mean > 0)
        spacing, highest = (
            2 * math.pi / (abs(mean) + reach * mixture.fineness**0.5),
            self._decayed(t),
        )
        slope = np.abs(np.diff(centres)).max() * mixture.fineness / mixture.threshold.step
        while (count := math.ceil(highest / spacing)) <= _MOST_FREQUENCIES:
            transform = self._characteristic(t, spacing, count, slope)
            if abs(transform[-1]) < _DIED_AWAY * count:
                # The formula of Gil-Pelaez, by the midpoint rule.
                return float(0.5 + np.sum(transform.imag / (np.arange(count) + 0.5)) / math.pi)
            highest *= 1.6
        return self._by_thresholds(t)

    def _distances(self, log_t: Floats) -> Floats:
        """log(x_p/threshold) over gamma."""
        model = self.mixture.model
        return self.a - log_t + (self._log_slow - model.log_slow(log_t)) / model.gamma

    @cached_property
    def _log_slow(self) -> Floats:
        return self.mixture.model.log_slow(np.array([self.a]))

    def _centres(self, t: float, log_t: Floats, excesses: Excesses) -> Floats:
        return t * (1 + excesses.bias) - self._distances(log_t)

    def _decayed(self, t: float) -> float:
        """Where the transform has died away in the Pareto case, in which S is a sum of E_i/i."""
        k, n = self.mixture.design.excesses, self.mixture.design.size
        w = 7 / math.sqrt((t * t + 1 - k / n) / k) * 1.1 ** np.arange(120)

        def summed(i: float) -> Floats:
            """The integral of log(1 + w^2/i^2)/2 from i on."""
            return np.asarray(w * np.arctan(w / i) - i / 2 * np.log1p((w / i) ** 2))

        fall = k / 2 * np.log1p((w * t / k) ** 2) + summed(k + 0.5) - summed(n + 0.5)
        return float(
            w[min(int(np.searchsorted(fall, 24)), len(w) - 1)] * self.mixture.fineness**0.3
        )

    def _characteristic(self, t: float, spacing: float, count: int, slope: float) -> Complexes:
        mixture, k = self.mixture, self.mixture.design.excesses
        frequencies, threshold = spacing * (np.arange(count) + 0.5), mixture.threshold
        step = (
            2
            * math.pi
            / (2 * math.pi * mixture.fineness / threshold.step + slope * frequencies[-1])
        )
        log_t, weights = threshold.rule(step)
        total = np.zeros(count, complex)
        for rows in batches(len(log_t), ROWS_AT_ONCE):
            # The highest frequencies need few digits.
            excesses = Excesses.of(
                mixture.model, log_t[rows], mixture.fineness, 0.7 * abs(t) * frequencies[-1] / k
            )
            if k > _MOST_FOR_POWERS:
                each = np.tile(t * frequencies / k, (len(excesses.bias), 1))
                sums = np.exp(k * scipy.special.log1p(excesses.characteristic_minus_one(each)))
                shifts = self._centres(t, log_t[rows], excesses)
            else:
                one = excesses.laplace(-0.5j * spacing * t / k, -spacing * t / k, count)
                sums, shifts = whole_power(one, k), -self._distances(log_t[rows])
            total += weights[rows] @ (sums * np.exp(1j * np.outer(shifts, frequencies)))
        return total

    def _by_thresholds(self, t: float) -> float:
        mixture, threshold = self.mixture, self.mixture.threshold
        root = math.sqrt(mixture.design.excesses)

        def density(v: float) -> float:
            return math.exp(threshold.log_density(np.array(v)))

        def given(v: float) -> float:
            log_t = threshold.log_t(np.array([v]))
            distance = self._distances(log_t)
            if t * distance[0] <= 0:
                return density(v) if distance[0] <= 0 else 0.0
            law = Bromwich(_AboveOneThreshold(mixture, log_t))
            below = float(law(root * (distance / t - 1), density=False)[0])
            return density(v) * (1 - below if t > 0 else below)

        ends, kink = (threshold.low, threshold.high), threshold.at(self.a)
        inside = [kink] if ends[0] < kink < ends[1] else None
        options: dict[str, Any] = {"epsabs": 1e-11, "epsrel": 1e-11, "full_output": 1}
        total = scipy.integrate.quad(density, *ends, **options)[0]
        return float(scipy.integrate.quad(given, *ends, points=inside, **options)[0] / total)


class _AboveOneThreshold(Mixture):
    """The sum of the excesses above one threshold."""

    def __init__(self, whole: Mixture, log_t: Floats) -> None:
        self.model, self.design, self.fineness = whole.model, whole.design, whole.fineness
        self.log_t, self.weights = log_t, np.ones(1)
        self.excesses = Excesses.of(self.model, log_t, self.fineness)
        self.bias, self.variance = self.excesses.bias.item(), self.excesses.variance.item()

    def resolving_rule(self, finer: float = 1) -> tuple[Floats, Floats]:
        return self.log_t, self.weights
