"""The limit law of the prepivoted root: Theorem 1 of Brito et al."""

import sympy

from derive.expansions.expectation import E, covariance, mean
from derive.symbolic.symbols import GAMMA, X


def _root_variance() -> sympy.Expr:
    """The limiting variance of T* = sqrt(k) (resampled mean - mean) / deviation.

    What is resampled tends to the law of a log-excess, and the deviation to that law's.
    """
    excess = GAMMA * E
    squared_deviation = mean(excess**2) - mean(excess) ** 2
    return sympy.cancel(covariance(excess, excess) / squared_deviation)


def _inner_root_variance() -> sympy.Expr:
    """The variance of T**, given any first resample y_1, ..., y_k with the moments m_1 and m_2.

    Its mean is the sum of N_i y_i/k, where the counts N_i are multinomial.
    """
    k, m1, m2 = sympy.symbols("k m1 m2", cls=sympy.Dummy)
    chance = 1 / k
    count_variance, count_covariance = k * chance * (1 - chance), -k * chance**2
    squares, cross_products = k * m2, (k * m1) ** 2 - k * m2
    of_mean = (count_variance * squares + count_covariance * cross_products) / k**2
    return sympy.cancel(k * of_mean / (m2 - m1**2))


def _normal_cdf(root: sympy.Expr, variance: sympy.Expr) -> sympy.Expr:
    return (1 + sympy.erf(root / sympy.sqrt(2 * variance))) / 2


def prepivot_limit() -> sympy.Expr:
    """Pr[G(T*) <= x], where G is the limiting cdf of T**: that of T* at G's x-quantile."""
    root = sympy.Dummy()
    [quantile] = sympy.solve(_normal_cdf(root, _inner_root_variance()) - X, root)
    return _normal_cdf(quantile, _root_variance())
