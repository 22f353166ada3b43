"""The Pareto likelihood, and moments of the exponential law."""

import math
from collections.abc import Callable
from functools import partial
from types import SimpleNamespace

import mpmath
import sympy
from sympy import QQ
from sympy.polys.rings import ring

from derive.expansions import likelihood
from derive.expansions.bartlett import bartlett_factor
from derive.expansions.expectation import E, h, mean
from derive.referee.subject import QUADRATURE, Expansion, Request, Subject, big_o, subject
from derive.referee.witnesses import exact
from derive.referee.witnesses.measures import (
    Measured,
    exponential_mean,
    integral,
    rounded,
    slope,
    taylor,
)
from derive.referee.witnesses.summed_series import mean_deviance_excess
from derive.series.power import Series
from derive.symbolic.symbols import GAMMA, HILL, RHO, K, X
from numeric.methods.registry import CLASSICAL_METHODS
from numeric.support.arguments import one_of, whole_number

_DENSITY = "the slope of the Pareto cdf"
_POINT = [{"H": 0.7, "gamma": 0.4, "k": 20}]
_P, _BETA = sympy.symbols("p beta")


def _log_density(log_x: float, gamma: float) -> float:
    """The Pareto density of log X is the slope of its cdf."""
    return float(mpmath.log(-mpmath.diff(lambda y: mpmath.exp(-y / gamma), log_x)))


def _density(x: float, gamma: float) -> float:
    return math.exp(_log_density(math.log(x), gamma)) / x if x >= 1 else 0


def _summed_log_density(p: SimpleNamespace, gamma: float) -> float:
    """Of a sample whose logs have the mean H, as a density of those logs."""
    return float(p.k * (_log_density(0.5 * p.H, gamma) + _log_density(1.5 * p.H, gamma)) / 2)


def _information(gamma: float) -> Measured:
    def squared_score(e: float) -> float:
        log_x = gamma * e
        return float(mpmath.diff(lambda g: -mpmath.log(g) - (1 + 1 / g) * log_x, gamma)) ** 2

    return exponential_mean(squared_score)


def _mean_deviance(k: float) -> Measured:
    """Through the order 1/k."""
    with mpmath.workdps(60):
        steps = [mpmath.ldexp(j, -30) for j in range(1, 6)]
        values = [1 + mean_deviance_excess(k / step) for step in steps]
        return taylor(steps, values, range(2), noise=1e-25)


@subject("pareto-density")
def pareto_density(_: Request) -> Subject:
    return Subject(
        sympy.powsimp((1 - X ** (-1 / GAMMA)).diff(X)),
        _DENSITY,
        lambda p: rounded(_density(p.x, p.gamma)),
        [{"x": 1.5, "gamma": 0.4}],
    ).within(X >= 1)


@subject("log-likelihood")
def log_likelihood(_: Request) -> Subject:
    def witness(p: SimpleNamespace) -> Measured:
        return Measured(_summed_log_density(p, p.gamma), 1e-12 * p.k * (1 + p.H / p.gamma))

    return Subject(likelihood.log_likelihood(), _DENSITY, witness, _POINT)


@subject("score")
def score(_: Request) -> Subject:
    def witness(p: SimpleNamespace) -> Measured:
        return slope(lambda gamma: _summed_log_density(p, gamma), p.gamma)

    return Subject(likelihood.log_likelihood().diff(GAMMA), _DENSITY, witness, _POINT)


@subject("information")
def information(_: Request) -> Subject:
    point = {"gamma": 0.4}
    return Subject(likelihood.information(), QUADRATURE, lambda p: _information(p.gamma), [point])


@subject("statistic")
def statistic(request: Request) -> Subject:
    """From the likelihood, whereas the intervals define it directly."""
    method = one_of("method", request.required("method"), CLASSICAL_METHODS)
    at_gamma, fisher = likelihood.log_likelihood(), K * likelihood.information()
    deviance = sympy.factor(2 * (at_gamma.subs(GAMMA, HILL) - at_gamma))
    derived = {
        "wald": (HILL - GAMMA) ** 2 * fisher.subs(GAMMA, HILL),
        "score": sympy.factor(at_gamma.diff(GAMMA) ** 2 / fisher),
        "lr": deviance,
        "bartlett": deviance / (1 + bartlett_factor(1) / K),
    }

    def witness(p: SimpleNamespace) -> Measured:
        summed = partial(_summed_log_density, p)
        ways: dict[str, Callable[[], float]] = {
            "wald": lambda: (p.H - p.gamma) ** 2 * p.k * _information(p.H).value,
            "score": lambda: (
                slope(summed, p.gamma).value ** 2 / (p.k * _information(p.gamma).value)
            ),
            "lr": lambda: 2 * (summed(p.H) - summed(p.gamma)),
            "bartlett": lambda: 2 * (summed(p.H) - summed(p.gamma)) / _mean_deviance(p.k).value,
        }
        measured = ways[method]()
        # The numerical slope is the coarsest part.
        return Measured(measured, 1e-6 * measured + 1e-12 * p.k)

    return Subject(derived[method], _DENSITY, witness, _POINT)


