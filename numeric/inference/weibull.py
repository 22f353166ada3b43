"""The Weibull-tail estimator of Beirlant et al., section 7."""

from numpy.typing import ArrayLike

from numeric.estimators.definitions import WeibullTail
from numeric.inference import assembly
from numeric.inference.data import NanPolicy
from numeric.inference.fit import WeibullFit
from numeric.inference.observations import Observations
from numeric.support.docstrings import documented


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
    fit: WeibullFit = assembly.fit(WeibullTail(), Observations.of(data, nan_policy), k)
    return fit
