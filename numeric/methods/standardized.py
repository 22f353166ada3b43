"""Wald and score intervals for any estimator, from its asymptotic standard deviation.

Where that deviation grows faster than the index, the score statistic falls again far from the
estimate. A value therefore counts as rejected if any value between it and the estimate is, which
keeps the interval in one piece. The estimates that accept a value may still form two stretches.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from numeric.estimators.base import Estimator
from numeric.estimators.index_range import IndexRange
from numeric.methods.base import EstimateMethod, normal_quantile
from numeric.methods.statistics import Standardization
from numeric.support.arguments import Alternative, Floats
from numeric.support.batching import batches
from numeric.support.roots import find_root

# Searches step outwards by these distances on the index's line; past the last lie its range's ends.
_STEPS = np.r_[0, np.geomspace(0.01, 40, 100)]
_ESTIMATES_AT_ONCE = 10_000


@dataclass(frozen=True)
class StandardizedMethod(EstimateMethod):
    standardization: Standardization
    estimator: Estimator

    def bound(self, estimates: Floats, k: ArrayLike, z: float) -> Floats:
        roots = np.broadcast_to(z / np.sqrt(k), estimates.shape)
        side, parts = -1 if z < 0 else 1, batches(len(estimates), _ESTIMATES_AT_ONCE)
        return np.concatenate([self._where_root_is(estimates[p], roots[p], side) for p in parts])

    def score(self, estimate: float, value: float, k: int) -> float:
        return math.sqrt(k) * float(self._greatest_root(np.array([estimate]), value)[0])

    def accepted(
        self, value: float, k: int, level: float, alternative: Alternative
    ) -> tuple[Floats, Floats]:
        allowed = normal_quantile(level, alternative) / math.sqrt(k)

        def room(errors: Floats) -> Floats:
            roots = self._greatest_root(value + errors, value)
            used = {"less": -roots, "greater": roots, "two-sided": np.abs(roots)}[alternative]
            return np.asarray(allowed - used)

        errors = (abs(value) or 1) * np.sinh(np.r_[-_STEPS[:0:-1], _STEPS])
        inside = room(errors) >= 0
        changes = np.flatnonzero(np.diff(inside))
        edges = find_root(room, (errors[changes], errors[changes + 1])).x
        if inside[0]:
            edges = np.r_[-np.inf, edges]
        if inside[-1]:
            edges = np.r_[edges, np.inf]
        return edges[::2], edges[1::2]

    @property
    def _range(self) -> IndexRange:
        return IndexRange(*self.estimator.index_range)

    def _root(self, estimates: Floats, values: Floats) -> Floats:
        def deviation(index: Floats) -> Floats:
            # An estimate may lie outside the range of the index.
            return np.asarray(self.estimator.deviation(self._range.nearest(index)))

        return np.asarray(self.standardization(estimates, values, deviation))

    def _start(self, estimates: Floats) -> Floats:
        """A column of their places on the index's line."""
        return np.asarray(self._range.to_line(self._range.nearest(estimates)))[..., None]

    def _greatest_root(self, estimates: Floats, value: float) -> Floats:
        """The statistic that is greatest in size on the way from each estimate to `value`."""
        start = self._start(estimates)
        distance = self._range.to_line(value) - start
        steps = np.sign(distance) * np.minimum(np.r_[_STEPS, np.inf], np.abs(distance))
        sizes = np.abs(self._root(estimates[..., None], self._range.from_line(start + steps)))
        return np.asarray(np.sign(estimates - value) * sizes.max(axis=-1))

    def _where_root_is(self, estimates: Floats, roots: Floats, side: int) -> Floats:
        """The value nearest to each estimate at which the statistic reaches its root.

        `side` is the sign of the roots: a positive one is reached below the estimate.
        """
        values = self._range.from_line(self._start(estimates) - side * _STEPS)
        found = self._root(estimates[:, None], values)
        reached = found > roots[:, None] if side > 0 else found < roots[:, None]
        ends = np.full(len(estimates), self._range.low if side > 0 else self._range.high, float)
        # An estimate far enough outside the range rejects every value in it.
        at_once = reached[:, 0]
        ends[at_once] = np.clip(estimates[at_once], self._range.low, self._range.high)
        rows = np.flatnonzero(reached.any(axis=1) & ~at_once)
        step = reached[rows].argmax(axis=1)
        ends[rows] = find_root(
            lambda value, estimate, root: self._root(estimate, value) - root,
            (values[rows, step - 1], values[rows, step]),
            args=(estimates[rows], roots[rows]),
        ).x
        return np.where(np.isnan(estimates), np.nan, ends)
