"""The Hill estimator at one k."""

from typing import Literal

from numpy.typing import ArrayLike

from numeric.estimators.definitions import Hill
from numeric.inference import assembly
from numeric.inference.data import NanPolicy
from numeric.inference.fit import HillFit
from numeric.inference.observations import Observations, WhichTail
from numeric.support.docstrings import documented


@documented
def hill(
    data: ArrayLike,
    k: int | Literal["auto"] = "auto",
    *,
    corrected: bool | None = None,
    nan_policy: NanPolicy = "raise",
    tail: WhichTail = "upper",
    threshold: float | None = None,
    counts: ArrayLike | None = None,
    censored_at: float | None = None,
    dependent: bool = False,
) -> HillFit:
    r"""Estimate how heavy a tail is, by Hill's estimator of the extreme value index gamma.

    A tail with :math:`\Pr[X > x] \approx C x^{-1/\gamma}` has the index :math:`\gamma`. With
    :math:`X_{(1)}` the largest value, the estimate from the top k is

    .. math:: \hat\gamma = \frac{1}{k} \sum_{i=1}^{k} \log \frac{X_{(i)}}{X_{(k+1)}}.

    Parameters
    ----------
    $data
    k : int or "auto"
        The number of top values. More give less variance and more bias. "auto" chooses it for
        coverage, corrects the bias if the data show one, stops short of a bend, and allows for
        rounding to whole numbers.
    corrected : bool, optional
        Forces that correction on or off. With a given k it is off by default.
    $nan_policy
    $sample_options
    censored_at : float, optional
        A limit at which the values were capped. The sum of the log-excesses is then divided by the
        number of those below it.
    dependent : bool
        Whether the data are a time series whose extremes may cluster. Intervals and tests then
        come from a jackknife over blocks of time.

    Returns
    -------
    HillFit
        With `gamma`, `k`, `threshold`, `diagnostics`, `confidence_interval` and `test`; and with
        `quantile`, `return_level`, `exceedance` and `shortfall`.

    Raises
    ------
    ValueError
        If a value is NaN or infinite, k is not below n, the threshold is not positive, or the top
        values are all tied.

    Warns
    -----
    DataWarning
        For each check that fails: no heavy tail, a pile at the maximum, not one power law, a tail
        that is cut off, or extremes that cluster. And for long ties.

    See Also
    --------
    estimate, hill_path

    References
    ----------
    $Hill

    Examples
    --------
    $with_fit
    >>> round(fit.gamma, 2), [round(end, 2) for end in fit.confidence_interval()]
    (0.5, [0.43, 0.57])
    """
    sample = Observations.of(data, nan_policy, tail, counts)
    fit: HillFit = assembly.fit(
        Hill(),
        sample,
        k,
        threshold,
        corrected=corrected,
        censored_at=censored_at,
        dependent=dependent,
    )
    return fit
