"""Weissman's extrapolation of a fit: quantiles, exceedance probabilities and shortfalls.

A level x and its tail probability p are handled as y = log(x/threshold) and a = -log p, which keeps
the digits of a tiny p. D = a + log(k/n) is how far the fit is carried beyond its threshold.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import scipy

from numeric.estimators.base import Estimator
from numeric.estimators.offers import Offer
from numeric.inference.observations import Top
from numeric.inference.second_order import SecondOrder
from numeric.methods.base import bias_share, normal_quantile
from numeric.methods.evidence import Evidence
from numeric.methods.pivot import QUANTILE_METHODS, Pivot
from numeric.support import cautions
from numeric.support.arguments import Alternative, Floats, one_of
from numeric.support.cautions import DataWarning
from numeric.support.docstrings import documented
from numeric.support.roots import find_root

# Up to this many times k values down, the power law is carried backwards, with a warning.
_BACKWARDS = 4
# A local index so far below gamma would be no tail.
_LEAST_SLOPE = -0.9
_SIDES = np.array([[-1], [1]])


class Bounds(NamedTuple):
    """The ends of an answer's interval, which unpack as (low, high).

    Attributes
    ----------
    low, high : float or ndarray
        In the shape of what was asked.
    """

    low: Any
    high: Any


def require_offered(estimator: Estimator) -> None:
    if Offer.EXTRAPOLATION not in estimator.offers:
        raise ValueError("quantiles are extrapolated from the Hill estimator alone")


@dataclass(frozen=True, eq=False)
class FittedTail:
    """What a fit knows of its tail. `kept` holds the order statistics that it has at hand."""

    n: int
    top: Top
    kept: Top
    censored: int
    evidence: Evidence
    correction: SecondOrder | None

    @property
    def gamma(self) -> float:
        return self.evidence.estimate

    @property
    def count(self) -> float:
        """The mean of so many exponentials would be as precise as the estimate: k for Hill's."""
        efficiency = (self.gamma / self.evidence.estimator.deviation(self.gamma)) ** 2
        return float(self.evidence.count * efficiency)

    @property
    def log_rate(self) -> float:
        return math.log(self.top.k / self.n)

    @property
    def share(self) -> float:
        """What an excess is worth beside an independent one."""
        return float(self.evidence.count / (self.top.k - self.censored))

    @property
    def pivot(self) -> Pivot:
        """At a fixed threshold, k is binomial and no pivot is exact: the Beta law is Jeffreys's."""
        k, rest = self.top.k * self.share, (self.n - self.top.k) * self.share
        if self.top.is_fixed:
            return Pivot(k + 0.5, max(rest + 0.5, 1), self.count)
        return Pivot(k + 1, max(rest, 1), self.count)

    def bent(self, a: Floats) -> Floats:
        """With a correction, log V rises by gamma D + A(n/k) h_rho(exp(D)), and not by gamma D."""
        if self.correction is None:
            return a
        rho, d = self.correction.rho, a + self.log_rate
        size = max(self.correction.beta * (self.correction.n / self.top.k) ** rho, _LEAST_SLOPE)
        return np.asarray(a + size * d * scipy.special.exprel(rho * np.maximum(d, 0)))

    def unbent(self, a: Floats) -> Floats:
        if self.correction is None:
            return a
        reach = 20 * np.abs(np.nan_to_num(a, posinf=0, neginf=0) + self.log_rate) + 1
        bracket = (-self.log_rate - reach, reach - self.log_rate)
        return np.where(
            np.isfinite(a), find_root(lambda b, a: self.bent(b) - a, bracket, args=(a,)).x, a
        )

    def in_body(self, above: Floats) -> np.ndarray[Any, np.dtype[np.bool_]]:
        """Whether so many values exceed a level that the fit has nothing to say of it."""
        k = self.top.k
        is_below = above > k + 2 * math.sqrt(k) + 2
        is_far = is_below & (above > min(_BACKWARDS * (k + 1), self.n / 2))
        if (is_below & ~is_far).any():
            cautions.warn(
                DataWarning(
                    f"about {above[is_below & ~is_far].max():.0f} values exceed this level, but "
                    f"the fit is of the top {k}, so its power law is carried backwards; take a "
                    "larger k"
                )
            )
        return np.asarray(is_far)

    def order_statistic(self, ranks: Floats) -> Floats:
        if not np.all(ranks <= self.kept.ranks[-1]):
            raise self.too_deep()
        places = np.searchsorted(self.kept.ranks, ranks)
        return np.where(ranks <= self.censored, np.inf, self.kept.values[places])

    def too_deep(self) -> ValueError:
        return ValueError(
            f"that lies in the body of the data, far below the top {self.top.k} values that were "
            "fitted: take it from the data themselves, or a larger k. In either tail, the "
            "1-in-1000 level is the quantile at 0.999"
        )


