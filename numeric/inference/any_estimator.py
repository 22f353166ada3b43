"""Any estimator on data."""

from typing import Any, Literal

from numpy.typing import ArrayLike

from numeric.estimators.registry import AnyEstimator, chosen
from numeric.inference import assembly
from numeric.inference.data import NanPolicy
from numeric.inference.observations import Observations, WhichTail
from numeric.support.docstrings import documented


@documented
def estimate(
    data: ArrayLike,
    k: int | Literal["auto"] = "auto",
    *,
    estimator: AnyEstimator = "hill",
    nan_policy: NanPolicy = "raise",
    tail: WhichTail = "upper",
    threshold: float | None = None,
    counts: ArrayLike | None = None,
    **parameters: Any,
) -> Any:
    """Fit any estimator of a tail's index to data.

    Parameters
    ----------
    data : array_like
        The observations. An estimator that uses blocks cuts them in this order.
    k : int or "auto"
        The number of top values, or of blocks. Only Hill's estimator chooses it itself.
    estimator : str or Estimator
        A name, or an object from `derive.estimator` or `numeric.estimators`.

        $estimator_names
        $block_estimators
        - "weibull": not gamma, but the index tau of a Weibull-type tail.
    $nan_policy
    $sample_options
    **parameters
        The named estimator's own, such as `p`, `a` or `per_block`; or the options of `hill`.

    Returns
    -------
    EstimatorFit
        With `gamma`, `k`, `confidence_interval` and `test`. "hill", "blocks" and "weibull" give
        the fits of `hill`, `block_estimate` and `weibull_tail`.

    Raises
    ------
    ValueError
        If k is missing, an option does not apply, or the estimator has no value on these data.

    Warns
    -----
    DataWarning
        For the checks of `hill`; and if the estimate is not positive, or is so large that the
        estimator has no finite variance there.

    See Also
    --------
    hill, estimate_path

    Examples
    --------
    $with_fit
    >>> round(numeric.estimate(losses, 200, estimator="mean-of-order-p", p=-1).gamma, 1)
    0.5
    """
    adjustments = {
        name: parameters.pop(name) for name in assembly.ADJUSTMENTS if name in parameters
    }
    definition = chosen(estimator, **parameters)
    sample = Observations.of(data, nan_policy, tail, counts)
    return assembly.fit(definition, sample, k, threshold, **adjustments)
