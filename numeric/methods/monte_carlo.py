"""An interval for any estimator, from its own law in the Pareto case, by seeded simulation.

A value of gamma is accepted if the estimate lies between two quantiles of the estimator under that
gamma. The same exponential draws serve every gamma, so the quantiles are smooth in it, and are
interpolated between a grid of values that is simulated only where it is needed.
"""

import math
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
import scipy
from numpy.typing import ArrayLike

from numeric.estimators.base import Estimator
from numeric.estimators.design import Design
from numeric.methods.base import (
    EstimateMethod,
    Exceedances,
    HypothesisTest,
    Intervals,
    Method,
    Options,
    sided,
    tail_probability,
)
from numeric.support.arguments import Alternative, Floats
from numeric.support.batching import batch_sizes

_REPLICATIONS = 19_999
# Beyond this k, a quantile's distance from the normal one is carried on like k^(-1/2).
_LARGEST_SIMULATED = 400
# The grid is 2^(node/4), from about 0.001 to 64; beyond it a quantile goes on along a line.
_NODES_PER_DOUBLING, _LOWEST, _HIGHEST = 4, -40, 24
_VALUES_AT_ONCE = 100_000


class CalibratedMethod(Method):
    """The entry in the registry, which becomes a method once it has an estimator."""

    def for_estimator(self, estimator: Estimator) -> Method | None:
        # An exponential estimator has its exact law in the gamma method.
        return None if estimator._is_exponential else _Calibrated(self.name, estimator)

    def intervals(self, data: Exceedances, level: float, options: Options) -> Intervals:
        return _Calibrated(self.name, data.estimator).intervals(data, level, options)

    def test(self, data: Exceedances, value: float, options: Options) -> HypothesisTest:
        return _Calibrated(self.name, data.estimator).test(data, value, options)


@lru_cache(maxsize=256)
def _simulated(estimator: Estimator, k: int, gamma: float) -> Floats:
    """The estimates in ascending order. Blocks of one excess are as independent as k excesses."""
    rng, estimates = np.random.Generator(np.random.SFC64(k)), []
    design = Design(1, k + 1, k)
    for count in batch_sizes(_REPLICATIONS, _VALUES_AT_ONCE // k):
        draws = rng.standard_exponential((count, 1, k))
        if estimator._needs_ranks:
            # Renyi's representation of the order statistics.
            draws = np.cumsum(draws / np.arange(k, 0, -1), axis=-1)[..., ::-1]
        draws *= gamma
        estimates.append(estimator._from_log_excesses(draws, design))
    return np.sort(np.nan_to_num(np.concatenate(estimates), nan=np.inf, posinf=np.inf))


@dataclass(frozen=True)
class _Calibrated(EstimateMethod):
    estimator: Estimator

    def ends(
        self, estimates: Floats, k: ArrayLike, level: float, alternative: Alternative
    ) -> Intervals:
        if np.ndim(k):
            raise ValueError("the calibrated interval is simulated for one k at a time: use score")
        rank, size = self._rank(level, alternative), int(np.asarray(k))
        low, high = np.zeros(len(estimates)), np.full(len(estimates), np.inf)
        if rank is not None and alternative != "less":
            low = self._where_quantile_is(estimates, size, -1 - rank)
        if rank is not None and alternative != "greater":
            high = self._where_quantile_is(estimates, size, rank)
        return sided(low, high, alternative)

    def score(self, estimate: float, value: float, k: int) -> float:
        """The normal score of the smaller p-value, which is never below 1 in 20,000."""
        below = int(np.searchsorted(self._quantiles(value, k), estimate))
        share = (min(below, _REPLICATIONS - below) + 1) / (_REPLICATIONS + 1)
        return float(math.copysign(scipy.special.ndtri(share), 2 * below - _REPLICATIONS))

    def accepted(
        self, value: float, k: int, level: float, alternative: Alternative
    ) -> tuple[Floats, Floats]:
        rank, ratios = self._rank(level, alternative), self._quantiles(value, k) / value
        least = -np.inf if rank is None or alternative == "greater" else ratios[rank]
        greatest = np.inf if rank is None or alternative == "less" else ratios[-1 - rank]
        return np.array([least]), np.array([greatest])

    @staticmethod
    def _rank(level: float, alternative: Alternative) -> int | None:
        """The simulated estimate beyond which the p-value is small enough; None if none is."""
        count = math.floor(tail_probability(level, alternative) * (_REPLICATIONS + 1) + 1e-9)
        return min(count, _REPLICATIONS) - 1 if count else None

    def _at_node(self, node: int, k: int) -> Floats:
        gamma, simulated_k = _gamma_at(node), min(k, _LARGEST_SIMULATED)
        if self.estimator._is_scale_free:
            estimates = gamma * _simulated(self.estimator, simulated_k, 1.0)
        else:
            estimates = _simulated(self.estimator, simulated_k, gamma)
        deviation = float(self.estimator._deviation(gamma))
        if k == simulated_k or deviation == math.inf:
            # Without a variance nothing carries the law further, and the smaller k errs safely.
            return estimates
        normal = deviation * _normal_scores()
        departure = math.sqrt(simulated_k) * (estimates - gamma) - normal
        return np.sort(gamma + (normal + departure * math.sqrt(simulated_k / k)) / math.sqrt(k))

    def _quantiles(self, gamma: float, k: int) -> Floats:
        node = min(max(math.floor(_NODES_PER_DOUBLING * math.log2(gamma)), _LOWEST), _HIGHEST - 1)
        share = (gamma - _gamma_at(node)) / (_gamma_at(node + 1) - _gamma_at(node))
        with np.errstate(invalid="ignore"):
            return np.sort(
                (1 - share) * self._at_node(node, k) + share * self._at_node(node + 1, k)
            )

    def _where_quantile_is(self, estimates: Floats, k: int, rank: int) -> Floats:
        """The gamma at which this quantile, which rises with gamma, reaches each estimate."""

        @cache
        def quantile(node: int) -> float:
            return float(self._at_node(node, k)[rank])

        typical = max(float(np.median(estimates)), _gamma_at(_LOWEST))
        start = min(math.floor(_NODES_PER_DOUBLING * math.log2(typical)), _HIGHEST - 1)
        first, last = start, start + 1
        while first > _LOWEST and quantile(first) > estimates.min():
            first -= 1
        while last < _HIGHEST and quantile(last) < estimates.max():
            last += 1
        gammas = np.array([_gamma_at(node) for node in range(first, last + 1)])
        curve = np.maximum.accumulate([quantile(node) for node in range(first, last + 1)])
        right = np.clip(np.searchsorted(curve, estimates), 1, len(curve) - 1)
        with np.errstate(divide="ignore", invalid="ignore"):
            share = (estimates - curve[right - 1]) / (curve[right] - curve[right - 1])
        found = gammas[right - 1] + np.nan_to_num(share, posinf=np.inf) * (
            gammas[right] - gammas[right - 1]
        )
        return np.asarray(np.maximum(found, 0))


def _gamma_at(node: int) -> float:
    return float(2 ** (node / _NODES_PER_DOUBLING))


@lru_cache(maxsize=1)
def _normal_scores() -> Floats:
    return np.asarray(scipy.special.ndtri(np.arange(1, _REPLICATIONS + 1) / (_REPLICATIONS + 1)))
