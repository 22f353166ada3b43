"""What `numeric` needs of the law of Hill's estimator with a bias."""

import sympy

from derive.catalogue.results import Formula
from derive.expansions import bias_theorem, threshold
from derive.expansions.fixed_bias import bias_expansion
from derive.symbolic.symbols import MU, RHO, R, Z
from numeric.methods.registry import RATIO_METHODS

ORDER = 8
# The cumulants of order j depend on the threshold through the first j + 1 of these.
THRESHOLD_TERMS = list(sympy.symbols(f"e1:{ORDER + 2}"))
_ARGUMENT, _P = sympy.symbols("t p")
_SMALL = [bias_theorem.EPSILON, MU, bias_theorem.NU, RHO]


def cumulants() -> list[dict[int, sympy.Expr]]:
    """For each order, the coefficients of the cumulant generating function, by power of t."""
    return [bias_expansion(RHO).cumulant_coefficients(j) for j in range(ORDER + 1)]


def second_order_transform() -> Formula:
    ascending = sympy.Poly(bias_theorem.transform(_ARGUMENT), _ARGUMENT).all_coeffs()[::-1]
    return Formula(
        "Theorem 4.1 as E[exp(t H)] / exp(t^2/2), where e = k^(-1/2).",
        _SMALL,
        {f"t^{power}": coefficient for power, coefficient in enumerate(ascending)},
    )


def constants() -> dict[str, Formula]:
    return {
        "mu": Formula(
            "The bias mu_n, with a = a(n/k).",
            list(sympy.symbols("k gamma rho c a")),
            bias_theorem.mu(),
        ),
        "nu": Formula(
            "The shift of H that B(y) causes, with b = b(n/k).",
            list(sympy.symbols("k gamma a b B0")),
            bias_theorem.nu().subs(MU, bias_theorem.mu()),
        ),
        "block_moment": Formula(
            "The limit of E[(T/m)^p] for the threshold T of a block of m values.",
            [_P, R],
            threshold.block_moment(_P, R),
            can_overflow=True,
        ),
    }


def one_sided_corrections() -> dict[str, Formula]:
    """(Pr[H <= q(z)] - Phi(z)) / phi(z), by method."""
    return {
        method: Formula("", [Z, *_SMALL], bias_theorem.one_sided_correction(method))
        for method in RATIO_METHODS
    }
