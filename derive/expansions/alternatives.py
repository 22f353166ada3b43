"""The local alternatives of Beirlant et al., and the limit laws of two estimators under them.

An alternative is its cumulative hazard -log(1 - F_n) beyond the change, as a function of the
null's hazard s. The change lies at s = log(n delta^2), and s exceeds it by a standard exponential.
"""

from dataclasses import dataclass
from functools import cached_property

import sympy

from derive.expansions.expectation import FUNCTIONS, E, covariance, h, mean
from derive.symbolic.symbols import GAMMA, LIMIT_A, RHO, WEIBULL_TAU, C, U
from numeric.estimators.definitions import Hill, WeibullTail

# The null's hazard, its value at the change, and the index under the null and the alternative.
HAZARD, CHANGE, NULL, MOVED = (
    sympy.Dummy(name, positive=True) for name in ["s", "S", "null", "moved"]
)


def _far_out(expression: sympy.Expr) -> sympy.Expr:
    """The limit of a function of E as the change S moves out, by Taylor's formula in 1/S."""
    small = sympy.Dummy(positive=True)
    inverted = expression.xreplace({CHANGE: 1 / small})
    # Nothing here has worse than a simple pole at 1/S = 0.
    regular = sympy.Add(*(term * small for term in sympy.Add.make_args(sympy.expand_mul(inverted))))
    if sympy.expand(regular.subs(small, 0)) != 0:
        raise ArithmeticError(f"{expression} has no limit")
    return regular.diff(small).subs(small, 0)


@dataclass(frozen=True)
class Alternative:
    """`term` is what the model's estimator averages, at the hazard CHANGE + E of the null."""

    index: sympy.Symbol
    hazard: sympy.Expr
    term: sympy.Expr

    @property
    def log_likelihood_ratio(self) -> sympy.Expr:
        """Of one observation beyond the change; a density is the slope of exp(-hazard)."""
        return sympy.log(self.hazard.diff(HAZARD)) + HAZARD - self.hazard

    def _derivative(self, order: int) -> sympy.Expr:
        """Of the log-likelihood ratio in the index, at the null."""
        at_null = self.log_likelihood_ratio.diff(MOVED, order).subs(MOVED, NULL)
        relative = at_null.subs(HAZARD, CHANGE * (1 + E / CHANGE))
        return _far_out(relative).xreplace({NULL: self.index})

    @cached_property
    def score(self) -> sympy.Expr:
        return self._derivative(1)

    def information(self) -> sympy.Expr:
        """In one excess. It is the variance of the central sequence too."""
        return mean(self.score**2)

    def log_likelihood_ratio_mean(self) -> sympy.Expr:
        """The limit of E[Lambda] under the null hypothesis: Theorems 2.1 and 6.1."""
        return U * mean(self.score) + U**2 * mean(self._derivative(2)) / 2

    def limit(self) -> tuple[sympy.Expr, sympy.Expr]:
        """Theorems 5.1 and 7.1: the mean and variance of the limit of sqrt(k) (estimate - index).

        A stands for sqrt(k) g. By Le Cam's third lemma, the alternative moves the mean by u times
        the covariance of a term with the score.
        """
        leading = _far_out(self.term.subs(LIMIT_A, 0))
        bias = _far_out(self.term.diff(LIMIT_A).subs(LIMIT_A, 0)) * LIMIT_A
        return mean(bias) + U * covariance(leading, self.score), covariance(leading, leading)


def _log_rise(index: sympy.Symbol, log_y: sympy.Expr) -> sympy.Expr:
    """The log of y^index L(ty)/L(t), under the condition SR2 of eq. (5.2)."""
    return index * log_y + sympy.log(1 + C * LIMIT_A * h(RHO, log_y))


# Eq. (2.5). The quantile function varies regularly in t = exp(s).
PARETO = Alternative(
    GAMMA,
    CHANGE + (HAZARD - CHANGE) * NULL / MOVED,
    Hill().term(_log_rise(GAMMA, E), CHANGE, FUNCTIONS),
)
# Eq. (6.3). The quantile function varies regularly in s itself.
WEIBULL = Alternative(
    WEIBULL_TAU,
    CHANGE * (HAZARD / CHANGE) ** (NULL / MOVED),
    WeibullTail().term(_log_rise(WEIBULL_TAU, sympy.log(1 + E / CHANGE)), CHANGE, FUNCTIONS),
)


def optimal_rate() -> sympy.Expr:
    """The exponent in eq. (4.5), where rho > 0: delta = n^-s must balance (n delta^2)^-rho."""
    s = sympy.Dummy()
    [rate] = sympy.solve(-s + RHO * (1 - 2 * s), s)
    return rate
