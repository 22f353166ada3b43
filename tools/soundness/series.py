"""The truth of a series in 1/sqrt(k), or of one of its terms."""

from math import factorial

from mpmath import mpf

from tools.soundness import literature
from tools.soundness.arithmetic import equal, normal_cdf, normal_density, square_root, value
from tools.soundness.domain import variable_of
from tools.soundness.tree import REMAINDERS, Node, Statement, expression
from tools.soundness.truth import Point, Truth, UnknownError, doubtful, everywhere, unanimous

# Further out, the normal density hides every term from the working precision.
GREATEST_VARIABLE = 14
LAST_ORDER = 6
VAST_SIZES = (mpf(10) ** 44, mpf(10) ** 50)
EXPONENTIAL_CUMULANTS = {f"k{j}": mpf(factorial(j - 1)) for j in range(3, 7)}


def has_general_cumulants(statement: Statement) -> bool:
    return "cumulants" in statement.options or bool(statement.symbols() & {"k3", "k4"})


def judge_series(statement: Statement, points: list[Point]) -> Truth:
    variable = variable_of(statement)
    points = [point for point in points if abs(point[variable]) < GREATEST_VARIABLE]
    if not has_general_cumulants(statement):
        points = [point | EXPONENTIAL_CUMULANTS for point in points]
    if statement.question == "coverage":
        points = [point | {"alpha": 2 * normal_cdf(-point["z"])} for point in points]
    judge = _judge_term if "order" in statement.options else _judge_sum
    positive = [point for point in points if point[variable] > 0]
    if statement.question == "coverage":
        return unanimous(judge(statement, positive), judge(statement, points))
    event = statement.left.find("P")
    is_two_sided = event is not None and event.args[0].args[0].kind == "abs"
    return judge(statement, positive if is_two_sided else points)


def _judge_term(statement: Statement, points: list[Point]) -> Truth:
    def holds(point: Point) -> bool:
        if statement.question == "coverage":
            terms = literature.coverage_terms(str(statement.options["method"]), point["z"])
        else:
            terms = literature.edgeworth_terms(point["x"], point)
        return equal(value(statement.right, point), terms[int(statement.options["order"]) - 1])

    return everywhere(points, holds)


def _judge_sum(statement: Statement, points: list[Point]) -> Truth:
    remainder = statement.right.find(*REMAINDERS)
    printed = statement.right.args[0] if remainder else statement.right
    if remainder:
        truth = _within(statement, remainder.kind, remainder.args[0], points)
    else:
        truth = _is_partial_sum(statement, points)
    if truth == Truth.TRUE:
        return Truth.UNCLEAR if not remainder and _has_zero_term(printed, points[0]) else truth
    if "k" not in printed.symbols():
        # Without a sample size, the cumulants are those of the statistic itself.
        sizeless = _is_partial_sum(statement, [point | {"k": mpf(1)} for point in points], first=1)
        is_usual = has_general_cumulants(statement) and not remainder
        return max(truth, sizeless if is_usual else doubtful(sizeless))
    if not remainder and not _is_sum_of_powers(printed):
        # It has no highest order, so a reader may stop at any.
        return doubtful(_within(statement, "o", expression("1/sqrt(k)"), points))
    return truth


def _is_partial_sum(statement: Statement, points: list[Point], first: int = 0) -> Truth:
    def matches(order: int, products: bool) -> Truth:
        def holds(point: Point) -> bool:
            error = value(statement.right, point) - _true_sum(statement, point, order, products)
            return abs(error) < mpf("1e-150")

        return everywhere(points, holds)

    forms = (True, False) if statement.question == "cdf" else (True,)
    return max(matches(order, products) for order in range(first, 5) for products in forms)


def _within(statement: Statement, kind: str, size: Node, points: list[Point]) -> Truth:
    """Whether the error, in units of the size, stays bounded (O) or vanishes (o)."""

    def relative_error(point: Point) -> mpf:
        try:
            unit = 1 / value(size, point)
        except ArithmeticError as meaningless:
            raise UnknownError from meaningless
        return abs(unit * (value(statement.right, point) - _true_sum(statement, point, LAST_ORDER)))

    def holds(point: Point) -> bool:
        earlier, later = (relative_error(point | {"k": k}) for k in VAST_SIZES)
        return later <= earlier * (1.01 if kind == "O" else 0.99)

    return everywhere(points, holds)


def _true_sum(statement: Statement, point: Point, order: int, products: bool = True) -> mpf:
    """The left side, through k^(-order/2)."""
    step = 1 / square_root(point["k"])

    def corrections(terms: list[mpf]) -> mpf:
        return sum(term * step**j for j, term in enumerate(terms[:order], start=1))

    def cdf(x: mpf) -> mpf:
        terms = literature.edgeworth_terms(x, point, products=products)
        return normal_cdf(x) + normal_density(x) * corrections(terms)

    if statement.question == "cdf":
        has_left_side = statement.left.find("P", "F")
        return value(statement.left, point, cdf) if has_left_side else cdf(point["x"])
    z = point["z"]
    if statement.question == "quantile":
        return z + corrections(literature.cornish_fisher_terms(z, point))
    even_terms = literature.coverage_terms(str(statement.options["method"]), z)
    terms = [term for even in even_terms for term in (mpf(0), even)]
    return 1 - point["alpha"] + z * normal_density(z) * corrections(terms)


def _has_zero_term(printed: Node, point: Point) -> bool:
    """Whether an order is printed with the coefficient zero, so that the highest is in doubt."""
    return any("k" in node.symbols() and value(node, point) == 0 for node in printed.walk())


def _is_sum_of_powers(node: Node) -> bool:
    if node.kind in ("+", "-", "*", "neg"):
        return all(_is_sum_of_powers(arg) for arg in node.args)
    if node.kind == "/":
        return _is_sum_of_powers(node.args[0]) and _is_power(node.args[1])
    return _is_power(node)


def _is_power(node: Node) -> bool:
    """Whether it is a constant times a power of k."""
    if node.kind == "symbol" or "k" not in node.symbols():
        return True
    if node.kind == "^":
        return _is_power(node.args[0]) and "k" not in node.args[1].symbols()
    return node.kind in ("*", "/", "neg", "sqrt", "abs") and all(map(_is_power, node.args))
