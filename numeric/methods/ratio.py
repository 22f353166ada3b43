"""The interval methods for a mean of exponential terms, such as Hill's estimator.

Its error is gamma times a variable of one law, so a value is judged by the ratio Hill/gamma. A
method maps a normal quantile z to a bound on that ratio: 1 + q(z) / sqrt(k) in eq. (2.2).
Intervals, tests and coverage all come from this map and its inverse.
"""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np
import scipy
from numpy.typing import ArrayLike

import numeric
from numeric.estimators.base import Estimator
from numeric.estimators.offers import Offer
from numeric.methods.base import EstimateMethod, IntervalMethod, normal_quantile
from numeric.methods.standardized import StandardizedMethod
from numeric.methods.statistics import DEVIANCE, Statistic
from numeric.support.arguments import Alternative, Floats
from numeric.support.roots import find_root

# The normal tail beyond this is 0 in double precision.
_LARGEST_Z = 40.0
# From this k on, so many terms give the gamma law to rounding.
_EXPANDED_FROM, _TERMS = 10_000, 12

# What a signed root is compared with in place of z, given (z, k, terms, sqrt). `terms` is
# numeric.generated or derive, whose functions have the same names, and `sqrt` goes with it.
CriticalValue: TypeAlias = Callable[[Any, Any, Any, Callable[[Any], Any]], Any]


class RatioMethod(EstimateMethod):
    """A method for the mean of k exponential terms."""

    @abstractmethod
    def ratio_bound(self, z: float, k: ArrayLike) -> Floats:
        """The ratio Hill/gamma that the method puts at the normal quantile z; from 0 to inf."""

    @abstractmethod
    def normal_score(self, ratio: ArrayLike, k: ArrayLike) -> Floats:
        """The inverse of `ratio_bound`."""

    def acceptance(
        self, k: ArrayLike, level: float, alternative: Alternative = "two-sided"
    ) -> tuple[Floats, Floats]:
        """The least and greatest Hill/gamma accepted, for each k."""
        z, shape = normal_quantile(level, alternative), np.shape(k)
        least = np.zeros(shape) if alternative == "greater" else self.ratio_bound(-z, k)
        greatest = np.full(shape, np.inf) if alternative == "less" else self.ratio_bound(z, k)
        return least, greatest

    def bound(self, estimates: Floats, k: ArrayLike, z: float) -> Floats:
        with np.errstate(divide="ignore"):
            return estimates / self.ratio_bound(z, k)

    def score(self, estimate: float, value: float, k: int) -> float:
        return float(self.normal_score(estimate / value, k))

    def accepted(
        self, value: float, k: int, level: float, alternative: Alternative
    ) -> tuple[Floats, Floats]:
        ratios = np.array(self.acceptance([k], level, alternative))
        # The estimate is positive, so a bound of zero excludes nothing, even from a series.
        least, greatest = np.where(ratios > 0, value * (ratios - 1), -np.inf)
        return least, greatest


@dataclass(frozen=True)
class StatisticMethod(RatioMethod):
    """Compares a statistic's signed root with z, or with a `critical_value` in its place."""

    statistic: Statistic
    critical_value: CriticalValue | None = None

    def ratio_bound(self, z: float, k: ArrayLike) -> Floats:
        size = np.asarray(k, float)
        return np.asarray(self.statistic.ratio_at(self._critical(z, size) / np.sqrt(size)))

    def normal_score(self, ratio: ArrayLike, k: ArrayLike) -> Floats:
        ratio, k = np.broadcast_arrays(np.asarray(ratio, float), np.asarray(k, float))
        root = np.asarray(np.sqrt(k) * self.statistic.signed_root(ratio))
        if self.critical_value is None:
            return root
        at_one, reach = self._critical(1, k), self._critical(_LARGEST_Z, k)
        if np.all(reach == _LARGEST_Z * at_one):
            # A multiple of z needs no search, and keeps its meaning at any size.
            return np.asarray(root / at_one)
        # The corrected critical values increase with z for every k >= 1, so the root is unique.
        solved = find_root(
            lambda z, k, root: self._critical(z, k) - root,
            (-_LARGEST_Z - 1, _LARGEST_Z + 1),
            args=(k, np.clip(root, -reach, reach)),
        )
        return np.asarray(solved.x)

    def for_estimator(self, estimator: Estimator) -> IntervalMethod | None:
        if Offer.EXPONENTIAL_TERMS in estimator.offers:
            return self
        if self.statistic.standardization is None or self.critical_value is not None:
            return None
        return StandardizedMethod(self.name, self.statistic.standardization, estimator)

    def _critical(self, z: Floats | float, k: Floats) -> Any:
        if self.critical_value is None:
            return z
        return self.critical_value(z, k, numeric.generated, np.sqrt)


class GammaMethod(RatioMethod):
    """Takes its bounds from the gamma law, which is exact in the Pareto case.

    SciPy's incomplete gamma function loses digits in the far tail of a large k, and there our own
    expansions have converged.
    """

    def ratio_bound(self, z: float, k: ArrayLike) -> Floats:
        size, tail = np.asarray(k, float), scipy.special.ndtr(-abs(z))
        quantile = scipy.special.gammaincinv if z < 0 else scipy.special.gammainccinv
        ratio, large = np.empty(size.shape), size >= _EXPANDED_FROM
        ratio[~large] = quantile(size[~large], tail) / size[~large]
        if large.any():
            root = np.sqrt(size[large])
            ratio[large] = 1 + (z + _series(numeric.generated.cornish_fisher, z, root)) / root
        return ratio

    def normal_score(self, ratio: ArrayLike, k: ArrayLike) -> Floats:
        ratio, size = np.broadcast_arrays(np.asarray(ratio, float), np.asarray(k, float))
        below, above = (
            f(size, size * ratio) for f in (scipy.special.gammainc, scipy.special.gammaincc)
        )
        score = np.where(below < above, scipy.special.ndtri(below), -scipy.special.ndtri(above))
        root = np.sqrt(size) * DEVIANCE.signed_root(ratio)
        expanded = (size >= _EXPANDED_FROM) & (np.abs(root) < _LARGEST_Z)
        if expanded.any():
            score[expanded] = _expanded_score(root[expanded], size[expanded])
        return score


def _series(term: Callable[[int, Any], Floats], z: Any, root: Floats) -> Floats:
    return np.asarray(sum(term(j, z) / root**j for j in range(1, _TERMS + 1)))


def _expanded_score(root: Floats, k: Floats) -> Floats:
    """From Pr[LR root <= r] = Phi(r) + phi(r) sum_j R_j(r) k^(-j/2), good in the tails too."""
    terms = _series(partial(numeric.generated.one_sided_coverage, "lr"), root, np.sqrt(k))
    side = np.where(root < 0, 1, -1)
    normal_tail_over_density = math.sqrt(math.pi / 2) * scipy.special.erfcx(
        np.abs(root) / math.sqrt(2)
    )
    log_tail = scipy.special.log_ndtr(-np.abs(root)) + np.log1p(
        side * terms / normal_tail_over_density
    )
    return np.asarray(side * scipy.special.ndtri_exp(log_tail))
