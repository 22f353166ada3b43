"""Whether a statement is true: its decimals, branches and conditions, and then its claim."""

from dataclasses import replace
from fractions import Fraction

import mpmath

from tools.soundness import domain, formulas, laws, series
from tools.soundness.arithmetic import DIGITS
from tools.soundness.tree import BRANCHES, Node, Statement, expression, number, subject
from tools.soundness.truth import Truth, doubtful, unanimous

NEGATIONS = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}
CLOSED = {"<": "<=", ">": ">="}
# That of 1/144, the least coefficient that is printed as a decimal.
GREATEST_DENOMINATOR = 144


def evaluate(statement: Statement) -> Truth:
    with mpmath.workdps(DIGITS):
        return max(_judge(exact) for exact in _unrounded(statement))


def _unrounded(statement: Statement) -> list[Statement]:
    """With each simple fraction that rounds to the decimal. No statement has two decimals."""
    decimal = next((node for node in statement.right.walk() if "." in node.text), None)
    if decimal is None:
        return [statement]
    printed, places = Fraction(decimal.text), len(decimal.text.partition(".")[2])
    nearest = {Fraction(round(printed * d), d) for d in range(1, GREATEST_DENOMINATOR + 1)}
    fractions = {printed} | {near for near in nearest if round(near, places) == printed}
    rights = [statement.right.replaced(decimal, number(str(exact))) for exact in sorted(fractions)]
    return [replace(statement, right=right) for right in rights]


def _judge(statement: Statement) -> Truth:
    try:
        if statement.right.kind in BRANCHES:
            return _judge_branches(statement)
        return _judge_claim(statement)
    except ZeroDivisionError:
        # The claims catch their own, so this one is in a bound.
        return Truth.UNCLEAR


def _judge_branches(statement: Statement) -> Truth:
    first, test, second, *second_test = statement.right.args
    negation = Node(NEGATIONS[test.kind], test.args)

    def branch(right: Node, *conditions: Node) -> Statement:
        return replace(statement, right=right, conditions=conditions)

    if any(domain.picks_positive_rho(branch(first, each)) for each in (test, *second_test)):
        return Truth.UNCLEAR
    first_truth = _judge_claim(branch(first, test))
    if second_test:
        # Where cases overlap, each may be a claim, or the first may take precedence.
        alone = branch(second, *second_test)
        rest = branch(second, *second_test, negation, *_bounds_kept(alone, negation))
        rest_truth = _judge_claim(rest) if domain.points_of(rest) else Truth.TRUE
        return min(first_truth, unanimous(_judge_claim(alone), rest_truth))
    rest = branch(second, negation, domain.default_bounds(statement)[subject(test)])
    if not domain.points_of(rest) and subject(test) == "gamma":
        rest = branch(second, negation, expression("gamma < 0"))
    return min(first_truth, _judge_claim(rest))


def _bounds_kept(statement: Statement, narrowing: Node) -> list[Node]:
    """The default bound that `narrowing` must not replace, if the statement keeps it."""
    name = subject(narrowing)
    default = domain.default_bounds(statement)[name]
    return [default] if default in domain.bounds_of(statement) else []


def _judge_claim(statement: Statement) -> Truth:
    points = domain.points_of(statement)
    if not points:
        return Truth.UNCLEAR
    if statement.question in domain.SERIES_QUESTIONS:
        truth = series.judge_series(statement, points)
    elif statement.question in domain.TAIL_QUESTIONS:
        truth = formulas.judge_tail(statement, points)
    elif statement.question == "optimal-k":
        truth = formulas.judge_optimal_k(statement, points)
    elif statement.left.kind in ("Var", "se"):
        truth = laws.judge_spread(statement, points)
    elif statement.right.kind == "N" or statement.left.kind not in ("label", "nothing"):
        truth = laws.judge_law(statement, points)
    else:
        truth = formulas.judge_formula(statement, points)
    return doubtful(truth) if _includes_own_bound(statement) else truth


def _includes_own_bound(statement: Statement) -> bool:
    """As "a >= 1/2" does, which fails at that one value only."""
    bounds = map(expression, domain.OWN_BOUNDS.get(statement.estimator, {}).values())
    return any(Node(CLOSED[bound.kind], bound.args) in statement.conditions for bound in bounds)
