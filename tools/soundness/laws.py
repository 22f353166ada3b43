"""The truth of a normal law, a representation or a variance, by the delta method."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from mpmath import mpf

from tools.soundness import literature
from tools.soundness.arithmetic import ROUNDING, equal, square_root, value
from tools.soundness.domain import completed
from tools.soundness.tree import REMAINDERS, Node, Statement, expression, number, subject
from tools.soundness.truth import (
    Point,
    Truth,
    UndefinedError,
    UnknownError,
    doubtful,
    everywhere,
    unanimous,
)

VAST_K = mpf(2) ** 332
VAST_N_OVER_K = mpf(2) ** 133
# What is left of the next order at that k, for the most extreme parameters.
LIMIT_ERROR = mpf("1e-20")
BIAS_SYMBOLS = {"lam", "A", "beta"}
NORMALIZED_ERROR = expression("sqrt(k)*(estimate - gamma)")
ERROR = expression("estimate - gamma")


class Normal(NamedTuple):
    mean: mpf
    variance: mpf

    def agrees_with(self, true: "Normal", tolerance: mpf) -> bool:
        same_mean = (self.mean - true.mean) ** 2 <= tolerance**2 * true.variance
        return same_mean and abs(self.variance - true.variance) <= tolerance * true.variance


def judge_law(statement: Statement, points: list[Point]) -> Truth:
    left, right = statement.left, statement.right
    if left.kind == "symbol" and left.text != "estimate":
        return Truth.UNCLEAR  # It may be a mere name.
    if right.kind != "N" and "Z" not in _without_remainder(right).symbols():
        return Truth.UNCLEAR
    mean = right.args[0] if right.kind == "N" else _without_remainder(right)
    lambda_is_bounded = any(subject(condition) == "lam" for condition in statement.conditions)
    if mean.symbols() & BIAS_SYMBOLS or lambda_is_bounded:
        return _judge_at(statement, points)
    unbiased = _judge_at(statement, [_unbiased(point) for point in points])
    if statement.symbols() & BIAS_SYMBOLS:
        return unanimous(unbiased, _judge_at(statement, points))
    return unbiased


def judge_spread(statement: Statement, points: list[Point]) -> Truth:
    """Of Var(...) or se(...)."""
    (function,) = statement.left.args
    if "estimate" not in function.symbols():
        return Truth.UNCLEAR

    def holds(point: Point, tolerance: mpf) -> bool:
        variance = _delta_variance(function, statement.estimator, point)
        true = variance if statement.left.kind == "Var" else square_root(variance)
        return abs(value(statement.right, point) - true) <= tolerance * true

    exactly = everywhere(points, lambda point: holds(point, ROUNDING))
    if exactly == Truth.TRUE:
        return exactly
    in_the_limit = everywhere(points, lambda point: holds(_vast(statement, point), LIMIT_ERROR))
    return max(exactly, doubtful(in_the_limit))


def _judge_at(statement: Statement, points: list[Point]) -> Truth:
    # Below gamma = 0 the bias is unknown, yet a wrong variance can still decide.
    if any(point["gamma"] < 0 and point["lam"] != 0 for point in points):
        known = [_unbiased(point) if point["gamma"] < 0 else point for point in points]
        return doubtful(_judge_at(statement, known))
    if statement.left.kind == "nothing":
        return _judge_bare_law(statement, points)
    if statement.relation == "->":
        return _judge_limit(statement, points)
    truth = _judge_approximation(statement, points)
    if statement.right.find(*REMAINDERS):
        mildest = min(points, key=lambda point: abs(point["rho"]) + abs(point.get("a", 0)))
        return _allowing_for_remainder(truth, statement, mildest)
    return truth


def _judge_limit(statement: Statement, points: list[Point]) -> Truth:
    """The right side keeps the point's own k, so it fails if it depends on k."""

    def holds(point: Point) -> bool:
        limit = _law_of_left(statement, _vast(statement, point))
        return _claimed(statement.right, point).agrees_with(limit, LIMIT_ERROR)

    return everywhere(points, holds)


def _judge_approximation(statement: Statement, points: list[Point]) -> Truth:
    """True if it is the delta method's law, and unclear if it only merges with that as k grows."""

    def merges(point: Point) -> bool:
        vast = _vast(statement, point)
        law = _law_of_left(statement, vast)
        return _claimed(statement.right, vast).agrees_with(law, LIMIT_ERROR)

    def is_delta_law(point: Point) -> bool:
        slope = _slope(statement.left, point)
        mean = value(statement.left, point) + slope * _shift(statement.estimator, point)
        variance = _delta_variance(statement.left, statement.estimator, point)
        return _claimed(statement.right, point).agrees_with(Normal(mean, variance), LIMIT_ERROR)

    in_the_limit = everywhere(points, merges)
    if in_the_limit == Truth.TRUE:
        return max(everywhere(points, is_delta_law), Truth.UNCLEAR)
    return in_the_limit


