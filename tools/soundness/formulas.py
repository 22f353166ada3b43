"""The truth of a formula that stands alone, or after a name."""

from collections.abc import Callable

from mpmath import mpf

from tools.soundness import literature
from tools.soundness.arithmetic import equal, square_root, value
from tools.soundness.domain import TAIL_BOUNDS, law_of
from tools.soundness.tree import Statement
from tools.soundness.truth import Point, Truth, UnknownError, doubtful, everywhere

Quantity = Callable[[Point], mpf]

# So large that n^rho is negligible even for the least rho that is tried.
VAST_N = mpf(10) ** 10**8


def judge_formula(statement: Statement, points: list[Point]) -> Truth:
    """True if one reading holds at every point."""

    def matches(quantity: Quantity) -> Truth:
        return everywhere(points, lambda at: equal(value(statement.right, at), quantity(at)))

    granted, doubted = _readings(statement)
    truths = [matches(quantity) for quantity in granted]
    return max(truths + [doubtful(matches(quantity)) for quantity in doubted])


def _readings(statement: Statement) -> tuple[list[Quantity], list[Quantity]]:
    """What the formula may stand for, and what only a generous reader would let it."""
    question, estimator, label = statement.question, statement.estimator, statement.left.text

    def of_estimator(constant: Callable[[str, Point], mpf]) -> Quantity:
        return lambda at: constant(estimator, at)

    def at_either_scale(quantity: Quantity) -> list[Quantity]:
        return [quantity, lambda at: quantity(at) / at["k"]]

    if question == "expectation":
        return [lambda at: literature.expectation(str(statement.options["of"]), at)], []
    if question == "efficiency":
        return [of_estimator(literature.efficiency)], []
    if question == "covariance":
        return at_either_scale(of_estimator(literature.covariance_with_hill)), []
    if question == "amse":
        amse = of_estimator(literature.amse)
        return [amse], [lambda at: at["k"] * amse(at)]
    if question == "limit-bias":
        bias = of_estimator(literature.bias)
        scaled = [lambda at: bias(at) * at["lam"], lambda at: bias(at) * at["A"]]
        return [bias, *scaled], [lambda at: 0 * bias(at)]
    variances = at_either_scale(of_estimator(literature.variance))
    deviations = [lambda at, v=v: square_root(v(at)) for v in variances]
    return {"sd": deviations, "se": deviations[1:]}.get(label, variances), []


def judge_tail(statement: Statement, points: list[Point]) -> Truth:
    law = law_of(statement)
    asks_gamma = statement.question == "tail-gamma"

    def holds(point: Point) -> bool:
        signs_are_usual = all(
            point[name] < 0 if name == "rho" else point[name] > 0 for name in TAIL_BOUNDS[law]
        )
        if not signs_are_usual and not (law == "gev" and asks_gamma):
            raise UnknownError
        gamma, rho = literature.tail_indices(law, point)
        return equal(value(statement.right, point | {"gamma": gamma}), gamma if asks_gamma else rho)

    return everywhere(points, holds)


def judge_optimal_k(statement: Statement, points: list[Point]) -> Truth:
    has_constant = "c" in statement.right.symbols()
    up_to_a_factor = has_constant or statement.relation == "propto"

    def ratio(point: Point) -> mpf:
        return value(statement.right, point) / literature.optimal_k(statement.estimator, point)

    def holds(point: Point) -> bool:
        if not up_to_a_factor:
            return equal(ratio(point), mpf(1))
        factor = ratio(point)
        if factor == 0 or not equal(ratio(point | {"n": point["n"] * 10**6}), factor):
            return False
        if factor < 0 and not has_constant:
            raise UnknownError
        return True

    def constant_is_a_factor(point: Point) -> bool:
        def effect(n: mpf) -> mpf:
            at = point | {"n": n}
            return value(statement.right, at | {"c": 2 * at["c"]}) / value(statement.right, at)

        return equal(effect(point["n"]), effect(2 * point["n"]))

    truth = everywhere(points, holds)
    if truth == Truth.TRUE:
        return truth
    if has_constant and everywhere(points, constant_is_a_factor) == Truth.FALSE:
        return Truth.UNCLEAR
    if up_to_a_factor or statement.relation == "~":
        in_the_limit = everywhere([point | {"n": VAST_N} for point in points], holds)
        return max(truth, doubtful(in_the_limit))
    return truth
