"""A moment of the threshold's return period, by quadrature of its beta law."""

import math

import scipy

from derive.referee.witnesses.measures import (
    Measured,
    integral,
)


def threshold_moment_by_quadrature(power: float, n: float, k: float) -> Measured:
    a, b = k + 1, n - k
    # The variable is n times the threshold's tail probability.
    ends = (scipy.special.betaincinv, scipy.special.betainccinv)
    low, high = (float(n * end(a, b, 1e-15)) for end in ends)

    def density(u: float) -> float:
        """Up to a constant, which the ratio below removes."""
        return math.exp(
            k * math.log(u / a) + (b - 1) * (math.log1p(-u / n) - math.log1p(-a / (n + 1)))
        )

    total = integral(density, low, high)
    found = integral(lambda u: float(u**-power * density(u)), low, high)
    beyond = Measured(0, 1e-9 * found.value + total.uncertainty * found.value / total.value)
    return found.plus(beyond).times(n**power / total.value)
