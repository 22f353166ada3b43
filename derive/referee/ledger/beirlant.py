"""The special quantities of Beirlant, Bouquiaux and Werker: local alternatives and limit laws."""

import math
from collections.abc import Callable
from functools import partial
from types import SimpleNamespace

import numpy as np
import scipy
import sympy
from numpy.polynomial.laguerre import laggauss

from derive.expansions import alternatives
from derive.expansions.alternatives import CHANGE, HAZARD, MOVED, NULL, PARETO, WEIBULL, Alternative
from derive.expansions.expectation import E, mean
from derive.referee.subject import (
    EXACT,
    QUADRATURE,
    SUBJECTS,
    Request,
    Subject,
    subject,
)
from derive.referee.witnesses.best_k import growth
from derive.referee.witnesses.exact import Deviating, h
from derive.referee.witnesses.measures import (
    Measured,
    integral,
    limit,
    rounded,
    slope,
    taylor,
)
from derive.symbolic.symbols import (
    RHO,
    WEIBULL_TAU,
    N,
    U,
    X,
)
from numeric.estimators import WeibullTail
from numeric.estimators.design import Design
from numeric.estimators.order_statistics import OrderStatistics
from numeric.laws.exact import ExactLaw
from numeric.models import Pareto, ParetoAlternative, WeibullAlternative
from numeric.support.arguments import whole_number

_P, _BETA = sympy.symbols("p beta")
_MODEL = "the numeric model"
# The index under the null and the alternative; m = n delta^2, and s = -log(1 - F_0(x)).
_GAMMA0, _GAMMA1, _M, _S, _L, _ETA = sympy.symbols("gamma0 gamma1 m s l eta0")
_LETTERS = {NULL: _GAMMA0, MOVED: _GAMMA1, CHANGE: sympy.log(_M), HAZARD: _S}
_POINT = {"gamma0": 0.4, "gamma1": 0.6, "m": 20, "s": 4}
_BEYOND_THE_CHANGE = (_M > 1, _S > 0)
_MEANING_OF_U = (
    "Here u is the local alternative of Beirlant et al., under which the index is moved by "
    "u/sqrt(k). Without an alternative u = 0; for the usual bias, ask for limit-bias."
)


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


@subject("optimal-rate")
def optimal_rate(_: Request) -> Subject:
    """The rate is sqrt(k) at the largest k with a bounded bias."""

    def witness(p: SimpleNamespace) -> Measured:
        value, uncertainty = growth(-p.rho)
        rate = p.n ** (value / 2)
        return Measured(rate, rate * math.log(p.n) * uncertainty)

    derived = N ** alternatives.optimal_rate()
    convention = (
        "By its sign convention this quantity takes rho > 0, as Beirlant et al. do in eq. (4.5); "
        "the usual second-order index is minus that rho."
    )
    return Subject(
        derived,
        EXACT,
        witness,
        [{"rho": 0.75, "n": 1000}],
        conventions=[convention],
        rivals={"the formula in the usual convention, rho < 0": lambda: derived.subs(RHO, -RHO)},
    )


def _pareto(p: SimpleNamespace) -> ParetoAlternative:
    return ParetoAlternative(Pareto(p.gamma0), u=p.gamma1 - p.gamma0, n=p.m, delta=1)


@subject("weibull-hazard")
def weibull_hazard(_: Request) -> Subject:
    """-log(1 - F(x)), the inverse of section 7's quantile function s^tau L, where L = 1/l."""
    positive = {symbol: sympy.Dummy(positive=True) for symbol in (X, _L, WEIBULL_TAU)}
    [hazard] = sympy.solve((HAZARD**WEIBULL_TAU / _L - X).xreplace(positive), HAZARD)
    return Subject(
        hazard.xreplace({dummy: symbol for symbol, dummy in positive.items()}),
        "SciPy's Weibull law",
        lambda p: rounded(-scipy.stats.weibull_min.logsf(p.x, 1 / p.tau, scale=1 / p.l)),
        [{"x": 3, "l": 1.5, "tau": 2}],
    ).within(X > 0)


@subject("pareto-likelihood-ratio")
def pareto_likelihood_ratio(_: Request) -> Subject:
    def witness(p: SimpleNamespace) -> Measured:
        return rounded(math.exp(_pareto(p).log_likelihood_ratio([math.exp(p.gamma0 * p.s)])))

    derived = sympy.exp(PARETO.log_likelihood_ratio).xreplace(_LETTERS)
    return Subject(derived, _MODEL, witness, [_POINT]).within(*_BEYOND_THE_CHANGE)


@subject("weibull-log-likelihood-ratio")
def weibull_log_likelihood_ratio(_: Request) -> Subject:
    def witness(p: SimpleNamespace) -> Measured:
        model = WeibullAlternative(p.gamma0, u=p.gamma1 - p.gamma0, n=p.m, delta=1)
        return Measured(model.log_likelihood_ratio([p.s**p.gamma0]), 1e-12 * p.s)

    return Subject(
        WEIBULL.log_likelihood_ratio.xreplace(_LETTERS), _MODEL, witness, [_POINT]
    ).within(*_BEYOND_THE_CHANGE)


def _slow_factor(power: int, _: Request) -> Subject:
    """L_n beyond the change, or its reciprocal l_n, about the exact Pareto law."""

    def witness(p: SimpleNamespace) -> Measured:
        return rounded(math.exp(power * _pareto(p).log_slow(np.array(p.s))))

    # log x is gamma0 s, and log t is the alternative's hazard.
    log_factor = sympy.factor(sympy.expand(NULL * HAZARD - MOVED * PARETO.hazard))
    derived = _M ** (power * log_factor / CHANGE).xreplace(_LETTERS)
    return Subject(derived, _MODEL, witness, [_POINT]).within(*_BEYOND_THE_CHANGE)


