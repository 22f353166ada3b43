"""Whether the square of a function of a standard exponential E has no mean."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import mpmath

from derive.referee.witnesses.population import Real

# Values of E, and of -log E, so far out that only the leading term is left.
_DEPTHS = (1e12, 2e12, 4e12)
# A sum that is less than this share of its terms may be their rounding error.
_CANCELLED = 1e-9


def square_diverges(terms: Callable[[Real], Sequence[Real]]) -> bool:
    """For the sum of terms(E): whether each doubling of the depth adds no less to the integral."""

    def density(e: Real) -> Real:
        values = terms(e)
        total = mpmath.fsum(values)
        is_noise = abs(total) <= _CANCELLED * mpmath.fsum(values, absolute=True)
        return 0 if is_noise else total**2 * mpmath.exp(-e)

    depths = list(map(mpmath.mpf, _DEPTHS))
    far_out = [t * density(t) for t in depths]
    near_zero = [t * mpmath.exp(-t) * density(mpmath.exp(-t)) for t in depths]
    return _never_shrink(far_out) or _never_shrink(near_zero)


def _never_shrink(gains: Sequence[Real]) -> bool:
    return all(0 < earlier <= later for earlier, later in pairwise(gains))
