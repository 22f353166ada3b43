"""How each term is evaluated in double precision, the same way in every language.

A term whose powers hardly cancel stays a formula. Any other becomes a sum of physicists' Hermite
polynomials: times exp(-x^2/2) they are orthogonal, so such a sum cannot cancel on the whole.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
import sympy
from numpy.polynomial.hermite import hermval
from sympy.printing.str import StrPrinter

from derive.emit import accuracy
from derive.emit.layout import factored
from derive.emit.tables import Table
from derive.quantities import X

# Rounding a formula costs about this many units in the last place of its maximum, at worst.
_MAX_CANCELLATION = 20
_EXACT_INTEGER = 2**53

hermite_series = sympy.Function("hermite_series")


class ShortestFloats:
    """For SymPy's printers: write a float with the fewest digits that give it back."""

    def _print_Float(self, number: sympy.Float) -> str:
        return repr(float(number))


class PythonPrinter(ShortestFloats, StrPrinter):  # type: ignore[misc]
    """Writes x/3 where NumPy's printer has (1/3)*x, so that fractions stay exact."""

    def __init__(self) -> None:
        super().__init__({"order": "lex"})


@dataclass(frozen=True)
class Form:
    """A term as an expression to evaluate, and its error by the measure of `accuracy.error`."""

    expression: sympy.Expr
    error: float

    @property
    def series(self) -> list[float] | None:
        """The coefficients of H_0, H_1, ..., if this is a Hermite sum."""
        if self.expression.func != hermite_series:
            return None
        return [float(coefficient) for coefficient in self.expression.args[1]]


@dataclass(frozen=True)
class NumericTable:
    table: Table
    forms: dict[int, Form]


def numeric_tables(tables: list[Table]) -> list[NumericTable]:
    """Choose every term's form, and refuse if none is accurate enough."""
    return [NumericTable(table, {j: _form(table, j) for j in table.terms}) for table in tables]


def lambdified(arguments: list[sympy.Symbol], expression: Any) -> Callable[..., Any]:
    """`expression` as a Python function, printed the way the generated source is."""
    namespace = {"hermite_series": hermval}
    function: Callable[..., Any] = sympy.lambdify(
        arguments, expression, [namespace], printer=PythonPrinter(), docstring_limit=0
    )
    return function


def _form(table: Table, j: int) -> Form:
    term, x = table.terms[j], table.quantity.variable or X
    if term.free_symbols - {x}:
        raise ValueError("numeric code needs numeric cumulants; latex and json can keep symbols")
    exact = accuracy.coefficients(term, x)
    cancels = accuracy.cancellation(exact) > _MAX_CANCELLATION
    errors = []
    for build in (_orthogonal, _flat) if cancels else (_flat, _orthogonal):
        expression = build(exact, x)
        # Python's own floats, since NumPy's powers differ between processors in the last bit.
        values = lambdified([x], expression)(accuracy.GRID.astype(object))
        errors.append(accuracy.error(np.asarray(values, float), exact))
        if errors[-1] <= accuracy.TARGET / 2:
            return Form(expression, errors[-1])
    raise accuracy.InaccurateError(table.describe(j), min(errors))


def _flat(exact: tuple[Fraction, ...], x: sympy.Symbol) -> sympy.Expr:
    if all(max(abs(c.numerator), c.denominator) < _EXACT_INTEGER for c in exact):
        return factored(sympy.Add(*(sympy.Rational(c) * x**n for n, c in enumerate(exact))))
    return sympy.Add(*(sympy.Float(float(c)) * x**n for n, c in enumerate(exact) if c))


def _orthogonal(exact: tuple[Fraction, ...], x: sympy.Symbol) -> sympy.Expr:
    """Horner's rule in the Hermite basis, where x H_n = H_(n+1)/2 + n H_(n-1)."""
    series = np.zeros(len(exact), object)
    degrees = np.arange(1, len(exact)).astype(object)
    for coefficient in reversed(exact):
        series = np.r_[coefficient, series[:-1] * Fraction(1, 2)] + np.r_[series[1:] * degrees, 0]
    return hermite_series(x, sympy.Tuple(*(sympy.Float(float(c)) if c else 0 for c in series)))
