"""The Weibull-tail estimator of Beirlant et al., section 7."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from numeric.estimators.definitions import WeibullTail
from numeric.inference.data import NanPolicy, log_excesses
from numeric.inference.fit import Fit
from numeric.inference.observations import Observations
from numeric.methods.base import Exceedances
from numeric.support.docstrings import documented


@dataclass(frozen=True)
class WeibullFit(Fit):
    """The index of a Weibull-type tail, as `numeric.weibull_tail` returns it.

    Attributes
    ----------
    tau : float
        The estimate. Weibull's shape is 1/tau.
    k : int
        The number of top values.
    threshold : float
        X(k+1).
    n, omitted : int
        The number of all values, and of those left out as NaN.
    """

    tau: float
    k: int
    threshold: float
    n: int
    omitted: int


@documented
def weibull_tail(data: ArrayLike, k: int, *, nan_policy: NanPolicy = "raise") -> WeibullFit:
    r"""Estimate the index tau of a Weibull-type tail, which is lighter than any power.

    The tail has :math:`-\log(1 - F(x)) = (x\,l(x))^{1/\tau}` for a slowly varying l, and

    .. math:: \hat\tau = \frac{\log(n/k)}{k} \sum_{i=1}^{k}
        \left(\frac{X_{(i)}}{X_{(k+1)}} - 1\right).

    Unless tau = 1, its relative bias is about (tau - 1)/log(n/k), which the intervals ignore. So k
    must stay small.

    Parameters
    ----------
    $data
    k : int
        The number of top values.
    $nan_policy

    Returns
    -------
    WeibullFit
        With `tau`, `confidence_interval` and `test`.

    Raises
    ------
    ValueError
        If k is not below n, or the threshold is not positive.

    References
    ----------
    $Beirlant

    Examples
    --------
    >>> import numeric, numpy
    >>> waits = numpy.random.default_rng(1).exponential(size=100_000)
    >>> round(numeric.weibull_tail(waits, k=2000).tau, 1)
    1.0
    """
    sample = Observations.of(data, nan_policy)
    top = sample.usable(sample.top(k)).values
    estimator = WeibullTail()
    terms = estimator._terms(log_excesses(top), estimator._design(sample.n, k))
    exceedances = Exceedances.of(estimator, terms[None, None])
    tau = float(exceedances.estimates[0])
    return WeibullFit(exceedances, tau, int(k), float(top[-1]), sample.n, sample.omitted)
