"""Taylor's coefficients of an expression, the step that every expansion of a formula shares."""

from collections.abc import Callable
from functools import cache

import sympy


def taylor_coefficients(
    expression: sympy.Expr,
    variable: sympy.Symbol,
    centre: sympy.Expr,
    *,
    tidy: Callable[[sympy.Expr], sympy.Expr] = sympy.powsimp,
) -> Callable[[int], sympy.Expr]:
    """A function from n to the n-th derivative at `centre`, over n!.

    Each derivative is taken once, on demand, and `tidy` keeps it from swelling. Where the
    expression is not smooth a coefficient is infinite or undefined, for the caller to refuse.

    >>> u = sympy.Symbol("u")
    >>> coefficient = taylor_coefficients(sympy.log(u), u, sympy.Integer(2))
    >>> [coefficient(n) for n in range(4)]
    [log(2), 1/2, -1/8, 1/24]
    """

    @cache
    def derivative(n: int) -> sympy.Expr:
        return tidy(derivative(n - 1).diff(variable)) if n else expression

    return lambda n: derivative(n).subs(variable, centre) / sympy.factorial(n)
