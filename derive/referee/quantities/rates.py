"""Optimal values of k and rates of growth, witnessed by searching the exact law."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from types import SimpleNamespace

import numpy as np
import scipy
import sympy

from derive.expansions import alternatives, bias_theorem, blocks
from derive.referee.quantities.tails import two_power_constants
from derive.referee.subject import EXACT, SUBJECTS, Request, Subject, subject
from derive.referee.witnesses.exact import Deviating
from derive.referee.witnesses.measures import Measured
from derive.symbolic.symbols import GAMMA, RHO, N
from derive.tails.families import family_constants
from derive.tails.powers import plain_symbols
from numeric.estimators import Blocks, Estimator, Hill
from numeric.laws.exact import ExactLaw
from numeric.models import Frechet, Model
from numeric.support.arguments import Floats

_SEARCH = "the least exact mean squared error, carried to this n along its power law,"
_BETA, _C = sympy.symbols("beta c")
_SIZES = (10**16, 10**17, 10**18)


@dataclass(frozen=True)
class _TwoPowers(Model):
    """The survival function c x^(-1/gamma) + d x^(-beta), far enough out for an iteration."""

    gamma: float
    beta: float
    c: float
    d: float

    def log_slow(self, log_t: Floats) -> Floats:
        found = np.zeros(np.shape(log_t))
        for _ in range(8):
            second = (
                self.d
                / self.c
                * np.exp((1 / self.gamma - self.beta) * (self.gamma * log_t + found))
            )
            found = self.gamma * (math.log(self.c) + np.log1p(second))
        return found


def _power_law(log_k: Callable[[int], float]) -> tuple[Measured, Measured]:
    """The exponent of k in n, and log k at the largest n, from three huge sample sizes."""
    first, second, third = map(log_k, _SIZES)
    early, late = (second - first) / math.log(10), (third - second) / math.log(10)
    # Each tenfold step takes away at least a third of the error that is left.
    error = 4 * abs(late - early) + 1e-7
    return Measured(late, error), Measured(third, error * math.log(10))


@cache
def _log_best_k(model: Model, estimator: Estimator, n: int) -> float:
    """The search is over n/k, which for blocks is a whole number."""

    def log_error(size: int) -> float:
        k = n // size
        return math.log(ExactLaw(model, k * size, k, estimator=estimator).mean_squared_error())

    found = scipy.optimize.minimize_scalar(
        lambda log_size: log_error(round(math.exp(log_size))),
        bounds=(math.log(300), math.log(n / 300)),
        options={"xatol": 1e-3},
    )
    # The minimum is so flat that a parabola places it better than a search can.
    sizes = [round(math.exp(found.x + step)) for step in (-0.004, 0, 0.004)]
    curvature, slope, _ = np.polyfit(np.log(sizes) - found.x, list(map(log_error, sizes)), 2)
    return float(math.log(n) - found.x + slope / (2 * curvature))


def _best_k(model: Model, estimator: Estimator, n: float) -> Measured:
    exponent, anchor = _power_law(partial(_log_best_k, model, estimator))
    log_k = anchor.plus(exponent.times(math.log(n / _SIZES[-1])))
    return Measured(math.exp(log_k.value), math.exp(log_k.value) * math.expm1(log_k.uncertainty))


def _two_power_optimum(estimator: Estimator, _: Request) -> Subject:
    c, rho = two_power_constants()
    if estimator.in_blocks:
        derived = blocks.optimal_k(c, rho, sympy.S.One)
    else:
        derived = bias_theorem.hill_optimal_k(c, rho)
    return Subject(
        derived,
        _SEARCH,
        lambda p: _best_k(_TwoPowers(p.gamma, p.beta, p.c, p.d), estimator, p.n),
        [{"gamma": 0.5, "beta": 3.75, "c": 1.5, "d": -0.3, "n": 10**15}],
    ).within(_C > 0, _BETA * GAMMA > 1)


SUBJECTS["hill-optimal-k"] = partial(_two_power_optimum, Hill())
SUBJECTS["block-optimal-k"] = partial(_two_power_optimum, Blocks())


@subject("frechet-block-optimal-k")
def frechet_block_optimal_k(request: Request) -> Subject:
    tail = family_constants("frechet", 2)
    return Subject(
        blocks.optimal_k(plain_symbols(tail.c), tail.rho, sympy.S.One),
        _SEARCH,
        lambda p: _best_k(Frechet(1), Blocks(), p.n),
        [{"n": 10**12}],
        # For a given n, the answer is printed as a whole number.
        allowance=0.5 if "n" in request.values else 0,
    )


@cache
def _growth(rho: float) -> Measured:
    """The power of n at which k must grow for the mean of H to stay 1."""

    def log_k(n: int) -> float:
        def log_mean(at: float) -> float:
            return math.log(ExactLaw(Deviating(1, 1, ((rho, 1),)), n, round(math.exp(at))).mean())

        return float(scipy.optimize.brentq(log_mean, 1, math.log(n / 2), xtol=1e-7))

    return _power_law(log_k)[0]


def _exponent(rho: sympy.Expr) -> sympy.Expr:
    optimum = bias_theorem.hill_optimal_k(sympy.S.One, rho)
    return sympy.factor(optimum.as_independent(N)[1].as_base_exp()[1])


@subject("two-power-growth")
def two_power_growth(_: Request) -> Subject:
    """The bias is negligible for k = o(n^this), under Qi's eq. (3)."""
    derived = _exponent(two_power_constants()[1])
    return Subject(
        derived, EXACT, lambda p: _growth(1 - p.beta * p.gamma), [{"gamma": 0.5, "beta": 3.5}]
    ).within(_BETA * GAMMA > 1)


@subject("hall-growth")
def hall_growth(_: Request) -> Subject:
    """The same for the survival function D x^(-c) (1 + O(x^(-beta)))."""
    rho = two_power_constants()[1].subs({GAMMA: 1 / _C, _BETA: _BETA + _C}, simultaneous=True)
    derived = _exponent(sympy.factor(rho))
    return Subject(
        derived, EXACT, lambda p: _growth(-p.beta / p.c), [{"beta": 1.5, "c": 2}]
    ).within(_BETA > 0, _C > 0)


@subject("optimal-rate")
def optimal_rate(_: Request) -> Subject:
    """The rate is sqrt(k) at the largest k with a bounded bias."""

    def witness(p: SimpleNamespace) -> Measured:
        value, uncertainty = _growth(-p.rho)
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
