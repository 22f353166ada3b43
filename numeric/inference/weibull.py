"""The Weibull-tail estimator of Beirlant et al., section 7."""

import math
from dataclasses import dataclass

from numpy.typing import ArrayLike

from numeric.inference.data import NanPolicy, cleaned, top_values
from numeric.inference.fit import Fit
from numeric.inference.procedures import Exceedances


@dataclass(frozen=True)
class WeibullFit(Fit):
    """`tau` estimates the index in -log(1 - F(x)) = (x l(x))^(1/tau); 1/tau is Weibull's shape."""

    tau: float
    k: int
    threshold: float
    n: int
    omitted: int


def weibull_tail(data: ArrayLike, k: int, *, nan_policy: NanPolicy = "raise") -> WeibullFit:
    """log(n/k) times the mean of X(i)/X(k+1) - 1.

    Unless tau = 1, its relative bias is about (tau - 1)/log(n/k), so k must stay small.
    """
    values, omitted = cleaned(data, nan_policy)
    top = top_values(values, k)
    excesses = math.log(len(values) / k) * (top[:-1] / top[-1] - 1)
    exceedances = Exceedances.of(excesses[None, None])
    return WeibullFit(
        exceedances, float(excesses.mean()), int(k), float(top[-1]), len(values), omitted
    )
