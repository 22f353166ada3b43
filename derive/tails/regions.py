"""Sets of values of a tail's parameters, cut so that its exponents keep their order in each."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import sympy


class Cut(NamedTuple):
    """Where a parameter meets a boundary, which may hold the other parameters."""

    parameter: sympy.Symbol
    boundary: sympy.Expr


@dataclass(frozen=True)
class Region:
    """`places` give each parameter of known sign in `coordinates`, which take any positive values.

    A sign is then known throughout the region if it shows in a polynomial's coefficients.
    """

    places: Mapping[sympy.Symbol, sympy.Expr]
    coordinates: tuple[sympy.Symbol, ...]

    @classmethod
    def whole(cls, parameters: Iterable[sympy.Symbol]) -> "Region":
        signed = [p for p in sorted(parameters, key=str) if p.is_positive or p.is_negative]
        free = {p: sympy.Dummy(positive=True) for p in signed}
        return cls({p: sympy.sign(p) * q for p, q in free.items()}, tuple(free.values()))

    @cached_property
    def sample(self) -> dict[sympy.Symbol, sympy.Expr]:
        """An unremarkable point within it."""
        at = {q: unremarkable(2 * i + 1) for i, q in enumerate(self.coordinates)}
        return {parameter: place.xreplace(at) for parameter, place in self.places.items()}

    def sign(self, expression: sympy.Expr) -> int:
        """1 or -1 if that is seen to be its sign throughout, and otherwise 0."""
        if expression.is_positive or expression.is_negative:
            return 1 if expression.is_positive else -1
        numerator, denominator = self._in_coordinates(expression)
        return self._evident_sign(numerator) * self._evident_sign(denominator)

    def keeps_its_sign(self, expression: sympy.Expr) -> bool:
        return all(map(self._has_no_root, _factors(expression)))

    def cut_for(self, expression: sympy.Expr) -> Cut | None:
        """A step towards parts in which the expression keeps its sign, if one is found."""
        roots = [root for factor in _factors(expression) for root in self._roots(factor) or ()]
        if found := next((root for root in roots if self._crossing(root)), None):
            return found
        # Whether a is below 1 - b can be asked once it is known whether b is below 1.
        earlier = (self.cut_for(root.boundary) for root in roots)
        return next(filter(None, earlier), None)

    def parts(self, cut: Cut) -> tuple["Region", "Region", "Region"]:
        """Those below the cut, on it and above it."""
        crossing = self._crossing(cut)
        assert crossing is not None
        q, root = crossing
        first, on, second = (
            Region({p: at.xreplace({q: new}) for p, at in self.places.items()}, self.coordinates)
            for new in (root * q / (1 + q), root, root + q)
        )
        is_first_below = (cut.parameter - cut.boundary).xreplace(first.sample) < 0
        return (first, on, second) if is_first_below else (second, on, first)

    def _in_coordinates(self, expression: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
        numerator, denominator = sympy.fraction(sympy.cancel(expression.xreplace(self.places)))
        return numerator, denominator

    def _evident_sign(self, expression: sympy.Expr) -> int:
        held = expression.free_symbols & set(self.coordinates)
        is_polynomial = held and expression.is_polynomial(*held)
        parts = sympy.Poly(expression, *held).coeffs() if is_polynomial else [expression]
        if all(part.is_positive for part in parts):
            return 1
        return -1 if all(part.is_negative for part in parts) else 0

    def _has_no_root(self, factor: sympy.Expr) -> bool:
        if self.sign(factor):
            return True
        roots = self._roots(factor) if len(factor.free_symbols) == 1 else None
        return roots is not None and all(self.sign(p - boundary) for p, boundary in roots)

    def _roots(self, factor: sympy.Expr) -> list[Cut] | None:
        """Of a polynomial in one parameter, all. Of one in several, those of its linear ones."""
        held = sorted(factor.free_symbols, key=str)
        if not held or not set(held) <= set(self.places) or not factor.is_polynomial(*held):
            return None
        if len(held) == 1:
            solved = sympy.roots(factor, held[0], multiple=True)
            is_clear = len(solved) == sympy.degree(factor, held[0]) and all(
                root.is_real is not None for root in solved
            )
            return [Cut(held[0], root) for root in solved if root.is_real] if is_clear else None
        linear = [p for p in held if sympy.degree(factor, p) == 1 and self.sign(factor.diff(p))]
        return [Cut(p, sympy.cancel(p - factor / factor.diff(p))) for p in linear]

    def _crossing(self, cut: Cut) -> tuple[sympy.Symbol, sympy.Expr] | None:
        """A coordinate, and its one value on the cut, which is positive whatever the others are."""
        gap, divisor = self._in_coordinates(cut.parameter - cut.boundary)
        if not self._evident_sign(divisor):
            return None
        for q in self.coordinates:
            slope, rest = gap.diff(q), gap.subs(q, 0)
            if not slope.has(q) and self._evident_sign(slope) * self._evident_sign(rest) < 0:
                return q, sympy.cancel(-rest / slope)
        return None


def unremarkable(index: int) -> sympy.Expr:
    """Positive numbers among which no relation holds by accident."""
    return sympy.Rational(sympy.prime(200 + 17 * index), 1009)


def _factors(expression: sympy.Expr) -> list[sympy.Expr]:
    factors = sympy.Mul.make_args(sympy.factor(expression))
    return [f.base if f.is_Pow and f.exp.is_Integer else f for f in factors]
