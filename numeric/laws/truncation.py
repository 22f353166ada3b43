"""What a truncated series needs to serve as a distribution: flags, and a valid version."""

from abc import ABC, abstractmethod
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from numeric.support import cautions
from numeric.support.arguments import Floats, pointwise
from numeric.support.cautions import TruncationWarning
from numeric.support.docstrings import documented
from numeric.support.roots import find_root

# Far in its tails every such series strays a little; that is not worth a warning.
_NOTICEABLE = 1e-6
_ROUNDING = 4e-16


class RawSeries(ABC):
    """A cdf that tends to 0 and 1, but may leave [0, 1] or decrease on the way."""

    @abstractmethod
    def series(self, x: Floats, density: bool = False) -> Floats:
        """The raw cdf or its derivative, for a flat array."""

    @abstractmethod
    def reach(self) -> tuple[float, float]:
        """Where the series differs from 0 and 1."""

    def monotone(self, x: Floats) -> Floats:
        turns, highest, lowest = self._turning_points
        index, raw = np.searchsorted(turns, x), self.series(x)
        upper, lower = np.maximum(raw, highest[index]), np.minimum(raw, lowest[index])
        return np.asarray((np.minimum(upper, 1) + np.maximum(lower, 0)) / 2)

    def flagged(self, x: Floats) -> Floats:
        """The raw series, with a warning if it is noticeably invalid."""
        values = self.series(x)
        bad = x[self.violation(x, values) > _NOTICEABLE]
        if bad.size:
            cautions.warn(
                TruncationWarning(
                    f"the truncated cdf leaves [0, 1] or decreases at x = {bad[0]:.4g}; "
                    "see is_valid and monotone_cdf"
                )
            )
        return values

    def violation(self, x: Floats, values: Floats) -> Floats:
        return np.asarray(np.max([-values, values - 1, -self.series(x, density=True)], axis=0))

    @cached_property
    def _turning_points(self) -> tuple[Floats, Floats, Floats]:
        """Their places, with the running maximum before each gap and the minimum after it."""
        grid = np.linspace(*self.reach(), 4001)
        changes = np.flatnonzero(np.diff(self.series(grid, density=True) > 0))
        turns = find_root(partial(self.series, density=True), (grid[changes], grid[changes + 1])).x
        values = np.r_[0, self.series(turns), 1]
        highest, lowest = np.maximum.accumulate(values), np.minimum.accumulate(values[::-1])[::-1]
        return turns, highest[:-1], lowest[1:]


@documented
class TruncatedSeries:
    """What users may ask of a raw series."""

    def __init__(self, raw: RawSeries) -> None:
        self._raw = raw

    def pdf(self, x: ArrayLike) -> Floats:
        """The derivative of the raw series.

        Parameters
        ----------
        $x

        Returns
        -------
        ndarray
            The density, in the shape of x. It may be negative.

        Warns
        -----
        TruncationWarning
            Where the series is no valid cdf, by more than 1e-6.

        Examples
        --------
        $with_series
        >>> print(skewed.pdf(0).round(4))
        0.3989
        """

        def density(points: Floats) -> Floats:
            self._raw.flagged(points)
            return self._raw.series(points, density=True)

        return pointwise(density, x)

    def is_valid(self, x: ArrayLike) -> np.ndarray[tuple[int, ...], np.dtype[np.bool_]]:
        """Whether the raw series lies in [0, 1] and does not decrease at x.

        Parameters
        ----------
        $x

        Returns
        -------
        ndarray of bool
            In the shape of x.

        Examples
        --------
        $with_series
        >>> skewed.is_valid([-2.5, 0])
        array([False,  True])
        """
        raw = self._raw
        return pointwise(lambda points: raw.violation(points, raw.series(points)), x) <= _ROUNDING

    def monotone_cdf(self, x: ArrayLike) -> Floats:
        """A valid cdf, never further from the true one, in its largest error, than the raw series.

        It is the mean of the series' maximum to the left and its minimum to the right, cut to
        [0, 1], and so equals the series wherever that is in order with all its other values.

        Parameters
        ----------
        $x

        Returns
        -------
        ndarray
            The probabilities, in the shape of x.

        Examples
        --------
        $with_series
        >>> skewed.monotone_cdf([-2.5, 0]).round(4)
        array([0.    , 0.5665])
        """
        return pointwise(self._raw.monotone, x)
