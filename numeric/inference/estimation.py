"""Any estimator on data."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from numpy.typing import ArrayLike

from numeric.estimators.base import AnyEstimator, Estimator
from numeric.estimators.definitions import Blocks, Hill, WeibullTail
from numeric.estimators.design import Design
from numeric.estimators.registry import chosen
from numeric.inference.blocks import block_estimate
from numeric.inference.data import (
    NanPolicy,
    block_log_excesses,
    block_tops,
    log_excesses,
)
from numeric.inference.diagnostics import Diagnostic, diagnose
from numeric.inference.fit import ConfidenceInterval, Fit
from numeric.inference.hill import MOST_EXPANDED, given_top, hill, is_auto
from numeric.inference.observations import Observations, WhichTail
from numeric.inference.weibull import weibull_tail
from numeric.methods.base import Exceedances, HypothesisTest
from numeric.support import cautions
from numeric.support.arguments import Alternative, Floats, Seed
from numeric.support.cautions import DataWarning
from numeric.support.docstrings import documented

_HILL_OPTIONS = ("corrected", "censored_at", "dependent")


@documented
@dataclass(frozen=True)
class EstimatorFit(Fit):
    """An estimate of gamma on data, as `numeric.estimate` returns it.

    Attributes
    ----------
    gamma : float
        The estimate. Some estimators can give a negative one.
    k : int
        The number of top values, or of blocks.
    threshold : float or None
        X(k+1), or the threshold given; None for blocks.
    n, omitted, unused : int
        The number of all values, of those left out as NaN, and of those that blocks leave over.
    tail : {"upper", "lower", "absolute"}
        Which tail it is about.
    diagnostics : dict of Diagnostic
        The checks of `numeric.hill`; none for blocks.
    """

    gamma: float
    k: int
    threshold: float | None
    n: int
    omitted: int
    unused: int
    tail: WhichTail
    diagnostics: dict[str, Diagnostic] = field(repr=False, compare=False)

    @property
    def tail_exponent(self) -> float:
        """The tail exponent, 1/gamma; inf if the estimate shows no heavy tail."""
        return 1 / self.gamma if self.gamma > 0 else math.inf

    def confidence_interval(
        self,
        confidence_level: float = 0.95,
        method: str | None = None,
        *,
        alternative: Alternative = "two-sided",
        n_resamples: int = 1000,
        rng: Seed = 0,
    ) -> ConfidenceInterval:
        method = self.estimator.default_method if method is None else method
        return super().confidence_interval(
            confidence_level, method, alternative=alternative, n_resamples=n_resamples, rng=rng
        )

    def test(
        self,
        value: float,
        method: str | None = None,
        *,
        alternative: Alternative = "two-sided",
        n_resamples: int = 1000,
        rng: Seed = 0,
    ) -> HypothesisTest:
        method = self.estimator.default_method if method is None else method
        return super().test(
            value, method, alternative=alternative, n_resamples=n_resamples, rng=rng
        )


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
    of_hill = {name: parameters.pop(name) for name in _HILL_OPTIONS if name in parameters}
    definition = chosen(estimator, **parameters)
    if isinstance(definition, Hill):
        shared: dict[str, Any] = {"tail": tail, "threshold": threshold, "counts": counts}
        return hill(data, k, nan_policy=nan_policy, **shared, **of_hill)
    if of_hill:
        raise ValueError(f"{next(iter(of_hill))} is for the Hill estimator alone")
    sample = Observations.of(data, nan_policy, tail, counts)
    if is_auto(sample, k, threshold):
        raise ValueError(
            "only the Hill estimator chooses k itself: give k, or -k on the command line"
        )
    if not (definition._in_blocks or isinstance(definition, WeibullTail)):
        return _from_the_top(definition, sample, k, threshold)
    if threshold is not None or counts is not None:
        raise ValueError(f"the {definition.name} estimator takes no threshold and no counts")
    return replace(_from_values(definition, sample, k), omitted=sample.omitted)


def _from_the_top(
    estimator: Estimator, sample: Observations, k: Any, threshold: float | None
) -> EstimatorFit:
    wide, top = given_top(sample, k, threshold)
    if sample.counts is not None and top.k > MOST_EXPANDED:
        raise ValueError(
            f"with counts, only the Hill estimator takes more than {MOST_EXPANDED:,} values"
        )
    design = Design(1, max(sample.n, top.k + 1), top.k)
    exceedances = _exceedances(estimator, log_excesses(top.expanded())[None, None], design, top.k)
    gamma, checks = float(exceedances.estimates[0]), diagnose(sample, wide, top)
    return EstimatorFit(
        exceedances, gamma, top.k, top.threshold, sample.n, sample.omitted, 0, sample.tail, checks
    )


def _from_values(estimator: Estimator, sample: Observations, k: Any) -> Any:
    if isinstance(estimator, Blocks):
        return block_estimate(sample.values, k, per_block=estimator.per_block)
    if isinstance(estimator, WeibullTail):
        return weibull_tail(sample.values, k)
    design = estimator._design(sample.n, k)
    tops = block_tops(
        sample.values, [design.size] * design.blocks, [design.excesses] * design.blocks
    )
    exceedances = _exceedances(estimator, block_log_excesses(tops)[0], design, k)
    gamma, unused = float(exceedances.estimates[0]), sample.n - design.blocks * design.size
    return EstimatorFit(exceedances, gamma, int(k), None, sample.n, 0, unused, sample.tail, {})


def _exceedances(estimator: Estimator, logs: Floats, design: Design, k: int) -> Exceedances:
    estimates = estimator._from_log_excesses(logs, design)
    _check_range(estimator, float(estimates[0]), k)
    return Exceedances.of(estimator, logs, estimates=estimates)


def _check_range(estimator: Estimator, gamma: float, k: int) -> None:
    if not math.isfinite(gamma):
        raise ValueError(
            f"the {estimator.name} estimator has no value at k = {k}: it needs more top values, "
            "or fewer of them tied"
        )
    if gamma <= 0:
        cautions.warn(
            DataWarning(
                f"the estimate {gamma:.3g} is not positive, so the data show no heavy tail at this "
                "k; the intervals hold only positive values"
            )
        )
    elif estimator._deviation(gamma) == math.inf:
        cautions.warn(
            DataWarning(
                f"at gamma = {gamma:.3g}, {estimator!r} has no finite variance, so it converges "
                "slowly and only its calibrated interval holds; take a smaller power of Y"
            )
        )
