"""A kernel estimator's constants, from running `numeric`'s estimator on made-up samples.

The estimate is linear in the logs of the order statistics. So its value on a perturbation of the
log quantile function is what that perturbation adds to it, which is followed as k doubles.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from derive.referee.witnesses.measures import Measured, geometric_limit
from numeric.estimators.design import Design
from numeric.estimators.formulas import KernelEstimator
from numeric.estimators.order_statistics import OrderStatistics
from numeric.support.arguments import Floats

# At each k, k times the slope of an estimate in each scaled spacing.
Sensitivity: TypeAlias = Callable[[int], Floats]

# The ranks' positions i/(k+1) halve exactly from one size to the next.
_SIZES = [2**doublings - 1 for doublings in range(2, 19)]


def bias(estimator: KernelEstimator, rho: float) -> Measured:
    """What h_rho(t), added to log U(t), adds to the estimate."""

    def at(k: int) -> float:
        log_periods = _log_periods(k)
        return _estimate(estimator, np.expm1(rho * log_periods) / rho if rho else log_periods)

    return geometric_limit([at(k) for k in _SIZES])


def covariance(estimator: KernelEstimator, other: Sensitivity) -> Measured:
    """With another estimator, over gamma^2.

    The scaled spacings are independent with the variance gamma^2, so this is the estimate from
    spacings that equal the other's sensitivities.
    """

    def at(k: int) -> float:
        gaps = other(k) / np.arange(1, k + 1)
        return _estimate(estimator, np.cumsum(gaps[::-1])[::-1])

    return geometric_limit([at(k) for k in _SIZES])


def sensitivity_of_kernel(estimator: KernelEstimator) -> Sensitivity:
    return lambda k: k * estimator.spacing_weights(k)


def sensitivity_of_mean(term: Callable[[Any], Any], gamma: float) -> Sensitivity:
    """Of the mean of term(L). The i-th scaled spacing raises the i largest log-excesses by 1/i."""

    def at(k: int) -> Floats:
        # A complex step gives the slope without cancellation.
        step = 1e-30
        slopes = term(gamma * _log_periods(k) + step * 1j).imag / step
        return np.asarray(np.cumsum(slopes) / np.arange(1, k + 1))

    return at


def _log_periods(k: int) -> Floats:
    return np.log((k + 1) / np.arange(1, k + 1))


def _estimate(estimator: KernelEstimator, log_excesses: Floats) -> float:
    k = len(log_excesses)
    log_top = np.append(log_excesses, 0.0)
    top = OrderStatistics(Design.top(k + 1, k), log_top[None, None], in_logs=True)
    return float(estimator.estimate(top)[0])