def _judge_bare_law(statement: Statement, points: list[Point]) -> Truth:
    """It may be at either scale. Halves that are right at different scales are unclear."""
    scales = [replace(statement, left=left, relation="~") for left in (NORMALIZED_ERROR, ERROR)]
    if any(_judge_approximation(scaled, points) == Truth.TRUE for scaled in scales):
        return Truth.TRUE
    mean, variance = statement.right.args
    estimator = statement.estimator

    def is_one_of(half: Node, readings: list[Callable[[Point], mpf]]) -> Truth:
        return max(
            everywhere(points, lambda at, true=true: equal(value(half, at), true(at)))
            for true in readings
        )

    means = [
        lambda at: _shift(estimator, at),
        lambda at: _shift(estimator, at) + at["gamma"],
        lambda at: _shift(estimator, at) * square_root(at["k"]),
        lambda at: literature.bias(estimator, at),
    ]
    variances = [
        lambda at: literature.variance(estimator, at),
        lambda at: literature.variance(estimator, at) / at["k"],
    ]
    return doubtful(min(is_one_of(mean, means), is_one_of(variance, variances)))


def _allowing_for_remainder(truth: Truth, statement: Statement, point: Point) -> Truth:
    """A remainder may swallow a wrong term, or promise more than the first order tells."""

    def relative_size(k: mpf) -> mpf:
        at = completed(point | {"lam": mpf(1), "Z": mpf(1), "k": k, "n": k**2})
        size = value(statement.right, at | {"remainder": mpf(1)}) - value(statement.right, at)
        return size**2 / _delta_variance(statement.left, statement.estimator, at)

    try:
        growth = relative_size(mpf(10) ** 40) / relative_size(mpf(10) ** 30)
    except ArithmeticError:
        return Truth.UNCLEAR
    if growth < 0.99:
        return doubtful(truth)
    if growth > 1.01 or statement.right.find("O_p"):
        return max(truth, Truth.UNCLEAR)
    return truth


def _claimed(right: Node, point: Point) -> Normal:
    if right.kind == "N":
        return Normal(*(value(half, point) for half in right.args))
    return _law_of_line(lambda z: value(right, point | {"Z": z}))


def _law_of_left(statement: Statement, point: Point) -> Normal:
    centre = point["gamma"] + _shift(statement.estimator, point)
    deviation = square_root(literature.variance(statement.estimator, point) / point["k"])
    return _law_of_line(
        lambda z: value(statement.left, point | {"estimate": centre + deviation * z})
    )


def _law_of_line(function: Callable[[mpf], mpf]) -> Normal:
    """The law of a function of a standard normal variable, which is normal only for a line."""
    mean = function(mpf(0))
    slope = function(mpf(1)) - mean
    for z in (mpf(-5000), mpf(5000)):
        if not equal(function(z) - mean, slope * z, LIMIT_ERROR):
            raise UndefinedError
    return Normal(mean, slope**2)


def _delta_variance(function: Node, estimator: str, point: Point) -> mpf:
    return _slope(function, point) ** 2 * literature.variance(estimator, point) / point["k"]


def _slope(function: Node, point: Point) -> mpf:
    gamma = point["gamma"]
    step = gamma * mpf(2) ** -150
    above = value(function, point | {"estimate": gamma + step})
    below = value(function, point | {"estimate": gamma - step})
    rise_is_lost_in_rounding = abs(above) > 1e60 and equal(above, below, mpf("1e-160"))
    if rise_is_lost_in_rounding:
        raise UnknownError
    return (above - below) / (2 * step)


def _shift(estimator: str, point: Point) -> mpf:
    return literature.bias(estimator, point) * point["A"] if point["A"] else mpf(0)


def _vast(statement: Statement, point: Point) -> Point:
    """At a k that dwarfs even Lehmer's variance, which grows like 4^a."""
    k = VAST_K * literature.variance(statement.estimator, point) / point["gamma"] ** 2
    return completed(point | {"k": k, "n": k * VAST_N_OVER_K})


def _unbiased(point: Point) -> Point:
    return completed(point | {"lam": mpf(0)})


def _without_remainder(node: Node) -> Node:
    remainder = node.find(*REMAINDERS)
    return node.replaced(remainder, number(0)) if remainder else node
