"""What every model offers."""

from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from numeric.models.tail import Tail
from numeric.support.arguments import Floats, Seed
from numeric.support.docstrings import documented

# In log t. It balances a central difference's truncation against its rounding.
_STEP = 1e-5


@documented
class Model:
    r"""A distribution, given by its tail quantile function V and its scale a.

    With :math:`V(t) = F^{-1}(1 - 1/t)`, as t grows,

    .. math:: \frac{V(tx) - V(t)}{a(t)} \to \frac{x^\gamma - 1}{\gamma}.

    A subclass gives `gamma` and `tail_quantile`. A heavy tail, :math:`V(t) = t^\gamma L(t)` with a
    slowly varying L, may give `log_slow` in its place, which neither overflows nor cancels far
    out. Every function takes log t, which is standard exponential.

    Attributes
    ----------
    gamma : float
        The extreme value index, of any sign.
    is_costly : bool
        Whether `log_slow` solves an equation, so that a long simulation should interpolate it.

    Examples
    --------
    >>> import numeric
    >>> class Scaled(numeric.models.Model):
    ...     gamma = 0.5
    ...
    ...     def log_slow(self, log_t):
    ...         return 0 * log_t + 1
    >>> round(numeric.ExactLaw(Scaled(), n=500, k=50).coverage("gamma"), 6)
    0.95
    """

    gamma: float
    is_costly: ClassVar[bool] = False

    def tail_quantile(self, log_t: Floats) -> Floats:
        """The level V(t) that is exceeded with the probability 1/t.

        $of_log_t

        Examples
        --------
        >>> import numeric, numpy
        >>> numeric.models.Pareto(0.5).tail_quantile(numpy.log([4.0, 100.0]))
        array([ 2., 10.])
        """
        return np.exp(self.log_quantile(log_t))

    def tail_scale(self, log_t: Floats) -> Floats:
        """The scale a(t) = t V'(t) of the excesses over V(t).

        Unless a subclass gives it, it is a difference quotient. That has about eight digits, and
        fewer where V nears an endpoint. The second-order rate ``tail.a`` is another function.

        $of_log_t

        Examples
        --------
        >>> import numeric, numpy
        >>> numeric.models.Pareto(0.5).tail_scale(numpy.log([4.0, 100.0])).round(6)
        array([1., 5.])
        """
        step = _STEP * np.minimum(log_t, 1)
        rise = self.tail_quantile(log_t + step) - self.tail_quantile(log_t - step)
        return np.asarray(rise / (2 * step))

    def log_slow(self, log_t: Floats) -> Floats:
        """The log of the slowly varying part, log L(t) = log V(t) - gamma log t.

        $of_log_t

        Examples
        --------
        >>> import numeric, numpy
        >>> numeric.models.Burr(gamma=1, rho=-1).log_slow(numpy.log([2.0])).round(3)
        array([-0.693])
        """
        if type(self).tail_quantile is Model.tail_quantile:
            raise TypeError("a model must define tail_quantile, or for a heavy tail log_slow")
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(np.log(self.tail_quantile(log_t)) - self.gamma * log_t)

    @property
    def tail(self) -> Tail | None:
        """The constants that the expansions need, if they are known."""
        return None

    def log_quantile(self, log_t: ArrayLike) -> Floats:
        """The log of the level V(t) that is exceeded with the probability 1/t.

        Parameters
        ----------
        log_t : array_like
            Values of log t.

        Returns
        -------
        ndarray
            In the same shape.

        Raises
        ------
        ValueError
            If log t is negative.

        Examples
        --------
        >>> import numeric
        >>> numeric.models.Pareto(0.5).log_quantile([2, 4])
        array([1., 2.])
        """
        s = np.asarray(log_t, float)
        if not np.all(s >= 0):
            raise ValueError("V(t) needs t >= 1, that is log t >= 0")
        with np.errstate(divide="ignore"):
            return np.asarray(self.gamma * s + self.log_slow(s))[()]

    def overwrite_with_log_quantile(self, tail: Floats) -> None:
        """Replace each tail probability 1/t by log V(t).

        A simulation spends its time here, so a subclass may give a shorter way than `log_slow`.

        Parameters
        ----------
        tail : ndarray
            The probabilities, which are overwritten.

        Examples
        --------
        >>> import numeric, numpy
        >>> tail = numpy.exp([-2.0, -4.0])
        >>> numeric.models.Pareto(0.5).overwrite_with_log_quantile(tail)
        >>> tail
        array([1., 2.])
        """
        log_t = np.negative(np.log(tail, out=tail), out=tail)
        log_slow = self.log_slow(log_t)
        log_t *= self.gamma
        log_t += log_slow

    def sample(self, size: int | tuple[int, ...], *, rng: Seed = None) -> Floats:
        """Draw independent values.

        $sample

        Examples
        --------
        >>> import numeric
        >>> numeric.models.Pareto(0.5).sample((2, 1000), rng=1).shape
        (2, 1000)
        """
        return self.tail_quantile(np.random.default_rng(rng).standard_exponential(size))


def checked_model(model: object) -> Model:
    if not isinstance(model, Model):
        raise TypeError(
            f"model must come from numeric.models, not be {model!r}; "
            "wrap a scipy.stats distribution with from_scipy"
        )
    return model
