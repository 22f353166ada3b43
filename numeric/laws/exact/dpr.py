"""The exact mean and variance of the DPR estimator.

With S the sum of the k ratios and m the mean of one, the estimate is Y/m - 1 for Y = k m / S, and
E[Y^j] (j - 1)! is the integral of s^(j-1) E[exp(-s S / (k m))]. Leaving out exp(-s), which is that
transform for a constant S, keeps the digits of a small variance.
"""

import math

import numpy as np

from numeric.estimators.base import MeanOfTerms
from numeric.laws.exact.excess import LONGEST
from numeric.laws.exact.mixture import Mixture
from numeric.support.arguments import Floats

_LARGEST_LOG = 300.0


class DPRMoments:
    """`bias` is E[estimate]/gamma - 1, and `variance` that of H. Either may be infinite."""

    def __init__(self, mixture: Mixture, estimator: MeanOfTerms) -> None:
        gamma, k = mixture.model.gamma, mixture.design.blocks
        self._gamma, self._k = gamma, k
        ratios = estimator.term(
            gamma * mixture.excesses.values, mixture.design.log_period, np
        ).ravel()
        self._weights = (mixture.weights[:, None] * mixture.excesses.weights).ravel()
        mean = float(self._weights @ ratios)
        self._relative = ratios / mean

        step = 0.3 / mixture.fineness
        s = np.exp(np.arange(-15, min(LONGEST * gamma + 8 + math.log(k), _LARGEST_LOG), step))
        surplus = np.array([self._surplus(one) for one in s.tolist()])
        first, second = (step * float(np.sum(s**j * surplus)) for j in (1, 2))

        # A small S is as likely as the power k/gamma of it, so E[Y^j] needs k > j gamma.
        self.bias = self.variance = math.inf
        if k > gamma:
            self.bias = (estimator.from_mean(mean) + first / mean) / gamma - 1
        if k > 2 * gamma:
            spread = (second - 2 * first - first**2) / mean**2
            self.variance = k * spread / float(estimator.deviation(gamma)) ** 2

    def left_out(self, j: int) -> float:
        """The share of moment j that lies beyond the longest excess of the quadrature."""
        margin = self._k - j * self._gamma
        reach = min(LONGEST, _LARGEST_LOG / self._gamma)
        return math.exp(-reach * margin) if margin > 0 else 0

    def _surplus(self, s: float) -> float:
        """E[exp(-s S / (k m))] - exp(-s)."""
        theta = s / self._k
        if theta * self._relative.max() > 1 or s > 100:
            return self._mean(np.exp(-theta * self._relative)) ** self._k - math.exp(-s)
        centred = theta * (1 - self._relative)
        # The linear term has mean zero; leaving it out leaves out its rounding.
        log_ratio = self._k * math.log1p(self._mean(_exp_beyond_linear(centred)))
        return math.exp(-s) * math.expm1(log_ratio)

    def _mean(self, values: Floats) -> float:
        return float(self._weights @ values)


def _exp_beyond_linear(x: Floats) -> Floats:
    """exp(x) - 1 - x, with its digits at a small x too."""
    series = x * x / 2 * (1 + x / 3 * (1 + x / 4 * (1 + x / 5)))
    return np.where(np.abs(x) < 1e-3, series, np.expm1(x) - x)
