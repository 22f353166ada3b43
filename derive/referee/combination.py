"""A formula in several derived quantities, and its witness from theirs."""

from collections.abc import Callable, Mapping
from types import SimpleNamespace
from typing import NamedTuple

import mpmath
import sympy

from derive.referee.proof.evaluation import Point, evaluate
from derive.referee.witnesses.measures import Measured

_DIGITS = 50
# A witness takes its point in double precision.
_ROUNDING = 1e-14


class Witnessed(NamedTuple):
    """A derived expression, and an independent number for it at a point."""

    derived: sympy.Expr
    witness: Callable[[SimpleNamespace], Measured]


def exact_values(point: SimpleNamespace) -> dict[sympy.Symbol, sympy.Expr]:
    return {sympy.Symbol(name): sympy.Rational(value) for name, value in vars(point).items()}


def as_floats(point: Point) -> SimpleNamespace:
    return SimpleNamespace(**{symbol.name: float(value) for symbol, value in point.items()})


def combined(formula: sympy.Expr, parts: Mapping[sympy.Symbol, Witnessed]) -> Witnessed:
    """The formula with each part's derived expression, and with each part's measured value."""
    used = {symbol: part for symbol, part in parts.items() if formula.has(symbol)}
    if formula in used:
        return used[formula]

    def witness(point: SimpleNamespace) -> Measured:
        measured = {symbol: part.witness(point) for symbol, part in used.items()}
        with mpmath.workdps(_DIGITS):
            values = {**exact_values(point), **{s: _exact(m.value) for s, m in measured.items()}}
            value = evaluate(formula, values, _DIGITS)
            shifted = (
                evaluate(formula, {**values, s: values[s] + _exact(m.uncertainty)}, _DIGITS)
                for s, m in measured.items()
            )
            error = mpmath.fsum(abs(moved - value) for moved in shifted)
            return Measured(value, error + _ROUNDING * abs(value) + 1e-40)

    return Witnessed(formula.xreplace({s: part.derived for s, part in used.items()}), witness)


def moved(quantity: Witnessed, values: Mapping[sympy.Symbol, sympy.Expr]) -> Witnessed:
    """The quantity with other expressions in the place of some of its symbols."""

    def witness(point: SimpleNamespace) -> Measured:
        own = exact_values(point)
        return quantity.witness(as_floats(own | {s: evaluate(v, own) for s, v in values.items()}))

    return Witnessed(quantity.derived.xreplace(values), witness)


def _exact(number: object) -> sympy.Rational:
    return sympy.Rational(sympy.Float(mpmath.mpf(number), _DIGITS))
