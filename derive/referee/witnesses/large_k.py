"""Laws of a standardized sum to hundreds of digits, at a k so large that a series shows its terms.

Nothing here uses the derivations. mpmath's incomplete gamma function needs about sqrt(k) terms,
which rules it out at k = 2^100.
"""

import math
from collections.abc import Sequence
from typing import Any, TypeAlias

import mpmath

Real: TypeAlias = Any

# The cdf is asked for on |x| <= this.
REACH = 4


class GammaLaw:
    """H in the Pareto case, where k + H sqrt(k) has the gamma law of shape k = e^-2."""

    def __init__(self, e: Real) -> None:
        self._e, bits = e, mpmath.mp.prec + 20
        lowest = math.ceil(math.sqrt(4.7 * mpmath.mp.dps))
        # Integrating up from where the law has no mass cancels as many digits again.
        with mpmath.workprec(2 * bits + 60):
            self._pdf_at_zero = self.pdf(0)
            self._cdf_at_zero = -self._pdf_at_zero * _Integral(e, lowest, mpmath.mp.prec)(-lowest)
        self._integral = _Integral(e, REACH, bits)

    def pdf(self, x: Real) -> Real:
        k = self._e**-2
        total = k + x / self._e
        return mpmath.exp((k - 1) * mpmath.log(total) - total - mpmath.loggamma(k)) / self._e

    def cdf(self, x: Real) -> Real:
        return self._cdf_at_zero + self._pdf_at_zero * self._integral(x)


class _Integral:
    """From 0, of the f with f(0) = 1 and (1 + e x) f' = -(x + e) f: the density's own equation.

    It is a Taylor series in x/radius. Whole numbers, in units of 2^-bits, are five times as quick
    as mpmath's.
    """

    def __init__(self, e: Real, radius: int, bits: int) -> None:
        self._radius, self._bits, self._coefficients = radius, bits, [0]
        skew = int(mpmath.ldexp(e * radius, bits))
        before, current, n = 0, 1 << bits, 1
        while abs(before) + abs(current) > 1000:  # Rounding alone may keep a few units going.
            self._coefficients.append(radius * current // n)
            following = -(skew * current >> bits) - radius**2 * before // n
            before, current, n = current, following, n + 1

    def __call__(self, x: Real) -> Real:
        scaled, total = int(mpmath.ldexp(mpmath.mpf(x) / self._radius, self._bits)), 0
        for coefficient in reversed(self._coefficients):
            total = coefficient + (total * scaled >> self._bits)
        return mpmath.ldexp(total, -self._bits)


class CumulantLaw:
    """The inverse transform of exp(t^2/2 + sum_m excess_m t^m/m!) from m = 1, on t = x + i u."""

    def __init__(self, excess: Sequence[Real]) -> None:
        self._exponent = [c / mpmath.factorial(m) for m, c in enumerate(excess, 1)]
        reach = mpmath.sqrt(4.7 * mpmath.mp.dps)
        step = 2 * mpmath.pi / reach
        self._nodes = [(j + 0.5) * step for j in range(int(reach / step) + 1)]
        self._weights = [2 * step * mpmath.npdf(u) for u in self._nodes]

    def pdf(self, x: Real) -> Real:
        return mpmath.npdf(x) * (1 + self._mean(x, 0))

    def cdf(self, x: Real) -> Real:
        return mpmath.ncdf(x) - mpmath.npdf(x) * self._mean(x, 1)

    def _mean(self, x: Real, power: int) -> Real:
        points = (mpmath.mpc(x, u) for u in self._nodes)
        exponents = ((t, t * mpmath.polyval(self._exponent[::-1], t)) for t in points)
        return mpmath.fdot(
            self._weights, (((mpmath.exp(s) - 1) / t**power).real for t, s in exponents)
        )