@subject("alternative-eta")
def alternative_eta(_: Request) -> Subject:
    """The logarithmic derivative of l_n below the change, where F_n is F_0."""

    def witness(p: SimpleNamespace) -> Measured:
        null = scipy.stats.pareto((1 + p.eta0) / p.gamma0)
        return slope(lambda y: -p.gamma1 * null.logsf(math.exp(y)) - y, 1)

    log_x = sympy.Dummy()
    hazard = (log_x + _ETA * log_x) / _GAMMA0
    point = {"gamma0": 0.4, "gamma1": 0.6, "eta0": 0.1}
    return Subject((_GAMMA1 * hazard - log_x).diff(log_x), "SciPy's Pareto law", witness, [point])


def _lan_moment(alternative: Alternative, central: bool, _: Request) -> Subject:
    """The variance of the central sequence, or the mean of the log-likelihood ratio."""

    def at(step: float, null: float, u: float) -> float:
        """As `step` vanishes, so does delta, and the Weibull law's change moves out."""
        delta, (nodes, weights) = step * null / max(abs(u), null), laggauss(30)
        doublings = round(3 / step) if alternative is WEIBULL else 20
        n = 2**doublings * round(delta**-2)
        hazard = math.log(n) + 2 * math.log(delta) + nodes
        model: ParetoAlternative | WeibullAlternative
        if alternative is WEIBULL:
            model, x = WeibullAlternative(null, u=u, n=n, delta=delta), hazard**null
        else:
            model, x = ParetoAlternative(Pareto(null), u=u, n=n, delta=delta), np.exp(null * hazard)
        one_each = x[:, None]
        terms = (
            model.central_sequence(one_each) ** 2
            if central
            else model.log_likelihood_ratio(one_each)
        )
        return float(weights @ terms / delta**2)

    def witness(p: SimpleNamespace) -> Measured:
        steps = [1 / count for count in (200, 100, 60, 40, 30)]
        values = [at(step, getattr(p, alternative.index.name), p.u) for step in steps]
        return taylor(steps, values, [0], noise=1e-6 * abs(values[0]))

    derived = alternative.information() if central else alternative.log_likelihood_ratio_mean()
    return Subject(derived, QUADRATURE, witness, [{alternative.index.name: 0.4, "u": 1.5}])


def _hill_limit(p: SimpleNamespace, moment: int) -> Measured:
    def at(k: int) -> float:
        null = Deviating(p.gamma, 10**6, ((p.rho, p.c * p.A / math.sqrt(k)),))
        model = ParetoAlternative(null, u=p.u, n=k * 10**6, delta=k**-0.5)
        law = ExactLaw(model, k * 10**6, k, tolerance=1e-7)
        return float((model.gamma * law.mean() + p.u, model.gamma**2 * law.variance())[moment])

    return limit(at, 10**10, 10**12)


def _weibull_limit(p: SimpleNamespace, moment: int) -> Measured:
    """The estimator itself, on each node of a rule for one excess. It needs log(n/k) >> sqrt(k)."""
    nodes, weights = laggauss(30)

    def at(root: int) -> float:
        design = Design(1, root**2 * 2 ** (4 * root**2), root**2)
        change = design.log_period
        model = WeibullAlternative(
            p.tau,
            lambda s: 1 + p.c * p.A / root * h(p.rho, np.log(s / change)),
            u=p.u,
            n=design.size,
            delta=1 / root,
        )
        log_top = model.log_quantile(change + np.c_[nodes, np.zeros(len(nodes))])
        terms = WeibullTail().estimate(OrderStatistics(design, log_top[:, None], in_logs=True))
        mean = weights @ terms
        return float((root * (mean - p.tau), weights @ (terms - mean) ** 2)[moment])

    roots = (160, 80, 50, 35, 25)
    return taylor([1 / root for root in roots], list(map(at, roots)), [0], noise=1e-7)


def _limit(
    alternative: Alternative,
    witness: Callable[[SimpleNamespace, int], Measured],
    moment: int,
    _: Request,
) -> Subject:
    """The mean (moment 0) or the variance (moment 1) of the estimator's limit law."""
    derived, is_hill = alternative.limit()[moment], alternative is PARETO
    point = {
        alternative.index.name: 0.75 if is_hill else 1.5,
        "rho": -0.75,
        "c": 0.5,
        "A": 1,
        "u": 0.25,
    }
    how = EXACT if is_hill else "quadrature of the estimator"
    if not derived.has(U):
        return Subject(derived, how, lambda p: witness(p, moment), [point])
    return Subject(
        derived,
        how,
        lambda p: witness(p, moment),
        [point],
        conventions=[_MEANING_OF_U],
        rivals={"the formula at u = 0, where it holds": lambda: derived.subs(U, 0)},
    )


SUBJECTS.update(
    {
        "alternative-quantile-factor": partial(_slow_factor, 1),
        "alternative-survival-factor": partial(_slow_factor, -1),
        "pareto-central-variance": partial(_lan_moment, PARETO, True),
        "pareto-log-likelihood-ratio-mean": partial(_lan_moment, PARETO, False),
        "weibull-central-variance": partial(_lan_moment, WEIBULL, True),
        "weibull-log-likelihood-ratio-mean": partial(_lan_moment, WEIBULL, False),
        "hill-limit-mean": partial(_limit, PARETO, _hill_limit, 0),
        "hill-limit-variance": partial(_limit, PARETO, _hill_limit, 1),
        "weibull-limit-mean": partial(_limit, WEIBULL, _weibull_limit, 0),
        "weibull-limit-variance": partial(_limit, WEIBULL, _weibull_limit, 1),
    }
)
