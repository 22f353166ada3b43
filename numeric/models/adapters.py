"""Models from a user's quantile function, or from a scipy.stats distribution."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from numeric.arguments import Floats, real_number
from numeric.cautions import AccuracyWarning
from numeric.models.base import Model

# log t from the median to beyond what a sample of 1e12 needs.
_PROBE = np.linspace(0.75, 70, 278)
_NEWTON_STEPS = 8


@dataclass(frozen=True)
class _Callable(Model):
    function: Callable[[Floats], ArrayLike]
    gamma: float

    def log_slow(self, log_t: Floats) -> Floats:
        with np.errstate(all="ignore"):
            values = np.asarray(self.function(log_t), float)
        if values.shape != np.shape(log_t):
            raise ValueError("the quantile function must return an array of its argument's shape")
        return require_finite(values, log_t) - self.gamma * log_t


class _Scipy(_Callable):
    _is_costly = True


@dataclass(frozen=True)
class _Logarithm:
    quantile: Callable[[Floats], ArrayLike]

    def __call__(self, log_t: Floats) -> Floats:
        # Keeps t above 1, where a quantile function may be zero.
        return np.asarray(np.log(self.quantile(np.exp(np.maximum(log_t, 1e-15)))), float)


def require_finite(log_v: Floats, log_t: Floats) -> Floats:
    bad = np.isnan(log_v) | (np.isinf(log_v) & (log_t > 0))
    if bad.any():
        raise ValueError(
            "the quantile function gives NaN, infinity or a value that is not positive at "
            f"t = {np.exp(np.asarray(log_t)[bad].max()):.6g}"
        )
    return log_v


def require_increasing(log_v: Floats, log_t: Floats) -> None:
    """Refuse if log V falls, by more than rounding, along the last axis, or never rises."""
    falls = np.diff(log_v) < -1e-9 * (1 + np.abs(log_v[..., 1:]))
    falls[..., -1] |= log_v[..., -1] <= log_v[..., 0]
    if falls.any():
        where = np.exp(log_t[..., 1:][falls][0])
        raise ValueError(f"the quantile function is not increasing near t = {where:.6g}")


def from_log_quantile(log_quantile: Callable[[Floats], ArrayLike], gamma: float) -> Model:
    """A model from a vectorised function of log t that gives log V(t)."""
    if not callable(log_quantile):
        raise TypeError(f"the quantile function must be callable, not {log_quantile!r}")
    return _probed(_Callable(log_quantile, real_number("gamma", gamma, above=0)))


def _probed(model: Model) -> Model:
    # A heavy tail overflows t^gamma long before the end of the probe.
    probe = _PROBE * min(1, 5 / model.gamma)
    log_v = model.log_quantile(probe)
    require_increasing(log_v, probe)
    slope = (log_v[-1] - log_v[-2]) / (probe[-1] - probe[-2])
    if not 2 / 3 < slope / model.gamma < 3 / 2:
        warnings.warn(
            f"gamma is given as {model.gamma:g}, but far in the tail V(t) grows like "
            f"t^{slope:.3g}; gamma is the reciprocal of the tail exponent",
            AccuracyWarning,
            stacklevel=3,
        )
    return model


def from_quantile(quantile: Callable[[Floats], ArrayLike], gamma: float) -> Model:
    """A model from a vectorised V(t) = F^-1(1 - 1/t). It must stay accurate up to t = 1e30."""
    if not callable(quantile):
        raise TypeError(f"the quantile function must be callable, not {quantile!r}")
    return from_log_quantile(_Logarithm(quantile), gamma)


@dataclass(frozen=True)
class _ScipyQuantile:
    """log V from a frozen distribution; past log t = `reach` it goes on as an exact power."""

    distribution: Any
    gamma: float
    reach: float

    def __call__(self, log_t: Floats) -> Floats:
        s = np.minimum(np.atleast_1d(log_t), self.reach)
        log_v = self.solve(s)[0].reshape(np.shape(log_t))
        return log_v + self.gamma * np.maximum(log_t - self.reach, 0)

    def solve(self, s: Floats) -> tuple[Floats, Floats]:
        """log V, and by how much its log survival probability misses -s."""
        law, upper = self.distribution, s > np.log(2)
        log_v, miss = np.empty(s.shape), np.zeros(s.shape)
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)
            log_v[~upper] = np.log(law.ppf(-np.expm1(-s[~upper])))
            # Many distributions take isf(p) as ppf(1 - p), which fails far out; Newton mends that.
            near = np.minimum(s[upper], 25)
            y = np.log(law.isf(np.exp(-near))) + self.gamma * (s[upper] - near)
            for _ in range(_NEWTON_STEPS):
                log_survival = law.logsf(np.exp(y))
                gap = log_survival + s[upper]
                if np.all(np.abs(gap) < 1e-13):
                    break
                step = gap * np.exp(log_survival - y - law.logpdf(np.exp(y)))
                y += np.where(np.isfinite(step), step, 0)
        log_v[upper], miss[upper] = y, np.abs(gap)
        return log_v, miss


def from_scipy(distribution: Any, gamma: float) -> Model:
    """A model from a frozen continuous scipy.stats distribution and its extreme value index."""
    if not all(hasattr(distribution, name) for name in ("dist", "isf", "logsf", "logpdf")):
        raise TypeError("from_scipy needs a frozen continuous distribution, such as stats.t(4)")
    gamma = real_number("gamma", gamma, above=0)
    if distribution.support()[1] != np.inf or not distribution.sf(0) > 0.49:
        raise ValueError(
            "the distribution must have valid parameters, no upper end, and half or more of its "
            "mass above zero"
        )
    probe = _PROBE * min(1, 5 / gamma)
    reliable = np.cumprod(_ScipyQuantile(distribution, gamma, np.inf).solve(probe)[1] < 1e-9)
    reach = float(probe[max(reliable.sum() - 1, 0)])
    if not reliable.all():
        warnings.warn(
            f"scipy.stats resolves this tail only to a probability of {np.exp(-reach):.0e}; "
            "beyond that the model goes on as an exact power",
            AccuracyWarning,
            stacklevel=2,
        )
    return _probed(_Scipy(_ScipyQuantile(distribution, gamma, reach), gamma))
