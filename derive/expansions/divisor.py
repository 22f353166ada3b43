"""The series of a studentized mean whose sample variance has the divisor k - 1, and not k.

That statistic is the usual one over s = (1 - 1/k)^(-1/2). So its cdf at x is the usual cdf at s x,
its density is s times the usual density there, and its quantile is the usual one over s.
"""

from collections.abc import Sequence

import sympy

from derive.symbolic.normal import Phi, phi
from derive.symbolic.symbols import X, Z

FAMILIES = ("edgeworth", "edgeworth-density", "cornish-fisher")


def last_term(family: str, usual: Sequence[sympy.Expr]) -> sympy.Expr:
    """Term j of the family, from its terms 1 to j for the divisor k."""
    order, e, s = len(usual), sympy.Dummy("e"), sympy.Dummy("s")
    later = sympy.Add(*(term * e**j for j, term in enumerate(usual, 1)))
    whole = {
        "edgeworth": (Phi(X) + phi(X) * later).xreplace({X: s * X}) / phi(X),
        "edgeworth-density": s * (phi(X) * (1 + later)).xreplace({X: s * X}) / phi(X),
        "cornish-fisher": (Z + later) / s,
    }[family]
    # Taylor's series about s = 1, where s - 1 is of the order e^2.
    half = order // 2
    rise = sympy.Add(
        *(sympy.binomial(-sympy.S.Half, m) * (-(e**2)) ** m for m in range(1, half + 1))
    )
    terms = (whole.diff(s, m).subs(s, 1) * rise**m / sympy.factorial(m) for m in range(half + 1))
    return sympy.expand(sympy.Add(*terms)).coeff(e, order)
