"""The top values that a fit takes: for a given k, above a given threshold, or by our own choice."""

import math
from typing import NamedTuple

from numeric.inference import auto
from numeric.inference.data import warn_of_ties
from numeric.inference.dependence import dependence
from numeric.inference.diagnostics import top_tenth
from numeric.inference.observations import Observations, Top
from numeric.inference.second_order import FEWEST_VALUES, SecondOrder
from numeric.support.arguments import whole_number

_MOST_KEPT_WHOLE = 10**5


class ChosenTop(NamedTuple):
    """The estimate takes `top`. The checks take `wide`, which holds the top tenth at least."""

    top: Top
    wide: Top
    correction: SecondOrder | None = None


def is_auto(sample: Observations, k: object, threshold: float | None) -> bool:
    if isinstance(k, str) and k != "auto":
        raise ValueError(f"k must be 'auto' or a whole number from 1 to {sample.n - 1}, not {k!r}")
    if threshold is not None and not isinstance(k, str):
        raise ValueError("give k or a threshold, not both")
    return isinstance(k, str) and threshold is None


def at_k(sample: Observations, k: object, needs_positive: bool) -> ChosenTop:
    count = whole_number("k", k, 1, sample.n - 1)
    wide = _wide(sample, count)
    return ChosenTop(sample.usable(wide.first(count), needs_positive), wide)


def above(sample: Observations, threshold: float, needs_positive: bool) -> ChosenTop:
    level = sample.size("threshold", threshold, above=0 if needs_positive else -math.inf)
    if not (count := sample.count(sample.values > level)):
        raise ValueError(f"no value exceeds the threshold {level:g}{sample.other_tail()}")
    wide = _wide(sample, count)
    return ChosenTop(sample.usable(wide.above(level), needs_positive), wide)


def automatic(sample: Observations, dependent: bool) -> ChosenTop:
    try:
        positive = sample.positive(FEWEST_VALUES, "choosing k")
        inflation = _pilot_inflation(sample, positive) if dependent else 1
        choice = auto.choose(positive, sample.censored, inflation)
    except MemoryError as error:
        error.add_note("choosing k takes 16 times the data's memory, so give k or a threshold")
        raise
    sample.usable(choice.top, needs_positive=True, warn=choice.unit is None)
    if choice.unit is not None:
        warn_of_ties(
            f"they are rounded to steps of {choice.unit:g}",
            ", so k takes whole ties, and the threshold is half a step below the last",
        )
    tenth = top_tenth(sample.n)
    wide = positive if positive.k >= tenth else sample.top(tenth)
    return ChosenTop(choice.top, wide, choice.correction)


def _wide(sample: Observations, k: int) -> Top:
    """A sample of ordinary size is kept whole, so that quantiles in its body can be answered."""
    is_ordinary = len(sample.values) <= _MOST_KEPT_WHOLE
    wanted = sample.n if is_ordinary else max(k, top_tenth(sample.n))
    return sample.top(min(wanted, sample.n - 1))


def _pilot_inflation(sample: Observations, positive: Top) -> float:
    """The factor by which clustering multiplies the variance, in the top twentieth."""
    pilot = positive.first(min(max(sample.n // 20, 50) + sample.censored, positive.k))
    return (pilot.k - sample.censored) / dependence(sample, pilot.threshold).worth
