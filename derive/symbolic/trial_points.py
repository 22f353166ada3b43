"""Ordinary values of gamma, rho and an estimator's parameters, at which results are tested."""

from collections.abc import Iterator, Sequence
from itertools import product

import sympy

from derive.symbolic.symbols import GAMMA, RHO

# All exact in binary, so that the code and the algebra see the same numbers.
_GAMMAS = tuple(sympy.Rational(n, 64) for n in (3, 21, 67, 171))
_PARAMETERS = tuple(sympy.Rational(n, 64) for n in (-67, 5, 91, 157))
_RHO = sympy.Rational(-45, 64)

Point = dict[sympy.Symbol, sympy.Rational]


def trial_points(arguments: Sequence[sympy.Symbol], needs: Sequence[sympy.Expr]) -> list[Point]:
    """Ordinary values of the arguments, at which all that is needed holds."""

    def candidates() -> Iterator[tuple[sympy.Rational, ...]]:
        for gamma, value in product(_GAMMAS, _PARAMETERS):
            special = {GAMMA: gamma, RHO: _RHO}
            yield tuple(
                special.get(a, value * sympy.Rational(8 + i, 8)) for i, a in enumerate(arguments)
            )

    points = [dict(zip(arguments, values, strict=True)) for values in dict.fromkeys(candidates())]
    valid = [point for point in points if all(need.xreplace(point) for need in needs)]
    if not valid:
        raise ValueError("no ordinary values of the parameters suit these terms: give them numbers")
    return valid
