"""From a user's data to the top order statistics, refusing what would give a wrong answer."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from numeric.estimators.design import Design
from numeric.estimators.order_statistics import OrderStatistics
from numeric.support import cautions
from numeric.support.arguments import Floats, one_of, real_array
from numeric.support.cautions import DataWarning

NanPolicy: TypeAlias = Literal["raise", "omit"]

# A few ties, as rounding to cents gives, move the estimate by far less than its standard error.
TOLERATED_TIES = 0.2


def flat_array(name: str, data: Any) -> Floats:
    """A flat array from any collection of numbers. Masked values, None and pandas' NA are NaN."""
    if isinstance(data, Mapping):
        raise TypeError(
            f"{name} cannot be a {type(data).__name__}: for values with counts, give "
            "data.keys() and counts=data.values(); for its values alone, data.values()"
        )
    if isinstance(data, Iterable) and not (
        isinstance(data, Sequence) or hasattr(data, "__array__")
    ):
        data = list(data)
    array = np.asarray(data)
    if array.dtype == object and array.ndim:
        is_missing = np.vectorize(lambda value: type(value).__name__ == "NAType", otypes=[bool])
        array = np.where(is_missing(array), np.nan, array)
    try:
        values = real_array(name, None if data is None else array)  # type: ignore[arg-type]
    except (ValueError, TypeError) as error:
        raise TypeError(
            str(error) if name in str(error) else f"{name} must be real numbers"
        ) from None
    if isinstance(data, np.ma.MaskedArray):
        values = np.where(np.ma.getmaskarray(data), np.nan, values)
    if values.ndim == 2 and values.shape[1] == 1:
        values = values[:, 0]
    if values.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, not of shape {values.shape}")
    return values


def cleaned(data: ArrayLike, nan_policy: NanPolicy) -> tuple[Floats, int]:
    """The finite values, and how many NaN were left out."""
    omit = one_of("nan_policy", nan_policy, ("raise", "omit")) == "omit"
    values = flat_array("data", data)
    missing = 0
    if not np.isfinite(values).all():
        if infinite := np.count_nonzero(np.isinf(values)):
            raise ValueError(f"the data hold {infinite} infinite value(s)")
        missing = int(np.count_nonzero(np.isnan(values)))
        if not omit:
            raise ValueError(f"the data hold {missing} NaN; nan_policy='omit' leaves them out")
        values = values[~np.isnan(values)]
    if len(values) < 2:
        raise ValueError(f"an estimate needs at least 2 values, not {len(values)}")
    return values, missing


def block_tops(values: Floats, sizes: Sequence[int], excesses: Sequence[int]) -> list[Floats]:
    """Cut the values, in their order, into blocks, and take from each what its excesses need."""
    blocks = np.split(values, np.cumsum(sizes))[:-1]
    return [
        np.partition(block, -count - 1)[-count - 1 :]
        for block, count in zip(blocks, excesses, strict=True)
    ]


def block_groups(tops: list[Floats], size: int, needs_positive: bool) -> list[OrderStatistics]:
    """A group for each length of top, shortest first, from blocks of up to `size` values."""
    for number, top in enumerate(tops, 1):
        if needs_positive and top.min() <= 0:
            raise ValueError(
                f"the threshold {top.min():g} of block {number} is not positive; "
                "take fewer blocks, or fewer values from each"
            )
    groups = []
    for length in sorted({len(top) for top in tops}):
        descending = np.sort([top for top in tops if len(top) == length])[:, ::-1]
        groups.append(OrderStatistics(Design(len(descending), size, length - 1), descending[None]))
    count = sum(group.design.total for group in groups)
    tied = sum(np.count_nonzero(np.diff(group.values) == 0) for group in groups)
    if tied == count:
        raise ValueError("the top values of every block are tied, so the estimate would be 0")
    if tied > TOLERATED_TIES * count**0.5:
        warn_of_ties(f"{tied} of the {count} spacings within blocks are zero")
    return groups


def warn_of_ties(finding: str, advice: str = "") -> None:
    cautions.warn(
        DataWarning(
            f"ties in the data: {finding}; the intervals assume a continuous distribution{advice}"
        )
    )
