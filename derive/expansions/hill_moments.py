"""Exact expectations of functions of the Hill estimate H in the Pareto case."""

import sympy

from derive.expansions.expectation import E, monomials
from derive.symbolic.readable import by_power
from derive.symbolic.symbols import GAMMA, HILL, K


def powers_in(function: sympy.Expr) -> list[tuple[sympy.Expr, sympy.Expr, int, sympy.Expr]]:
    """Each (c, a, m, b) of a sum of terms c H^a (log H)^m exp(b H)."""
    log = sympy.Dummy()
    positive = {s: sympy.Dummy(positive=True) for s in (GAMMA, K)}
    inner = sympy.expand_log(function.xreplace({HILL: E, **positive})).xreplace({sympy.log(E): log})
    back, found = {dummy: symbol for symbol, dummy in positive.items()}, []
    try:
        for m, coefficient in enumerate(by_power(inner, log)):
            found += [
                (c.xreplace(back), a.xreplace(back), m, b.xreplace(back))
                for c, a, b in (monomials(coefficient) if coefficient != 0 else ())
            ]
    except (ArithmeticError, sympy.PolynomialError):
        raise ValueError(
            "an exact expectation needs a sum of products of powers of H, of log H and of exp(H)"
        ) from None
    return found


def expectation(function: sympy.Expr) -> sympy.Expr:
    """H is gamma/k times a gamma variable of shape k. A log H is a derivative in the power."""
    power, terms = sympy.Dummy(), []
    for c, a, m, b in powers_in(function):
        moment = (GAMMA / K) ** power * sympy.gamma(K + power) / sympy.gamma(K)
        tilted = (moment / (1 - b * GAMMA / K) ** (K + power)).diff(power, m).subs(power, a)
        terms.append(c * tilted.replace(sympy.gamma, lambda z: sympy.expand_func(sympy.gamma(z))))
    total = sympy.Add(*terms)
    return (
        sympy.factor(total)
        if total.is_rational_function()
        else sympy.expand(total, log=False, power_base=False)
    )
