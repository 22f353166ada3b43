"""The core paper's expansions with bias, witnessed by the exact law as k grows and mu vanishes."""

import math
from collections.abc import Callable
from dataclasses import replace
from types import SimpleNamespace

import mpmath
import scipy
import sympy

from derive.catalogue import published
from derive.catalogue.intervals import critical_value
from derive.expansions import bias_theorem, threshold
from derive.referee.subject import (
    EXACT,
    EXTRAPOLATED,
    QUADRATURE,
    Expansion,
    Request,
    Subject,
    big_o,
    little_o,
    subject,
)
from derive.referee.witnesses import exact
from derive.referee.witnesses.exact import NOISE, Deviating, approach, exact_law, h
from derive.referee.witnesses.large_k import GammaLaw
from derive.referee.witnesses.measures import Measured, exponential_mean, integral, limit, taylor
from derive.symbolic.normal import Phi, phi
from derive.symbolic.symbols import A_N, B_N, MU, K, N, X, Z
from numeric.laws.exact import ExactLaw
from numeric.support.arguments import whole_number

_AT = 10**6
_P = sympy.Symbol("p")
_NOMINAL = 2 * Phi(Z) - 1
# An expansion is measured by extrapolation, so its terms need not be small at the point.
_SECOND_ORDER = [{"k": 25, "mu": 0.2, "rho": -0.75}, {"k": 25, "mu": -0.2, "rho": -2}]
_THIRD_ORDER = {"c": 1.5, "b": 0.2, "B0": 2}
_SCALES, _ASSUMPTION_3 = {K: -2, MU: 1, B_N: 1}, [1 / K, MU, B_N]


def _law(k: int, rho: float, mu: float, third: float = 0) -> ExactLaw:
    """A model with gamma = 1 that has this mu, and in which b B_0/c is `third`."""
    ca = mu / math.sqrt(k) / exponential_mean(lambda e: float(h(rho, e))).value
    sizes, power = [(rho, ca)], rho - 0.5
    if third:
        sizes.append((power, ca * third / exponential_mean(lambda e: float(h(power, e))).value))
    return exact_law(Deviating(1, _AT, tuple(sizes)), k * _AT, k)


def _second_order(p: SimpleNamespace, probability: Callable[[ExactLaw], float]) -> Measured:
    """The terms through the second order in k^(-1/2), mu and b, which vanish together."""
    third = p.b * p.B0 / p.c if hasattr(p, "B0") else 0
    path = approach(p.k, max(abs(p.mu), abs(third) / 2))
    values = [probability(_law(k, p.rho, p.mu * step, third * step)) for k, step in path]
    return taylor([step for _, step in path], values, range(3), NOISE)


def _mean_per_unit(gamma: float, rho: float) -> Measured:
    """The limit of E[Hill - gamma] / A(n/k)."""

    def at(k: int) -> float:
        return (
            ExactLaw(Deviating(gamma, _AT, ((rho, gamma / 1000),)), k * _AT, k).bias()
            * 1000
            / gamma
        )

    return limit(at, 10**7, 10**8)


@subject("mean-of-hill")
def mean_of_hill(_: Request) -> Subject:
    """mu_n, with a for a(n/k)."""
    return Subject(
        bias_theorem.mu(),
        EXACT,
        lambda p: _mean_per_unit(p.gamma, p.rho).times(math.sqrt(p.k) * p.c * p.a / p.gamma),
        [{"k": 10_000, "gamma": 0.4, "rho": -0.75, "c": 1.5, "a": 0.001}],
        Expansion({K: -2, A_N: 2}, [1 / K, A_N], [little_o(sympy.sqrt(K) * A_N)]),
    )


@subject("negligible-bias-cdf")
def negligible_bias_cdf(request: Request) -> Subject:
    order = whole_number("order", request.required("order"), 1, 3)

    def witness(p: SimpleNamespace) -> Measured:
        if not abs(p.x) < 4:
            raise ValueError("x must lie between -4 and 4")
        with mpmath.workdps(100):
            steps = [mpmath.ldexp(j, -40) for j in range(1, order + 5)]
            values = [GammaLaw(step / mpmath.sqrt(p.k)).cdf(p.x) for step in steps]
            pareto = taylor(steps, values, range(order + 1), noise=1e-90)

        def per_unit(mu: float) -> float:
            above, below = (_law(round(mu**-4), p.rho, side).cdf(p.x) for side in (mu, -mu))
            return float(above - below) / (2 * mu)

        return pareto.plus(limit(per_unit, 0.003, 0.001).times(p.mu))

    points = [{"x": x, "k": 25, "mu": 0.001, "rho": -0.75} for x in (1.75, -0.5)]
    remainders = [big_o(K ** sympy.Rational(-order - 1, 2)), little_o(MU)]
    expansion = Expansion({K: -2, MU: order}, [1 / K, MU], remainders)
    derived = published.negligible_bias_cdf(order)
    return Subject(derived, EXTRAPOLATED, witness, points, expansion, variable="x")


@subject("biased-cdf")
def biased_cdf(_: Request) -> Subject:
    remainders = [big_o(K ** sympy.Rational(-3, 2)), little_o(MU / sympy.sqrt(K))]
    return Subject(
        Phi(X) + phi(X) * bias_theorem.in_k(bias_theorem.cdf_correction()),
        EXTRAPOLATED,
        lambda p: _second_order(p, lambda law: float(law.cdf(p.x))),
        [
            {"x": x, **at, **_THIRD_ORDER}
            for x, at in zip((1.75, -1.25), _SECOND_ORDER, strict=True)
        ],
        Expansion(_SCALES, _ASSUMPTION_3, [*remainders, little_o(MU**2), little_o(MU * B_N)]),
        variable="x",
    )


