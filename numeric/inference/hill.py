"""The Hill estimator at one k."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from numeric.estimators.definitions import Hill
from numeric.inference import auto
from numeric.inference.data import NanPolicy, log_excesses, warn_of_ties
from numeric.inference.dependence import dependence
from numeric.inference.diagnostics import Diagnostic, diagnose, top_tenth
from numeric.inference.extrapolation import Exceedance, FittedTail, Quantile, Shortfall
from numeric.inference.fit import ConfidenceInterval, Fit
from numeric.inference.observations import Observations, Top, WhichTail
from numeric.inference.precision import Precision
from numeric.inference.second_order import FEWEST_VALUES, SecondOrder, curvature
from numeric.methods.base import Exceedances, HypothesisTest
from numeric.methods.pivot import depth_of
from numeric.methods.registry import METHODS, RATIO_METHODS
from numeric.support.arguments import (
    Alternative,
    Seed,
    one_of,
    real_array,
    real_number,
    whole_number,
)
from numeric.support.docstrings import documented

# The most values of a table of counts that are written out, for the methods that need them all.
MOST_EXPANDED = 10**6
_MOST_KEPT_WHOLE = 10**5


@documented
@dataclass(frozen=True)
class HillFit(Fit):
    """The Hill estimate on data, as `numeric.hill` returns it.

    Attributes
    ----------
    gamma : float
        The extreme value index: Hill(k), times ``correction.factor(k)`` if there is one.
    k : int
        The number of values above the threshold.
    threshold : float
        X(k+1), or the threshold given. In the lower tail it is a size, and so positive.
    n, omitted, censored : int
        The number of all values, of those left out as NaN, and of those at the limit.
    uncorrected : float
        Hill(k) itself.
    correction : SecondOrder or None
        The rho and beta by which the bias was corrected.
    tail : {"upper", "lower", "absolute"}
        Which tail it is about.
    block_length : int or None
        With `dependent`, the length of the stretches of time that are taken as independent.
    diagnostics : dict of Diagnostic
        The checks "heavy-tail", "pile", "power-law", "cut-off" and "independence".
    """

    gamma: float
    k: int
    threshold: float
    n: int
    omitted: int
    uncorrected: float
    correction: SecondOrder | None
    tail: WhichTail
    censored: int
    block_length: int | None
    diagnostics: dict[str, Diagnostic] = field(repr=False, compare=False)
    _tail: FittedTail = field(repr=False, compare=False)
    # Why only the methods that need the estimate alone apply, if so.
    _restriction: str = field(repr=False, compare=False)

    @property
    def tail_exponent(self) -> float:
        """The tail exponent, 1/gamma."""
        return 1 / self.gamma

    @property
    def variance_exponent(self) -> float:
        """The estimator R of 1/gamma of Brito et al.: one over the log-excesses' deviation."""
        if self.censored:
            raise ValueError("censored values have no known deviation")
        top = self._tail.top
        spread = math.sqrt(top.mean((top.log_excesses - self.uncorrected) ** 2))
        return 1 / spread if spread else np.inf

    def confidence_interval(
        self,
        confidence_level: float = 0.95,
        method: str = "bartlett",
        *,
        alternative: Alternative = "two-sided",
        n_resamples: int = 1000,
        rng: Seed = 0,
        max_bias: float = 0,
    ) -> ConfidenceInterval:
        """The values of gamma that `test` does not reject.

        Parameters
        ----------
        $confidence_level
        $method
        $alternative
        $resampling
        $max_bias
            It takes the uncorrected estimate, and the exact "gamma" in place of "bartlett".

        Returns
        -------
        ConfidenceInterval
            Its ends, (low, high).

        Raises
        ------
        ValueError
            For a method that uses every excess, with `max_bias` or with a fit that allows for
            dependence or censoring.

        References
        ----------
        $HaeuslerSegers

        Examples
        --------
        $with_fit
        >>> [round(end, 2) for end in fit.confidence_interval(0.95)]
        [0.43, 0.57]
        >>> [round(end, 2) for end in fit.confidence_interval(0.95, max_bias=0.1)]
        [0.39, 0.64]
        """
        if self._needs_every_excess(method, max_bias):
            return super().confidence_interval(
                confidence_level, method, alternative=alternative, n_resamples=n_resamples, rng=rng
            )
        precision = self._precision_with(max_bias)
        return ConfidenceInterval(*precision.interval(method, confidence_level, alternative))

    def test(
        self,
        value: float,
        method: str = "bartlett",
        *,
        alternative: Alternative = "two-sided",
        n_resamples: int = 1000,
        rng: Seed = 0,
        max_bias: float = 0,
    ) -> HypothesisTest:
        """Test that gamma equals a given value.

        Parameters
        ----------
        value : float
            Gamma under the null hypothesis, above 0.
        method : str
            As for `confidence_interval`.
        $alternative
        $resampling
        $max_bias

        Returns
        -------
        HypothesisTest
            The `statistic` and its `pvalue`.

        Examples
        --------
        The mean is finite if gamma is below 1.

        $with_fit
        >>> fit.test(1, alternative="less").pvalue < 0.001
        True
        """
        if self._needs_every_excess(method, max_bias):
            return super().test(
                value, method, alternative=alternative, n_resamples=n_resamples, rng=rng
            )
        value = real_number("the value tested", value, above=0)
        return self._precision_with(max_bias).test(value, method, alternative)

    def quantile(self, probability: ArrayLike) -> Quantile:
        r"""Estimate a high quantile, which may lie beyond the data, by Weissman's formula.

        With p = 1 - probability,

        .. math:: \hat x_p = X_{(k+1)} \left(\frac{k}{np}\right)^{\hat\gamma}.

        Parameters
        ----------
        probability : float or array_like
            Such as 0.999, for the 1-in-1000 level of the fit's tail.

        Returns
        -------
        Extrapolation
            With `estimate`, and a `confidence_interval` that is exact in the Pareto case.

        Warns
        -----
        DataWarning
            If the level lies below the threshold, so that the power law is carried backwards.

        References
        ----------
        $Weissman

        Examples
        --------
        The true value is the root of 1000, 31.6.

        $with_fit
        >>> level = fit.quantile(0.999)
        >>> round(level.estimate), [round(end) for end in level.confidence_interval()]
        (30, [23, 44])
        """
        return Quantile._at(self._tail, depth_of(probability))

    def return_level(self, period: ArrayLike) -> Quantile:
        """The level that one value in `period` exceeds: the quantile at 1 - 1/period.

        Parameters
        ----------
        period : float or array_like
            Above 1. It counts values, not years.

        Returns
        -------
        Extrapolation
            As `quantile` gives it.

        Examples
        --------
        $with_fit
        >>> round(fit.return_level(1000).estimate / fit.quantile(0.999).estimate, 9)
        1.0
        """
        periods = real_array("the return period", period)
        if (wrong := periods[~((periods > 1) & (periods < np.inf))]).size:
            raise ValueError(
                f"a return period counts values, so it is above 1, such as 1000, not {wrong[0]:g}"
            )
        return Quantile._at(self._tail, np.asarray(np.log(periods)))

    def exceedance(self, level: ArrayLike) -> Exceedance:
        """The probability of a value beyond a level, (k/n) (level/threshold)^(-1/gamma).

        Parameters
        ----------
        level : float or array_like
            The level. In the lower tail, its sign does not matter.

        Returns
        -------
        Extrapolation
            With `estimate`, and a `confidence_interval` that inverts a quantile's.

        Warns
        -----
        DataWarning
            If the level lies below the threshold, so that the power law is carried backwards.

        Examples
        --------
        $with_fit
        >>> round(fit.exceedance(fit.quantile(0.999).estimate).estimate, 9)
        0.001
        """
        levels = real_array("the level", level)
        if not np.isfinite(levels).all():
            raise ValueError("the level must be a finite number")
        return Exceedance._at(
            self._tail, np.asarray(np.abs(levels)) if self.tail == "lower" else levels
        )

    def shortfall(self, probability: ArrayLike) -> Shortfall:
        """The expected shortfall, or mean beyond a quantile: that quantile over 1 - gamma.

        Parameters
        ----------
        probability : float or array_like
            That of the quantile, such as 0.99.

        Returns
        -------
        Extrapolation
            The `estimate` is inf for gamma >= 1. The `confidence_interval` is not exact.

        Raises
        ------
        ValueError
            If the quantile lies in the body of the data.

        Examples
        --------
        The true value is 20.

        $with_fit
        >>> round(fit.shortfall(0.99).estimate)
        19
        """
        return Shortfall._at(self._tail, depth_of(probability))

    def _precision_with(self, max_bias: float) -> Precision:
        precision = self._tail.precision.allowing(max_bias)
        return replace(precision, estimate=self.uncorrected) if max_bias else precision

    def _needs_every_excess(self, method: str, max_bias: float) -> bool:
        if one_of("method", method, METHODS) in RATIO_METHODS:
            return False
        if why := self._restriction or ("max_bias" if max_bias != 0 else ""):
            raise ValueError(
                f"the method {method!r} does not allow for {why}: "
                f"choose from {', '.join(RATIO_METHODS)}"
            )
        return True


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
    limit = math.inf if censored_at is None else sample.size("censored_at", censored_at)
    censored = 0 if censored_at is None else sample.count(sample.values >= limit)
    if censored:
        sample = replace(sample, values=np.minimum(sample.values, limit))
    if is_auto(sample, k, threshold):
        try:
            wide = sample.positive(FEWEST_VALUES, "choosing k")
            top, correction, _ = _chosen(sample, wide, censored, limit if dependent else None)
        except MemoryError as error:
            error.add_note("choosing k takes 16 times the data's memory, so give k or a threshold")
            raise
        wide = wide if wide.k >= top_tenth(sample.n) else sample.top(top_tenth(sample.n))
    else:
        (wide, top), correction = given_top(sample, k, threshold), None
    if top.k <= censored:
        raise ValueError(f"the top {censored} values are censored, so k must be larger than that")
    if corrected is not None:
        correction = (correction or _second_order(sample, censored)) if corrected else None
    factor = correction.factor(min(top.k, correction.n - 1)) if correction else 1
    if not factor > 0:
        raise ValueError(
            f"the estimated bias exceeds the estimate at k = {top.k}; take a smaller k"
        )
    seen = top.k - censored
    plain = top.mean(top.log_excesses) * (top.k / seen)
    count, degrees, length = (
        dependence(sample, top.threshold, limit) if dependent else (seen, math.inf, None)
    )
    is_huge = counts is not None and top.k > MOST_EXPANDED
    restrictions = {"dependence": dependent, "censoring": censored, "so large a table": is_huge}
    excesses = top.log_excesses[:-1] if is_huge else log_excesses(top.expanded())
    return HillFit(
        Exceedances.of(Hill(), factor * excesses[None, None]),
        factor * plain,
        top.k,
        top.threshold,
        sample.n,
        sample.omitted,
        plain,
        correction,
        sample.tail,
        censored,
        length,
        diagnose(sample, wide, top, censored, seen / count if dependent else None),
        FittedTail(
            sample.n, top, wide, censored, Precision(factor * plain, count, degrees), correction
        ),
        next((why for why, applies in restrictions.items() if applies), ""),
    )


