"""One tail of a user's data, whose values may each stand for many, and its largest values."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from numeric.estimators.order_statistics import log_excesses
from numeric.inference.data import (
    TOLERATED_TIES,
    NanPolicy,
    cleaned,
    flat_array,
    warn_of_ties,
)
from numeric.support.arguments import Floats, one_of, real_number, whole_number

WhichTail: TypeAlias = Literal["upper", "lower", "absolute"]
Ranks: TypeAlias = NDArray[np.int64]

# Doubles count exactly up to here.
MAX_TOTAL = 2**53


@dataclass(frozen=True, eq=False)
class Top:
    """X(1) >= ... >= X(k+1). Each value fills the ranks up to its own, after the one before."""

    values: Floats
    ranks: Ranks
    # Whether the last is a fixed threshold, and no value of the data.
    is_fixed: bool = False

    @property
    def k(self) -> int:
        return int(self.ranks[-1]) - 1

    @property
    def threshold(self) -> float:
        return float(self.values[-1])

    @cached_property
    def counts(self) -> Ranks:
        """How many of the top k each value stands for."""
        return np.diff(np.minimum(self.ranks, self.k), prepend=0)

    @cached_property
    def log_excesses(self) -> Floats:
        return np.append(log_excesses(self.values), 0)

    def mean(self, terms: Floats) -> float:
        """Over the top k, given a term for each value."""
        return float((self.counts * terms)[: self.k].sum() / self.k)

    def first(self, k: int) -> "Top":
        """For a smaller k."""
        end = int(np.searchsorted(self.ranks, k + 1)) + 1
        return Top(self.values[:end], np.minimum(self.ranks[:end], k + 1))

    def above(self, threshold: float) -> "Top":
        """The values above a threshold, which takes the place of X(k+1)."""
        end = np.count_nonzero(self.values > threshold)
        ranks = self.ranks[:end]
        return Top(np.append(self.values[:end], threshold), np.append(ranks, ranks[-1] + 1), True)

    def distinct(self) -> "Top":
        is_last = np.append(np.diff(self.values) != 0, True)
        return Top(self.values[is_last], self.ranks[is_last], self.is_fixed)

    def expanded(self) -> Floats:
        return np.repeat(self.values, np.diff(self.ranks, prepend=0))


@dataclass(frozen=True, eq=False)
class Observations:
    """`values` are sizes, so that the tail of interest is the upper one, in the order given."""

    values: Floats
    counts: Ranks | None
    omitted: int
    tail: WhichTail
    # So many values are censored at the limit.
    censored: int = 0
    limit: float = math.inf

    @classmethod
    def of(
        cls,
        data: ArrayLike,
        nan_policy: NanPolicy = "raise",
        tail: WhichTail = "upper",
        counts: ArrayLike | None = None,
    ) -> "Observations":
        tail = one_of("tail", tail, get_args(WhichTail))
        if counts is None:
            (values, omitted), weights = cleaned(data, nan_policy), None
        else:
            values, weights, omitted = _counted(data, counts, nan_policy)
        sizes = values if tail == "upper" else -values if tail == "lower" else np.abs(values)
        return cls(sizes, weights, omitted, tail)

    @cached_property
    def n(self) -> int:
        return len(self.values) if self.counts is None else int(self.counts.sum())

    def count(self, where: NDArray[np.bool_]) -> int:
        return int(np.count_nonzero(where) if self.counts is None else self.counts[where].sum())

    def size(self, name: str, level: object, above: float = 0) -> float:
        """A level in this tail. In the lower one, -2 and 2 mean the same."""
        number = real_number(name, level)
        return real_number(name, abs(number) if self.tail == "lower" else number, above=above)

    def capped(self, censored_at: float) -> "Observations":
        """With the values at or beyond a limit known only to have reached it."""
        limit = self.size("censored_at", censored_at)
        censored = self.count(self.values >= limit)
        values = np.minimum(self.values, limit) if censored else self.values
        return replace(self, values=values, censored=censored, limit=limit)

    def top(self, k: int) -> Top:
        """By selection rather than a full sort. Its threshold may be 0 or negative."""
        k = whole_number("k", k, 1, self.n - 1)
        if self.counts is not None:
            order = np.argsort(-self.values)
            return Top(self.values[order], np.cumsum(self.counts[order])).first(k)
        largest = np.partition(self.values, -k - 1)[-k - 1 :] if 2 * k < self.n else self.values
        return Top(np.sort(largest)[: -k - 2 : -1], np.arange(1, k + 2))

    def usable(self, top: Top, needs_positive: bool, warn: bool = True) -> Top:
        """Refuse top values that would give a wrong answer, and warn of their ties."""
        k, threshold = top.k, top.threshold
        if needs_positive and threshold <= 0:
            most = self.count(self.values > 0) - 1
            advice = f"the largest usable k is {most}" if most > 0 else "no k is usable"
            raise ValueError(
                f"the threshold {threshold:g} at k = {k} is not positive; {advice}"
                + self.other_tail()
            )
        levels = top.distinct()
        tied, repeats = self.count(self.values == threshold), k + 1 - len(levels.values)
        if top.values[0] == threshold:
            advice = f"k must be at least {tied}" if tied < self.n else "no k is usable"
            raise ValueError(
                f"the top {tied} values are tied at {threshold:g}, so the estimate would be 0; "
                + advice
            )
        # A pile at the maximum has a check of its own.
        below = repeats - int(levels.ranks[0]) + 1
        if warn and (is_long_tie(tied, k) or below > TOLERATED_TIES * k):
            warn_of_ties(
                f"{repeats} of the top {k + 1} values repeat another, and {tied} equal the "
                f"threshold {threshold:g}",
                ", but Hill's automatic k allows for whole numbers",
            )
        return top

    def positive(self, fewest: int, purpose: str) -> Top:
        """Every positive value."""
        count = self.count(self.values > 0)
        if count < fewest:
            raise ValueError(
                f"{purpose} needs at least {fewest} positive values, not {count}"
                f"{self.other_tail() or ('; choose k yourself' if count > 1 else '')}"
            )
        return self.top(count - 1)

    def other_tail(self) -> str:
        """Advice, if most of the data have the other sign."""
        if 2 * self.count(self.values < 0) <= self.n:
            return ""
        other = "lower" if self.tail == "upper" else "upper"
        signs = "negative" if self.tail == "upper" else "positive"
        return f"; for the {signs} values, give --tail {other}, or tail='{other}'"


def is_long_tie(tied: int, k: int) -> bool:
    return bool(tied - 1 > max(TOLERATED_TIES * k**0.5, 1))


def _counted(
    data: ArrayLike, counts: ArrayLike, nan_policy: NanPolicy
) -> tuple[Floats, Ranks, int]:
    values, weights = flat_array("data", data), flat_array("counts", counts)
    if len(values) != len(weights):
        raise ValueError(f"there are {len(values)} values, but {len(weights)} counts")
    is_whole = (weights >= 0) & (weights == np.round(weights)) & (weights < MAX_TOTAL)
    if not is_whole.all():
        raise ValueError(f"counts must be whole numbers from 0, not {weights[~is_whole][0]:g}")
    if not 2 <= weights.sum() < MAX_TOTAL:
        raise ValueError(f"the counts must add up to between 2 and 2^53, not {weights.sum():g}")
    values, whole = values[weights > 0], weights[weights > 0].astype(np.int64)
    is_known = ~np.isnan(values)
    # Each value twice, since one row can be a whole sample.
    cleaned(np.tile(values, 1 if is_known.sum() > 1 else 2), nan_policy)
    return values[is_known], whole[is_known], int(whole[~is_known].sum())
