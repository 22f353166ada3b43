"""Points across a whole domain: both signs, many decades, and each side of every kink and edge."""

import contextlib
import math
import random
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

import sympy
from sympy.core.relational import Relational

from derive.formula.size import degree
from derive.referee.proof.evaluation import Point, evaluate, gap_of, holds

WHOLE = ("k", "n", "r")

# From about 1e-9 to 1e9, more densely near 1. Each is exact in binary, as a witness needs.
_OCTAVES = (-30, -20, -13, -9, -6, -4, -3, -2, -1, 0, 1, 2, 3, 4, 6, 9, 13, 20, 30)
_SIZES = [sympy.Rational(math.ldexp((19 + 2 * (o % 5)) / 16, o)) for o in _OCTAVES]
_LADDER = [sign * size for size in _SIZES for sign in (1, -1)]
_STEPS_ASIDE = (sympy.Rational(1, 4), sympy.Rational(1, 2**16))
_RANDOM_POINTS, _MOST_DRAWS, _MOST_EDGES, _MOST_DEGREE = 40, 400, 40, 12


def across(
    starts: Sequence[Point], bounds: Sequence[sympy.Basic], formulas: Sequence[sympy.Expr]
) -> list[Point]:
    """Points within the bounds, those nearest to the first start first."""
    edges = [gap_of(edge) for bound in bounds for edge in bound.atoms(Relational)]
    edges = list(dict.fromkeys([*edges, *(k for f in formulas for k in kinks(f))]))[:_MOST_EDGES]
    used = {symbol for part in (*bounds, *formulas) for symbol in part.free_symbols}
    symbols = [symbol for symbol in starts[0] if symbol in used]

    def is_inside(point: Point) -> bool:
        return all(holds(bound, point) for bound in bounds)

    anchors = [start for start in starts if is_inside(start)]
    anchors = anchors or [_moved_inside(starts[0], symbols, bounds, edges)]
    lines = {symbol: _line(anchors[0], symbol, edges) for symbol in symbols}
    drawn = _drawn(anchors[0], lines, bounds)
    found = [*anchors, *drawn]
    found += [{**anchors[0], s: value} for s, values in lines.items() for value in values]
    # An edge that depends on several symbols lies elsewhere on each line.
    shared = [edge for edge in edges if len(edge.free_symbols) > 1]
    for anchor in [*anchors[1:], *drawn[:4]] if shared else ():
        found += [{**anchor, s: v} for s in symbols for v in _near_edges(anchor, s, shared)]
    distinct = {tuple(point.values()): point for point in found}.values()
    return sorted(filter(is_inside, distinct), key=lambda point: _distance(point, starts[0]))


def kinks(formula: sympy.Expr) -> Iterator[sympy.Expr]:
    """What is zero wherever the formula may bend, jump or stop being real; the innermost first."""
    for part in sympy.postorder_traversal(formula):
        if isinstance(part, sympy.Abs | sympy.sign | sympy.log):
            yield part.args[0]
        elif isinstance(part, sympy.Min | sympy.Max):
            yield from (first - second for first, second in combinations(part.args, 2))
        elif part.is_Pow and not part.exp.is_Integer and part.base.free_symbols:
            yield part.base
        elif part.is_Relational:
            yield gap_of(part)


def _line(anchor: Point, symbol: sympy.Symbol, edges: Sequence[sympy.Expr]) -> list[sympy.Expr]:
    """The values to give one symbol while the others stay."""
    return _suited(anchor, symbol, [*_LADDER, *_near_edges(anchor, symbol, edges)])


def _near_edges(
    anchor: Point, symbol: sympy.Symbol, edges: Sequence[sympy.Expr]
) -> list[sympy.Expr]:
    """On each edge, on each side of it, and half way to the next."""
    roots: set[sympy.Expr] = set()
    for edge in (edge for edge in edges if edge.has(symbol)):
        roots |= set(_roots(edge, symbol, anchor, roots))
    aside = [
        root + sign * step * (abs(root) or 1)
        for root in roots
        for step in _STEPS_ASIDE
        for sign in (1, -1)
    ]
    between = [(low + high) / 2 for low, high in pairwise(sorted(roots))]
    return _suited(anchor, symbol, [*sorted(roots), *sorted(aside), *between])


