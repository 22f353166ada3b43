"""The special functions of common laws, in terms that have a power series in the tail."""

from collections.abc import Callable

import sympy
from sympy.functions.special.beta_functions import betainc, betainc_regularized

from derive.symbolic.normal import Phi, phi


def _from_zero(a: sympy.Expr, b: sympy.Expr, z: sympy.Expr) -> sympy.Expr:
    """The incomplete beta function, DLMF 8.17.7."""
    return z**a / a * sympy.hyper([a, 1 - b], [a + 1], z)


def _complete(a: sympy.Expr, b: sympy.Expr) -> sympy.Expr:
    return sympy.gamma(a) * sympy.gamma(b) / sympy.gamma(a + b)


def _lower_gamma(a: sympy.Expr, z: sympy.Expr) -> sympy.Expr:
    """DLMF 8.5.1."""
    return z**a / a * sympy.hyper([a], [a + 1], -z)


def rewritten(call: sympy.Expr, limit: Callable[[sympy.Expr], sympy.Expr]) -> sympy.Expr | None:
    """None if the call needs no rewriting. `limit` gives that of an argument, far in the tail."""
    z = call.args[-1]
    if call.func == Phi:
        return (1 + sympy.erf(z / sympy.sqrt(2))) / 2
    if call.func == phi:
        return sympy.exp(-(z**2) / 2) / sympy.sqrt(2 * sympy.pi)
    if call.func in (sympy.tan, sympy.cot):
        # Either may have a pole at the limit, as the Cauchy law's quantile function has.
        return (sympy.sin(z) / sympy.cos(z)) ** (1 if call.func == sympy.tan else -1)
    if call.func == sympy.atan and limit(z).is_infinite:
        return sympy.sign(limit(z)) * sympy.pi / 2 - sympy.atan(1 / z)
    if call.func in (sympy.lowergamma, sympy.uppergamma):
        a = call.args[0]
        if limit(z) == 0:
            lower = _lower_gamma(a, z)
            return lower if call.func == sympy.lowergamma else sympy.gamma(a) - lower
        return sympy.gamma(a) - sympy.uppergamma(a, z) if call.func == sympy.lowergamma else None
    if call.func not in (betainc, betainc_regularized):
        return None
    a, b, start, end = call.args
    whole = _complete(a, b)
    scale = whole if call.func == betainc else 1

    def share(z: sympy.Expr) -> sympy.Expr:
        if z in (0, 1):
            return z
        is_near_one = sympy.simplify(limit(z)) == 1
        return 1 - _from_zero(b, a, 1 - z) / whole if is_near_one else _from_zero(a, b, z) / whole

    return scale * (share(end) - share(start))
