"""The calibrated interval: for any estimator, from its own law in the ideal case, by simulation.

A value of gamma is accepted if the estimate lies between two quantiles of the estimator under that
gamma. The same exponential draws serve every gamma, so the quantiles are smooth in it, and are
interpolated between a grid of values that is simulated only where it is needed.
"""

import math
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np
import scipy
from numpy.typing import ArrayLike

from numeric.estimators.base import Estimator
from numeric.estimators.design import Design
from numeric.estimators.index_range import IndexRange
from numeric.estimators.offers import Offer
from numeric.estimators.order_statistics import DrawnLogExcesses, OrderStatistics
from numeric.methods.base import EstimateMethod, IntervalMethod, tail_probability
from numeric.support.arguments import Alternative, Floats
from numeric.support.batching import batch_sizes

_REPLICATIONS = 19_999
# Beyond this k, a quantile's distance from the normal one is carried on like k^(-1/2).
_LARGEST_SIMULATED = 400
# The grid is even on the index's line. For a positive index it is 2^(node/4), from about 0.001 to
# 64. Beyond it a quantile goes on linearly.
_NODE_SPACING, _LOWEST, _HIGHEST = math.log(2) / 4, -40, 24
_VALUES_AT_ONCE = 100_000
# In units of the scale. So far from zero, a light tail's logs are as good as its values.
_FURTHEST_THRESHOLD = 1e6


@dataclass(frozen=True)
class CalibratedMethod(EstimateMethod):
    estimator: Estimator

    def for_estimator(self, estimator: Estimator) -> IntervalMethod | None:
        # Exponential terms have their exact law in the gamma method.
        has_exact_law = Offer.EXPONENTIAL_TERMS in estimator.offers
        return None if has_exact_law else replace(self, estimator=estimator)

    def bound(self, estimates: Floats, k: ArrayLike, z: float) -> Floats:
        if np.ndim(k):
            raise ValueError("the calibrated interval is simulated for one k at a time: use score")
        rank = _rank(float(scipy.special.ndtr(-abs(z))))
        if rank is None:
            return np.full(len(estimates), self._range.low if z > 0 else self._range.high, float)
        return self._where_quantile_is(estimates, int(np.asarray(k)), -1 - rank if z > 0 else rank)

    def score(self, estimate: float, value: float, k: int) -> float:
        """The normal score of the smaller p-value, which is never below 1 in 20,000."""
        below = int(np.searchsorted(self._quantiles(value, k), estimate))
        share = (min(below, _REPLICATIONS - below) + 1) / (_REPLICATIONS + 1)
        return float(math.copysign(scipy.special.ndtri(share), 2 * below - _REPLICATIONS))

    def accepted(
        self, value: float, k: int, level: float, alternative: Alternative
    ) -> tuple[Floats, Floats]:
        rank = _rank(tail_probability(level, alternative))
        errors = self._quantiles(value, k) - value
        least = -np.inf if rank is None or alternative == "greater" else errors[rank]
        greatest = np.inf if rank is None or alternative == "less" else errors[-1 - rank]
        return np.array([least]), np.array([greatest])

    @property
    def _range(self) -> IndexRange:
        return IndexRange(*self.estimator.index_range)

    def _gamma_at(self, node: int) -> float:
        return float(self._range.from_line(node * _NODE_SPACING))

    def _node_below(self, gamma: float) -> int:
        place = self._range.to_line(self._range.nearest(gamma))
        return min(max(math.floor(place / _NODE_SPACING), _LOWEST), _HIGHEST - 1)

    def _at_node(self, node: int, k: int) -> Floats:
        gamma, simulated_k = self._gamma_at(node), min(k, _LARGEST_SIMULATED)
        if Offer.SCALE_FREE in self.estimator.offers:
            estimates = gamma * _simulated(self.estimator, simulated_k, 1.0)
        else:
            estimates = _simulated(self.estimator, simulated_k, gamma)
        deviation = float(self.estimator.deviation(gamma))
        if k == simulated_k or deviation == math.inf:
            # Without a variance nothing carries the law further, and the smaller k errs safely.
            return estimates
        normal = deviation * _normal_scores()
        departure = math.sqrt(simulated_k) * (estimates - gamma) - normal
        return np.sort(gamma + (normal + departure * math.sqrt(simulated_k / k)) / math.sqrt(k))

    def _quantiles(self, gamma: float, k: int) -> Floats:
        node = self._node_below(gamma)
        below, above = self._gamma_at(node), self._gamma_at(node + 1)
        share = (gamma - below) / (above - below)
        with np.errstate(invalid="ignore"):
            return np.sort(
                (1 - share) * self._at_node(node, k) + share * self._at_node(node + 1, k)
            )

    def _where_quantile_is(self, estimates: Floats, k: int, rank: int) -> Floats:
        """The gamma at which this quantile, which rises with gamma, reaches each estimate."""

        @cache
        def quantile(node: int) -> float:
            return float(self._at_node(node, k)[rank])

        first = self._node_below(float(np.median(estimates)))
        last = first + 1
        while first > _LOWEST and quantile(first) > estimates.min():
            first -= 1
        while last < _HIGHEST and quantile(last) < estimates.max():
            last += 1
        gammas = np.array([self._gamma_at(node) for node in range(first, last + 1)])
        curve = np.maximum.accumulate([quantile(node) for node in range(first, last + 1)])
        right = np.clip(np.searchsorted(curve, estimates), 1, len(curve) - 1)
        with np.errstate(divide="ignore", invalid="ignore"):
            share = (estimates - curve[right - 1]) / (curve[right] - curve[right - 1])
        found = gammas[right - 1] + np.nan_to_num(share, posinf=np.inf) * (
            gammas[right] - gammas[right - 1]
        )
        return np.asarray(np.clip(found, self._range.low, self._range.high))