@documented
@dataclass(frozen=True, eq=False)
class Extrapolation(ABC):
    """An answer about the tail, with its interval.

    Attributes
    ----------
    estimate : float or ndarray
        In the shape of what was asked. In the lower tail a level is a size, and so positive.
    from_data : bool or ndarray
        Whether it lies so far inside the body that it comes from the order statistics.
    """

    estimate: Any
    from_data: Any
    _tail: FittedTail = field(repr=False)
    _asked: Floats = field(repr=False)
    _RANGE = (0.0, math.inf)

    def confidence_interval(
        self,
        confidence_level: float = 0.95,
        method: str = "pivot",
        *,
        alternative: Alternative = "two-sided",
        max_bias: float = 0,
    ) -> Bounds:
        """The interval of each estimate.

        In the Pareto case log(x_p/threshold)/Hill has the law of log(B/p)/G, where B is
        Beta(k + 1, n - k) and G an independent mean of k exponentials. That is the pivot.

        Parameters
        ----------
        $confidence_level
        $quantile_method
        $alternative
        $max_bias

        Returns
        -------
        Bounds
            The ends, (low, high).

        Raises
        ------
        ValueError
            If `max_bias` is given for a fit with a correction.

        Examples
        --------
        $with_fit
        >>> low, high = fit.quantile([0.99, 0.999]).confidence_interval(0.95)
        >>> low.round(), high.round()
        (array([ 8., 23.]), array([12., 44.]))
        """
        method = one_of("method", "wald" if method == "log-wald" else method, QUANTILE_METHODS)
        if bias_share(max_bias) and self._tail.correction:
            raise ValueError(
                "max_bias replaces a correction: give --uncorrected, or corrected=False"
            )
        z = self._tail.evidence.widened(normal_quantile(confidence_level, alternative))
        is_far, ends = np.asarray(self.from_data), np.empty((2, *self._asked.shape))
        scores = np.array([[-z], [z]])
        if not is_far.all():
            # The index between the threshold and x_p may be at one end, and Hill's at the other.
            stretch = (1 + max_bias) / (1 - max_bias)
            ends[:, ~is_far] = self._in_tail(self._asked[~is_far], scores, method, stretch)
        if is_far.any():
            ends[:, is_far] = self._in_body(self._asked[is_far], scores)
        least, greatest = self._RANGE
        low = np.full(is_far.shape, least) if alternative == "less" else ends[0]
        high = np.full(is_far.shape, greatest) if alternative == "greater" else ends[1]
        return Bounds(*(end if end.ndim else float(end) for end in map(np.asarray, (low, high))))

    @abstractmethod
    def _in_tail(self, asked: Floats, scores: Floats, method: str, stretch: float) -> Floats:
        """A row for each of the two normal scores."""

    def _in_body(self, asked: Floats, scores: Floats) -> Floats:
        raise self._tail.too_deep()