def is_auto(sample: Observations, k: object, threshold: float | None) -> bool:
    if isinstance(k, str) and k != "auto":
        raise ValueError(f"k must be 'auto' or a whole number from 1 to {sample.n - 1}, not {k!r}")
    if threshold is not None and not isinstance(k, str):
        raise ValueError("give k or a threshold, not both")
    return isinstance(k, str) and threshold is None


def given_top(sample: Observations, k: object, threshold: float | None) -> tuple[Top, Top]:
    """Enough of the top for the checks, and the part of it that the estimate takes."""
    if threshold is None:
        count = whole_number("k", k, 1, sample.n - 1)
        wide = sample.top(_kept(sample, count))
        return wide, sample.usable(wide.first(count))
    level = sample.size("threshold", threshold)
    if not (count := sample.count(sample.values > level)):
        raise ValueError(f"no value exceeds the threshold {level:g}{sample.other_tail()}")
    wide = sample.top(_kept(sample, count))
    return wide, sample.usable(wide.above(level))


def _kept(sample: Observations, k: int) -> int:
    """A sample of ordinary size is kept whole, so that quantiles in its body can be answered."""
    return (
        sample.n - 1
        if len(sample.values) <= _MOST_KEPT_WHOLE
        else min(max(k, top_tenth(sample.n)), sample.n - 1)
    )


def _chosen(sample: Observations, positive: Top, censored: int, limit: float | None) -> auto.Choice:
    """A `limit` is given, if only as inf, where dependence is allowed for."""
    inflation = 1.0
    if limit is not None:
        pilot = positive.first(min(max(sample.n // 20, 50) + censored, positive.k))
        inflation = (pilot.k - censored) / dependence(sample, pilot.threshold, limit).worth
    choice = auto.choose(positive, censored, inflation)
    sample.usable(choice.top, warn=choice.unit is None)
    if choice.unit is not None:
        warn_of_ties(
            f"they are rounded to steps of {choice.unit:g}",
            ", so k takes whole ties, and the threshold is half a step below the last",
        )
    return choice


def _second_order(sample: Observations, censored: int) -> SecondOrder:
    if censored:
        raise ValueError("the bias cannot be corrected for censored values at a given k")
    found = curvature(sample)
    return found.fit(found.rho())
