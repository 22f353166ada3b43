"""The built-in models by their defining formulas, from which their constants are generated."""

from dataclasses import dataclass
from functools import cache

import sympy

from derive.tails.constants import SHIPPED_TERMS, TailConstants, tail_constants

_t, _x, _b = sympy.symbols("t x b")
_gamma, _delta, _df, _dfn, _dfd = sympy.symbols("gamma delta df dfn dfd", positive=True)
_rho = sympy.Symbol("rho", negative=True)


@dataclass(frozen=True)
class Family:
    """Parameters in the order that numeric.models takes them, and one of the two formulas."""

    parameters: tuple[sympy.Symbol, ...]
    quantile: sympy.Expr | None = None
    survival: sympy.Expr | None = None


def _beta_tail(a: sympy.Expr, b: sympy.Expr, odds: sympy.Expr) -> sympy.Expr:
    """The regularized incomplete beta function at odds/(1 + odds), DLMF 8.17.9."""
    scale = sympy.gamma(a + b) / (sympy.gamma(a + 1) * sympy.gamma(b))
    return scale * odds**a * sympy.hyper([a, a + b], [a + 1], -odds)


FAMILIES = {
    "pareto": Family((_gamma,), _t**_gamma),
    "exponentiated-pareto": Family((_gamma, _delta), (1 - (1 - 1 / _t) ** (1 / _delta)) ** -_gamma),
    "burr": Family((_gamma, _rho), (_t**-_rho - 1) ** (-_gamma / _rho)),
    "frechet": Family((_gamma,), (-sympy.log(1 - 1 / _t)) ** -_gamma),
    "hall": Family((_gamma, _rho, _b), _t**_gamma * (1 + _b * _t**_rho)),
    "log-gamma": Family(
        (_gamma, _delta),
        survival=sympy.uppergamma(_delta, sympy.log(_x) / _gamma) / sympy.gamma(_delta),
    ),
    "fisher-f": Family((_dfn, _dfd), survival=_beta_tail(_dfd / 2, _dfn / 2, _dfd / (_dfn * _x))),
    "absolute-t": Family((_df,), survival=_beta_tail(_df / 2, sympy.S.Half, _df / _x**2)),
}


@cache
def family_constants(name: str, terms: int = SHIPPED_TERMS) -> TailConstants:
    family = FAMILIES[name]
    return tail_constants(family.quantile, survival=family.survival, terms=terms)