def _suited(anchor: Point, symbol: sympy.Symbol, values: Sequence[sympy.Expr]) -> list[sympy.Expr]:
    """A count stays whole. A law's parameter may be called k, and be none."""
    if symbol.name in WHOLE and anchor[symbol].is_Integer:
        values = [sympy.Integer(to(v)) for v in values for to in (math.floor, math.ceil)]
    return list(dict.fromkeys(values))


def _roots(
    edge: sympy.Expr, symbol: sympy.Symbol, anchor: Point, known: set[sympy.Expr]
) -> list[sympy.Expr]:
    """Where the edge is zero or infinite: exactly if it is rational, and else by its signs."""
    if not (edge.is_rational_function(symbol) and degree(edge) <= _MOST_DEGREE):
        return _changes_of_sign(edge, symbol, anchor, sorted({*_LADDER, *known}))
    found = []
    for part in edge.as_numer_denom():
        # An edge that is nowhere real on this line has no roots on it.
        with contextlib.suppress(ValueError):
            coefficients = [_at(c, anchor) for c in sympy.Poly(part, symbol).all_coeffs()]
            roots = sympy.Poly(coefficients, symbol).real_roots() if any(coefficients) else []
            found += [r if r.is_Rational else sympy.Rational(float(r)) for r in roots]
    return found


def _at(coefficient: sympy.Expr, point: Point) -> sympy.Rational:
    if coefficient.is_polynomial() and (exact := coefficient.xreplace(point)).is_Rational:
        return exact
    value = float(evaluate(coefficient, point, 20))
    if not math.isfinite(value):
        raise ValueError("a coefficient too large to hold")
    return sympy.Rational(value)


def _changes_of_sign(
    edge: sympy.Expr, symbol: sympy.Symbol, anchor: Point, grid: Sequence[sympy.Expr]
) -> list[sympy.Expr]:
    def is_positive(value: float) -> bool:
        return holds(sympy.Gt(edge, 0, evaluate=False), {**anchor, symbol: sympy.Rational(value)})

    found = []
    for (low, at_low), (high, at_high) in pairwise((float(v), is_positive(float(v))) for v in grid):
        for _ in range(40 if at_low != at_high else 0):
            middle = (low + high) / 2
            low, high = (middle, high) if is_positive(middle) == at_low else (low, middle)
        if at_low != at_high:
            found.append(sympy.Rational(low))
    return found


def _moved_inside(
    start: Point,
    symbols: Sequence[sympy.Symbol],
    bounds: Sequence[sympy.Basic],
    edges: Sequence[sympy.Expr],
) -> Point:
    """Each symbol in turn goes to the nearest value at which most of the bounds hold."""

    def cost(point: Point) -> tuple[int, float]:
        return sum(not holds(bound, point) for bound in bounds), _distance(point, start)

    point = start
    for symbol in [*symbols, *symbols]:
        moved = [{**point, symbol: value} for value in _line(point, symbol, edges)]
        point = min([point, *moved], key=cost)
    return point


def _drawn(
    anchor: Point, lines: dict[sympy.Symbol, list[sympy.Expr]], bounds: Sequence[sympy.Basic]
) -> list[Point]:
    """With several symbols away from the anchor at once."""
    rng, found = random.Random(0), list[Point]()
    own = {s: [bound for bound in bounds if bound.free_symbols == {s}] for s in lines}
    choices = {
        s: [v for v in values if all(holds(bound, {s: v}) for bound in own[s])] or [anchor[s]]
        for s, values in lines.items()
    }
    for _ in range(_MOST_DRAWS if len(lines) > 1 else 0):
        point = {**anchor, **{symbol: rng.choice(values) for symbol, values in choices.items()}}
        if all(holds(bound, point) for bound in bounds):
            found.append(point)
        if len(found) == _RANDOM_POINTS:
            break
    return found


def _distance(point: Point, start: Point) -> float:
    """In octaves. Zero is far from everything, and a long fraction is less plain than a short."""
    total = 0.0
    for symbol, value in point.items():
        if value != start[symbol]:
            ratio = abs(float(value / start[symbol])) if value and start[symbol] else 2.0**-8
            is_plain = value.is_Rational and value.q <= 1024
            total += 1 + abs(math.log2(ratio or 1e-300)) + (0 if is_plain else 4)
    return total