def _level(tail: FittedTail, y: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return np.asarray(np.exp(math.log(tail.top.threshold) + y))


def _weissman(tail: FittedTail, a: Floats) -> Floats:
    return _level(tail, tail.gamma * (tail.bent(a) + tail.log_rate))


def _outwards(t: Floats, stretch: float, sides: Any = _SIDES) -> Floats:
    """The first row lowered and the second raised, each by a factor."""
    return np.asarray(t * stretch ** (sides * np.sign(t)))


def quantile(tail: FittedTail, a: Floats) -> Extrapolation:
    above = tail.n * np.exp(-a)
    is_far = tail.in_body(above)
    estimate = np.array(_weissman(tail, a))
    estimate[is_far] = tail.order_statistic(np.floor(above[is_far] * (1 + 1e-12)) + 1)
    return Quantile(_plain(estimate), _plain(is_far), tail, a)


class Quantile(Extrapolation):
    def _in_tail(self, asked: Floats, scores: Floats, method: str, stretch: float) -> Floats:
        tail = self._tail
        t = tail.pivot.bound(method, scores, tail.bent(asked), tail.log_rate)
        return _level(tail, tail.gamma * _outwards(t, stretch))

    def _in_body(self, asked: Floats, scores: Floats) -> Floats:
        """The number of values above x_p is binomial."""
        tail, p = self._tail, np.exp(-asked)
        size = round(tail.n * tail.share)
        found = np.asarray(scipy.stats.binom.ppf(scipy.special.ndtr(-scores), size, p))
        counts = found * tail.n / size
        return tail.order_statistic(np.array([np.ceil(counts[0]) + 1, np.floor(counts[1])]))


def exceedance(tail: FittedTail, x: Floats) -> Extrapolation:
    above = _count_above(tail, x)
    is_far = tail.in_body(above)
    if np.any(is_far & (x < tail.kept.threshold)) or np.any(~is_far & (x <= 0)):
        raise tail.too_deep()
    y = np.log(np.where(is_far, 1, x)) - math.log(tail.top.threshold)
    a = tail.unbent(y / tail.gamma - tail.log_rate)
    estimate = np.where(is_far, above / tail.n, np.exp(-np.maximum(a, 0)))
    return Exceedance(_plain(estimate), _plain(is_far), tail, x)


class Exceedance(Extrapolation):
    _RANGE = (0.0, 1.0)

    def _in_tail(self, asked: Floats, scores: Floats, method: str, stretch: float) -> Floats:
        """A probability's upper end is that whose quantile's upper end is x."""
        tail = self._tail
        t = (np.log(asked) - math.log(tail.top.threshold)) / tail.gamma
        t = _outwards(t, stretch, -_SIDES)
        if method == "wald":
            spread = 1 + scores * np.sign(t) / math.sqrt(tail.count)
            with np.errstate(divide="ignore"):
                a = t / np.maximum(spread, 0) - tail.log_rate
        else:
            a = tail.pivot.depth(*np.broadcast_arrays(scores, t))
        return np.asarray(np.exp(-np.maximum(tail.unbent(a), 0)))

    def _in_body(self, asked: Floats, scores: Floats) -> Floats:
        """Clopper and Pearson's."""
        tail, (low, high) = self._tail, scipy.special.ndtr(scores)
        above, size = _count_above(tail, asked) * tail.share, tail.n * tail.share
        inverse = scipy.special.betaincinv
        return np.nan_to_num(
            [inverse(above, size - above + 1, low), inverse(above + 1, size - above, high)], nan=1
        )


def shortfall(tail: FittedTail, a: Floats) -> Extrapolation:
    if tail.in_body(tail.n * np.exp(-a)).any():
        raise tail.too_deep()
    with np.errstate(divide="ignore"):
        estimate = _weissman(tail, a) / max(1 - tail.gamma, 0)
    return Shortfall(_plain(estimate), _plain(np.zeros(a.shape, bool)), tail, a)


class Shortfall(Extrapolation):
    def _in_tail(self, asked: Floats, scores: Floats, method: str, stretch: float) -> Floats:
        tail, a, gamma = self._tail, self._tail.bent(asked), self._tail.gamma
        if method == "pivot":
            pairs = zip(scores.ravel().tolist(), (gamma / stretch, gamma * stretch), strict=True)
            ends = [tail.pivot.shortfall(z, a, g) for z, g in pairs]
            return _level(tail, np.array(ends))
        if stretch != 1 or gamma >= 1:
            raise ValueError("Wald's interval needs an estimate below 1, and takes no max_bias")
        d = a + tail.log_rate
        spread = gamma * np.abs(d + 1 / (1 - gamma)) / math.sqrt(tail.count)
        return _level(tail, gamma * d - math.log1p(-gamma) + scores * spread)


def _count_above(tail: FittedTail, x: Floats) -> Floats:
    """Below the values at hand, it is taken as all of them."""
    counts = np.r_[0, tail.kept.ranks][np.searchsorted(-tail.kept.values, -x)]
    return np.where(x < tail.kept.threshold, tail.n, counts).astype(float)


def _plain(array: Any) -> Any:
    return array if np.ndim(array) else array.item()
