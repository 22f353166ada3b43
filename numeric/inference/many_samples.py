"""Intervals for many samples at once, as a simulation study needs them."""

import numpy as np
from numpy.typing import ArrayLike

from numeric.estimators.definitions import Hill
from numeric.estimators.design import Design, scaled_spacings
from numeric.estimators.order_statistics import OrderStatistics
from numeric.methods.base import Intervals, Options
from numeric.methods.evidence import Evidence
from numeric.methods.registry import method_for
from numeric.support.arguments import Alternative, Seed, real_array
from numeric.support.docstrings import documented


@documented
def confidence_intervals(
    log_top: ArrayLike,
    confidence_level: float = 0.95,
    method: str = "bartlett",
    *,
    alternative: Alternative = "two-sided",
    n_resamples: int = 1000,
    rng: Seed = 0,
) -> Intervals:
    """An interval for gamma from each of many samples, as a simulation study needs them.

    Parameters
    ----------
    log_top : array_like
        The logs of each sample's top k + 1 values, in descending order. It is indexed by sample
        and rank, or by sample, block and rank.
    $confidence_level
    $method
    $alternative
    $resampling

    Returns
    -------
    Intervals
        The arrays (low, high), with an entry for each sample.

    Raises
    ------
    ValueError
        If a row is not finite, does not descend, or is all ties.

    Examples
    --------
    >>> import numeric
    >>> numeric.confidence_intervals([[4, 3, 2, 1, 0]], 0.95, "wald").high.round(2)
    array([4.95])
    """
    logs = real_array("log_top", log_top)
    if logs.ndim not in (2, 3) or logs.shape[-1] < 2 or not np.isfinite(logs).all():
        raise ValueError("log_top must be finite, with a row of two or more values for each sample")
    blocks = logs.reshape(len(logs), -1, logs.shape[-1])
    is_tied = np.all(blocks[..., 0] <= blocks[..., -1], axis=1)
    if np.any(scaled_spacings(blocks) < -1e-9) or is_tied.any():
        raise ValueError("each row of log_top must descend, and must not be all ties")
    _, count, size = blocks.shape
    top = OrderStatistics(Design(count, size, size - 1), blocks, in_logs=True)
    options = Options(alternative, n_resamples, rng)
    return method_for(method, Hill()).intervals(Evidence.of(Hill(), top), confidence_level, options)