@subject("mean-deviance")
def mean_deviance(_: Request) -> Subject:
    return Subject(
        1 + bartlett_factor(1) / K,
        "the digamma function, extrapolated to this order,",
        lambda p: _mean_deviance(p.k),
        [{"k": 20}],
        Expansion({K: -1}, [1 / K], [big_o(K**-2)]),
    )


@subject("fourth-cumulant")
def fourth_cumulant(_: Request) -> Subject:
    """Of a centred variable with the variance sigma^2 and the fourth moment m4."""
    moments, sigma, third, fourth = ring("sigma m3 m4", QQ)
    generating = Series.of([moments.one, moments.zero, sigma**2 / 2, third / 6, fourth / 24])

    def witness(p: SimpleNamespace) -> Measured:
        # A variable that is +-a with probability q and otherwise 0 has any such pair of moments.
        a, q = math.sqrt(p.m4) / p.sigma, p.sigma**4 / p.m4
        value = mpmath.diff(lambda t: mpmath.log(1 - q + q * mpmath.cosh(a * t)), 0, 4)
        return Measured(value, 1e-12 * p.m4)

    derived = (generating.log()[4] * 24).as_expr()
    how = "the cumulant generating function of a three-point law"
    return Subject(derived, how, witness, [{"sigma": 2, "m4": 144}])


def _exponential_moment(
    power: sympy.Expr, sign: int, scale: sympy.Expr, point: dict[str, float]
) -> Subject:
    m = whole_number("k", power, 1, 20)

    def witness(p: SimpleNamespace) -> Measured:
        if sign < 0:
            return integral(lambda u: math.log(u / p.p) ** m, 0, p.p)
        return integral(lambda u: (math.log(u) / math.log(p.p) - 1) ** m, 0, p.p)

    return Subject(_P * mean((sign * E) ** m) / scale**m, QUADRATURE, witness, [point]).within(
        _P > 0, _P < 1
    )


@subject("pareto-tail-moment")
def pareto_tail_moment(request: Request) -> Subject:
    """The integral of log^k((1 - F)/p) over a tail of probability p."""
    return _exponential_moment(request.required("k"), -1, sympy.S.One, {"p": 0.05})


@subject("weibull-tail-moment")
def weibull_tail_moment(request: Request) -> Subject:
    """The integral of (log(1 - F)/log p - 1)^k over a tail of probability p."""
    return _exponential_moment(request.required("k"), 1, -sympy.log(_P), {"p": 0.05})


@subject("pareto-moment")
def pareto_moment(_: Request) -> Subject:
    def witness(p: SimpleNamespace) -> Measured:
        return integral(lambda u: float(u**-p.beta), 0, 1)

    return Subject(mean(sympy.exp(_BETA * E)), QUADRATURE, witness, [{"beta": 0.3}]).within(
        _BETA < 1
    )


@subject("exponential-cumulant")
def exponential_cumulant(request: Request) -> Subject:
    m = whole_number("m", request.required("m"), 1, 12)
    moments = Series(lambda n: QQ.from_sympy(mean(E**n)) / math.factorial(n), QQ(0))

    def witness(_: SimpleNamespace) -> Measured:
        return Measured(mpmath.diff(lambda t: -mpmath.log(1 - t), 0, m), 1e-12 * math.factorial(m))

    derived = QQ.to_sympy(moments.log()[m] * math.factorial(m))
    return Subject(derived, "numerical differentiation", witness, [{}])


@subject("mean-of-h")
def mean_of_h(_: Request) -> Subject:
    def witness(p: SimpleNamespace) -> Measured:
        return integral(lambda u: float(exact.h(p.rho, -math.log(u))), 0, 1)

    return Subject(mean(h(RHO)), QUADRATURE, witness, [{"rho": -0.75}])
