"""Where an estimator's constants are witnessed, and other spellings of a claim's symbols."""

import string
from collections.abc import Iterable, Sequence

import sympy

from derive.emit.parametric import trial_points
from derive.estimators.base import Estimator
from derive.symbolic.symbols import GAMMA


def ordinary_points(
    estimators: Sequence[Estimator], symbols: Sequence[sympy.Symbol], order: int
) -> list[dict[str, sympy.Rational]]:
    """Up to three, with more moments than `order` needs if that can be had."""
    try:
        found = trial_points(symbols, [c for e in estimators for c in e._needs(order + 2)])
    except ValueError:
        found = trial_points(symbols, [c for e in estimators for c in e._needs(order)])
    chosen = dict.fromkeys([len(found) // 2, len(found) - 1, 0])
    return [{symbol.name: value for symbol, value in found[i].items()} for i in chosen]


def require_conditions(
    estimator: Estimator, values: dict[sympy.Symbol, sympy.Expr], order: int
) -> None:
    for condition in estimator._needs(order):
        if condition.xreplace({GAMMA: sympy.S.One, **values}) is sympy.false:
            raise ValueError(f"{estimator.name} needs {condition} for this")


def spellings(names: Iterable[str]) -> dict[str, str]:
    """A formula drops the underscore of k_3, and kappa_3 is the same cumulant."""
    found = {}
    for name in names:
        plain = name.replace("_", "")
        stem, number = plain.rstrip(string.digits), plain.lstrip(string.ascii_letters)
        found[plain] = name
        if number and stem in ("k", "kappa"):
            found |= {f"k{number}": name, f"kappa{number}": name}
    return found
