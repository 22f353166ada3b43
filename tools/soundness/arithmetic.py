"""The value of a tree at a point, in real arithmetic."""

import operator
from collections.abc import Callable
from functools import lru_cache, partial

import mpmath
from mpmath import mpf

from tools.soundness.tree import REMAINDERS, Node
from tools.soundness.truth import Point, UndefinedError, UnknownError

Cdf = Callable[[mpf], mpf]

# Limits are taken at k = 1e100, and must keep many digits after cancellation.
DIGITS = 240
ROUNDING = mpf("1e-60")
# A larger exponent would fill the memory.
GREATEST_EXPONENT = mpf("1e150")


def value(node: Node, point: Point, cdf: Cdf | None = None) -> mpf:
    """A remainder counts as zero, or as `point["remainder"]` times its argument."""
    if node.kind == "number":
        return _number(node.text)
    if node.kind == "symbol":
        return point[node.text]
    if node.kind in REMAINDERS:
        return point["remainder"] * value(node.args[0], point) if "remainder" in point else mpf(0)
    if node.kind == "P":
        return _probability(node.args[0], point, cdf)
    function = cdf if node.kind == "F" else FUNCTIONS[node.kind]
    return function(*(value(arg, point, cdf) for arg in node.args))


def equal(found: mpf, true: mpf, tolerance: mpf = ROUNDING) -> bool:
    return abs(found - true) <= tolerance * (abs(true) or 1)


def hermite(degree: int, x: mpf) -> mpf:
    """The probabilists' polynomial."""
    previous, current = mpf(0), mpf(1)
    for j in range(degree):
        previous, current = current, x * current - j * previous
    return current


def _number(text: str) -> mpf:
    numerator, _, denominator = text.partition("/")
    return mpf(int(numerator)) / int(denominator) if denominator else mpf(text)


def _probability(event: Node, point: Point, cdf: Cdf) -> mpf:
    statistic, bound = event.args[0], value(event.args[1], point)
    if statistic.kind == "abs":
        below = cdf(bound) - cdf(-bound) if bound > 0 else mpf(0)
    else:
        below = cdf(bound)
    return below if event.kind in ("<", "<=") else 1 - below


def _real_function(function: Callable[..., mpf]) -> Callable[..., mpf]:
    """It remembers its values, since every statement is tried at much the same points."""

    @lru_cache(maxsize=20_000)
    def checked(*arguments: mpf) -> mpf:
        try:
            result = function(*arguments)
        except ValueError as pole:
            raise UndefinedError from pole
        if not isinstance(result, mpf) or not mpmath.isfinite(result):
            raise UndefinedError
        return result

    return checked


def _steep_function(function: Callable[..., mpf]) -> Callable[..., mpf]:
    def limited(*arguments: mpf) -> mpf:
        if abs(arguments[-1]) > GREATEST_EXPONENT:
            raise UnknownError
        return function(*arguments)

    return _real_function(limited)


power = _steep_function(mpmath.power)
gamma_function = _steep_function(mpmath.gamma)
normal_cdf = _steep_function(mpmath.ncdf)
normal_density = _steep_function(mpmath.npdf)
square_root = _real_function(mpmath.sqrt)
digamma = _real_function(mpmath.digamma)

FUNCTIONS: dict[str, Callable[..., mpf]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": power,
    "neg": operator.neg,
    "abs": abs,
    "min": min,
    "max": max,
    "sqrt": square_root,
    "log": _real_function(mpmath.log),
    "exp": _steep_function(mpmath.exp),
    "Gamma": gamma_function,
    "digamma": digamma,
    "Phi": normal_cdf,
    "phi": normal_density,
    **{f"H{degree}": partial(hermite, degree) for degree in range(1, 7)},
}
