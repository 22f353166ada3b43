"""The built-in estimators. X(1) is the largest value, of the sample or of a block."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from numeric.estimators.base import ExponentialEstimator, MeanLogExcess, MeanOfTerms
from numeric.estimators.design import Design, scaled_spacings
from numeric.estimators.formulas import constants
from numeric.estimators.offers import Offer
from numeric.estimators.order_statistics import OrderStatistics, columns
from numeric.support.arguments import Floats, whole_number
from numeric.support.docstrings import documented


@documented
@dataclass(frozen=True)
class Hill(MeanLogExcess):
    """Hill's estimator: the mean of log X(i) - log X(k+1) over i = 1..k.

    References
    ----------
    $Hill

    Examples
    --------
    $with_fit
    >>> estimator = numeric.estimators.Hill()
    >>> round(numeric.estimate(losses, 200, estimator=estimator).gamma, 1)
    0.5
    """

    name = "hill"
    offers = (
        MeanLogExcess.offers
        | Offer.QUICK_PATH
        | Offer.AUTOMATIC_K
        | Offer.ADJUSTMENTS
        | Offer.EXTRAPOLATION
    )

    def path(self, top: OrderStatistics, counts: Sequence[int]) -> Floats:
        # Hill(k) is the mean of the first k scaled spacings.
        means = scaled_spacings(top.logs[:, 0])
        np.cumsum(means, axis=1, out=means)
        means /= np.arange(1.0, top.design.excesses + 1)
        return means[:, columns(counts)]

    def bias(self, gamma: float, rho: float) -> float:
        return float(constants().NAMED[self.name].bias(gamma, rho))


@documented
@dataclass(frozen=True)
class Blocks(MeanLogExcess):
    """Qi's estimator: the mean of Hill's estimator over k blocks.

    Parameters
    ----------
    per_block : int
        Qi's r, the number of log-excesses taken from each block.

    References
    ----------
    $Qi

    Examples
    --------
    $with_fit
    >>> estimator = numeric.estimators.Blocks(per_block=2)
    >>> round(numeric.estimate(losses, 200, estimator=estimator).gamma, 1)
    0.5
    """

    name = "blocks"
    in_blocks = True
    per_block: int = 1

    def __post_init__(self) -> None:
        object.__setattr__(self, "per_block", whole_number("per_block", self.per_block, 1))

    @property
    def label(self) -> str:
        """Its name and parameter, as the option ``--estimator`` spells them."""
        return f"{self.name}:per_block={self.per_block}"

    def design(self, n: int, k: int) -> Design:
        return Design.in_blocks(n, k, self.per_block)

    def bias(self, gamma: float, rho: float) -> float:
        return float(constants().block_bias(rho, self.per_block))


@documented
@dataclass(frozen=True)
class DPR(MeanOfTerms):
    """The estimator of Davydov, Paulauskas and Rackauskas: 1/mean(X(2)/X(1)) - 1 over k blocks.

    X(1) and X(2) are a block's two largest values. Its variance is
    gamma^2 (1 + gamma)^2/((1 + 2 gamma) k).

    References
    ----------
    Davydov, Paulauskas and Rackauskas (2000), Journal of Theoretical Probability 13, 39-64.

    Examples
    --------
    >>> import numeric
    >>> numeric.estimate([1, 4, 2, 8], 2, estimator=numeric.estimators.DPR()).gamma
    3.0
    """

    name = "dpr"
    default_method = "score"
    offers = Offer.RECIPROCAL_MEAN
    in_blocks = True

    def design(self, n: int, k: int) -> Design:
        return Design.in_blocks(n, k, 1)

    def term(self, log_excess: Any, log_period: Any, functions: Any) -> Any:
        return functions.exp(-log_excess)

    def from_mean(self, mean: Any) -> Any:
        return 1 / mean - 1

    def deviation(self, index: Any) -> Any:
        return np.sqrt(constants().dpr_variance(index))

    def bias(self, gamma: float, rho: float) -> float:
        return float(constants().dpr_bias(gamma, rho))


@documented
@dataclass(frozen=True)
class WeibullTail(ExponentialEstimator):
    """The estimator of a Weibull-type tail's tau: log(n/k) times the mean of X(i)/X(k+1) - 1.

    References
    ----------
    $Beirlant

    Examples
    --------
    >>> import numeric
    >>> estimator = numeric.estimators.WeibullTail()
    >>> round(numeric.estimate([1, 2, 4, 8], 2, estimator=estimator).tau, 3)
    1.386
    """

    name = "weibull"
    index = "tau"

    def term(self, log_excess: Any, log_period: Any, functions: Any) -> Any:
        return log_period * functions.expm1(log_excess)