@subject("biased-coverage")
def biased_coverage(request: Request) -> Subject:
    method = request.required("method")
    # Two-sided coverage is even in k^(-1/2), so without bias the next term is in 1/k^2.
    remainders = [big_o(K**-2), little_o(MU / sympy.sqrt(K)), little_o(MU**2), little_o(MU * B_N)]
    return Subject(
        _NOMINAL + Z * phi(Z) * bias_theorem.in_k(bias_theorem.coverage_correction(method)),
        EXTRAPOLATED,
        lambda p: _second_order(p, lambda law: exact.coverage(law, method, p.z)),
        [{"z": z, **at, **_THIRD_ORDER} for z, at in zip((1.75, 1.25), _SECOND_ORDER, strict=True)],
        Expansion(_SCALES, _ASSUMPTION_3, remainders),
        variable="z",
    )


@subject("rejection-probability")
def rejection_probability(request: Request) -> Subject:
    covered = biased_coverage(request)
    return replace(
        covered,
        derived=1 - covered.derived,
        witness=lambda p: covered.witness(p).times(-1).plus(Measured(1, 0)),
    )


@subject("bias-coefficient")
def bias_coefficient(request: Request) -> Subject:
    """a_i: the part of the coverage that is odd in mu, compared between two values of z."""
    method = request.required("method")

    def odd_part(k: int, z: float) -> float:
        above, below = (
            exact.coverage(_law(k, -0.75, s / math.sqrt(k)), method, z) for s in (1, -1)
        )
        return k * (above - below) / (2 * z * float(mpmath.npdf(z)))

    def witness(_: SimpleNamespace) -> Measured:
        counts = (6400, 1600, 700, 400)
        values = [(odd_part(k, 2) - odd_part(k, 1)) / 3 for k in counts]
        return taylor([1 / k for k in counts], values, [0], noise=10 * counts[0] * NOISE)

    return Subject(bias_theorem.bias_coefficient(method), EXACT, witness, [{}])


@subject("corrected-level")
def corrected_level(request: Request) -> Subject:
    """The nominal alpha at which the true error rate is 2 - 2 Phi(z), to first order in 1/k."""
    method = request.required("method")

    def nominal(z: float, k: int) -> float:
        def surplus(critical: float) -> float:
            ends = [
                k + math.sqrt(k) * exact.acceptance_bound(method, s * critical, k) for s in (-1, 1)
            ]
            below, within = scipy.special.gammainc(k, ends)
            return float(within - below - math.erf(z / math.sqrt(2)))

        return math.erfc(
            scipy.optimize.brentq(surplus, 0.8 * z, 1.2 * z, xtol=1e-14) / math.sqrt(2)
        )

    def witness(p: SimpleNamespace) -> Measured:
        counts = (25_000, 6000, 2500, 1300, 800)
        return taylor([p.k / k for k in counts], [nominal(p.z, k) for k in counts], range(2), 1e-13)

    derived = 1 - _NOMINAL - 2 * phi(Z) * critical_value(method, 1, Z) / K
    expansion = Expansion({K: -1}, [1 / K], [big_o(K**-2)])
    return Subject(derived, EXTRAPOLATED, witness, [{"z": 1.75, "k": 100}], expansion, variable="z")


@subject("excess-variance")
def excess_variance(_: Request) -> Subject:
    def witness(p: SimpleNamespace) -> Measured:
        def variance(size: float) -> float:
            first = exponential_mean(lambda e: e + size * float(h(p.rho, e))).value
            return float(
                exponential_mean(lambda e: (e + size * float(h(p.rho, e)) - first) ** 2).value
            )

        sizes = (0.02, -0.02, 0.04, -0.04, 0.06)
        values = list(map(variance, sizes))
        constant, linear = (taylor(sizes, values, [power], noise=1e-10) for power in (0, 1))
        return constant.plus(linear.times(p.c * p.a / p.gamma))

    point = {"gamma": 0.4, "rho": -0.75, "c": 1.5, "a": 0.01}
    expansion = Expansion({A_N: 1}, [A_N], [big_o(A_N**2)])
    return Subject(bias_theorem.variance(), QUADRATURE, witness, [point], expansion)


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


@subject("threshold-moment")
def threshold_moment(_: Request) -> Subject:
    return Subject(
        threshold.moment(_P, N, K),
        QUADRATURE,
        lambda p: threshold_moment_by_quadrature(p.p, p.n, p.k),
        [{"p": -0.75, "n": 500, "k": 20}],
    )


@subject("threshold-moment-expansion")
def threshold_moment_expansion(_: Request) -> Subject:
    def witness(p: SimpleNamespace) -> Measured:
        counts, n = (1600, 400, 200, 130, 100), 1e15
        scaled = [threshold_moment_by_quadrature(p.p, n, k).value * (k / n) ** p.p for k in counts]
        return taylor([p.k / k for k in counts], scaled, range(2), 1e-9).times((p.n / p.k) ** p.p)

    derived = (N / K) ** _P * (1 + bias_theorem.threshold_correction(_P, 1) / K)
    expansion = Expansion({K: -1, N: -2}, [1 / K, K / N], [little_o((N / K) ** _P / K)])
    return Subject(derived, QUADRATURE, witness, [{"p": -0.75, "n": 10**7, "k": 100}], expansion)