def _rank(tail: float) -> int | None:
    """The simulated estimate beyond which the p-value is at most `tail`; None if none is."""
    count = math.floor(tail * (_REPLICATIONS + 1) + 1e-9)
    return min(count, _REPLICATIONS) - 1 if count else None


@lru_cache(maxsize=256)
def _simulated(estimator: Estimator, k: int, gamma: float) -> Floats:
    """The estimates in ascending order. Blocks of one excess are as independent as k excesses."""
    rng, estimates = np.random.Generator(np.random.SFC64(k)), []
    for count in batch_sizes(_REPLICATIONS, _VALUES_AT_ONCE // k):
        draws = rng.standard_exponential((count, 1, k))
        if estimator.needs_order:
            # Renyi's representation of the order statistics.
            draws = np.cumsum(draws / np.arange(k, 0, -1), axis=-1)[..., ::-1]
        estimates.append(estimator.estimate(_ideal_top(draws, gamma)))
    return np.sort(np.nan_to_num(np.concatenate(estimates), nan=np.inf, posinf=np.inf))


def _ideal_top(exponentials: Floats, gamma: float) -> OrderStatistics:
    """Generalized Pareto excesses; for a heavy tail, above the threshold that makes them Pareto."""
    k = exponentials.shape[-1]
    design = Design(1, k + 1, k)
    # In units of the scale, that threshold is 1/gamma.
    if gamma > 1 / _FURTHEST_THRESHOLD:
        exponentials *= gamma
        return DrawnLogExcesses(design, exponentials)
    excesses = exponentials * scipy.special.exprel(gamma * exponentials)
    return OrderStatistics(design, _FURTHEST_THRESHOLD + np.pad(excesses, ((0, 0), (0, 0), (0, 1))))


@lru_cache(maxsize=1)
def _normal_scores() -> Floats:
    return np.asarray(scipy.special.ndtri(np.arange(1, _REPLICATIONS + 1) / (_REPLICATIONS + 1)))
