"""Qi's estimator from the top values of blocks."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from numeric.estimators.definitions import Blocks
from numeric.inference import assembly
from numeric.inference.data import NanPolicy
from numeric.inference.fit import BlockFit
from numeric.inference.observations import Observations
from numeric.support.arguments import real_array, whole_number
from numeric.support.docstrings import documented


@documented
def block_estimate(
    data: ArrayLike,
    k: int | Sequence[int],
    *,
    per_block: int | Sequence[int] = 1,
    nan_policy: NanPolicy = "raise",
) -> BlockFit:
    r"""Estimate gamma from the few largest values of each of k blocks, as Qi does.

    With :math:`X_{(1)}^b` the largest value of block b, and r excesses from each,

    .. math:: \hat\gamma = \frac{1}{kr} \sum_{b=1}^{k} \sum_{i=1}^{r}
        \log \frac{X_{(i)}^b}{X_{(r+1)}^b}.

    Parameters
    ----------
    data : array_like
        The observations, which are cut into blocks in this order.
    k : int or sequence of int
        The number of equal blocks, or the sizes of unequal ones.
    per_block : int or sequence of int
        The r above, or one for each block.
    $nan_policy

    Returns
    -------
    BlockFit
        With `gamma`, `confidence_interval` and `test`.

    Raises
    ------
    ValueError
        If a block is too small, or the sizes do not add up to n.

    See Also
    --------
    block_estimate_from_tops

    References
    ----------
    $Qi

    Examples
    --------
    >>> import numeric
    >>> round(numeric.block_estimate([1, 4, 2, 8], k=2).gamma, 3)
    1.386
    """
    sample = Observations.of(data, nan_policy)
    if isinstance(k, str):
        raise ValueError("the block estimator has no automatic k: give the number of blocks")
    if isinstance(per_block, Iterable):
        counts = [whole_number("per_block", count, 1) for count in per_block]
        # The estimator's `per_block` is then the fewest that any block gives.
        estimator = Blocks(min(counts, default=1))
    else:
        counts, estimator = None, Blocks(per_block)
    fit: BlockFit = assembly.fit_blocks(estimator, sample, k, counts)
    return fit


@documented
def block_estimate_from_tops(tops: Iterable[ArrayLike]) -> BlockFit:
    """Estimate gamma by Qi's method, where only the largest values of each block were reported.

    Parameters
    ----------
    tops : iterable of array_like
        Each block's largest values: two or more, in any order, and any number a block.

    Returns
    -------
    BlockFit
        As `block_estimate` gives it.

    Raises
    ------
    ValueError
        If a block has fewer than two values, or one that is not finite.

    References
    ----------
    $Qi

    Examples
    --------
    >>> import numeric
    >>> round(numeric.block_estimate_from_tops([[4, 1], [2, 8]]).gamma, 3)
    1.386
    """
    blocks = [real_array("a block", top) for top in tops]
    for number, block in enumerate(blocks, 1):
        if block.ndim != 1 or len(block) < 2 or not np.isfinite(block).all():
            raise ValueError(f"block {number} must list at least two values, all finite")
    if not blocks:
        raise ValueError("no blocks were given")
    sizes, reported = [len(block) for block in blocks], Observations.of(np.concatenate(blocks))
    fit: BlockFit = assembly.fit_block_tops(Blocks(min(sizes) - 1), reported, blocks, sizes)
    return fit
