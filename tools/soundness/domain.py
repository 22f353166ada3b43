"""The points at which a statement is tried: both signs, many decades, and close to each bound."""

import operator
import random
from functools import lru_cache

from mpmath import mpf

from tools.soundness.arithmetic import power, square_root, value
from tools.soundness.literature import BURR_SURVIVAL, least_k
from tools.soundness.tree import Node, Statement, expression, subject
from tools.soundness.truth import Point

POINTS = 120
ORDINARY = (0.13, 0.29, 0.43, 0.61, 0.83, 0.97, 1.07, 1.37, 1.73, 2.3, 3.1, 4.7, 7.3, 13.1)
FAR = (1.3e-5, 2.3e-4, 3.7e-3, 0.023, 31.7, 173.3, 1931.7, 23117.3)
DISTANCES_FROM_A_BOUND = (-0.31, -0.013, -1.1e-4, 1.1e-4, 0.013, 0.31)
COMPARE = {"<": operator.lt, "<=": operator.lt, ">": operator.gt, ">=": operator.gt}

SERIES_QUESTIONS = ("cdf", "quantile", "edgeworth", "coverage")
TAIL_QUESTIONS = ("tail-gamma", "tail-rho")
OWN_BOUNDS = {"mean-of-order-p": {"p": "p < 1/(2*gamma)"}, "lehmer": {"a": "a > 1/2"}}
TAIL_BOUNDS = {
    "student-t": {"df": "df > 0"},
    "fisher-f": {"dfn": "dfn > 0", "dfd": "dfd > 0"},
    "burr": {"gamma": "gamma > 0", "rho": "rho < 0"},
    "frechet": {"gamma": "gamma > 0"},
    "gev": {"gamma": "gamma > 0"},
    BURR_SURVIVAL: {"a": "a > 0", "b": "b > 0"},
}


def law_of(statement: Statement) -> str:
    return str(statement.options.get("model") or statement.options["survival"])


def variable_of(statement: Statement) -> str:
    return "x" if statement.question in ("cdf", "edgeworth") else "z"


def default_bounds(statement: Statement) -> dict[str, Node]:
    """Each independent symbol with its bound. A bound speaks only of the symbols before it."""
    question = statement.question
    if question in TAIL_QUESTIONS:
        bounds = TAIL_BOUNDS[law_of(statement)]
    elif question in SERIES_QUESTIONS:
        free = (variable_of(statement), "k3", "k4", "k5", "k6")
        bounds = {name: f"real({name})" for name in free} | {"k": "k > 1"}
    elif question == "expectation":
        bounds = {"gamma": "gamma > 0", "k": f"k > {least_k(str(statement.options['of']))}"}
    else:
        bounds = {"gamma": "gamma > 0", "rho": "rho < 0"} | OWN_BOUNDS.get(statement.estimator, {})
        if question == "optimal-k":
            bounds |= {"beta": "real(beta)", "n": "n > 1", "c": "c > 0"}
        else:
            bounds |= {"lam": "real(lam)", "k": "k > 1", "n": "n > k"}
    return {name: expression(bound) for name, bound in bounds.items()}


def bounds_of(statement: Statement) -> tuple[Node, ...]:
    """Its conditions, and the default bounds that they do not replace."""
    defaults = default_bounds(statement)
    kept = [
        default
        for default in defaults.values()
        if not any(_replaces(condition, default, defaults) for condition in statement.conditions)
    ]
    return (*kept, *statement.conditions)


def points_of(statement: Statement) -> list[Point]:
    """No point lies on a bound, or is special in any other way, unless a condition pins it."""
    names = tuple(default_bounds(statement))
    points = _sample(names, bounds_of(statement))
    if "rho" not in names:
        return list(points)
    sign = -1 if picks_positive_rho(statement) else 1
    return [completed(point | {"our_rho": sign * point["rho"]}) for point in points]


def picks_positive_rho(statement: Statement) -> bool:
    defaults = default_bounds(statement)
    return any(
        subject(condition) == "rho"
        and _side(condition) == ">"
        and _replaces(condition, defaults["rho"], defaults)
        for condition in statement.conditions
    )


def completed(point: Point) -> Point:
    """With the symbols that follow from the others. On a right side the estimate is a plug-in."""
    if "lam" not in point:
        return point
    gamma, k = point["gamma"], point["k"]
    a = point["lam"] / square_root(k)
    beta = a / (gamma * power(point["n"] / k, point["our_rho"])) if gamma else a
    return point | {"A": a, "beta": beta, "estimate": gamma}


def _side(condition: Node) -> str:
    return condition.kind[0]


def _replaces(condition: Node, default: Node, defaults: dict[str, Node]) -> bool:
    if subject(condition) != subject(default):
        return False
    if condition.kind == "real" or _side(condition) == _side(default):
        return True
    return not _sample(tuple(defaults), (*defaults.values(), condition))


@lru_cache(maxsize=200)
def _sample(names: tuple[str, ...], bounds: tuple[Node, ...]) -> tuple[Point, ...]:
    """Each symbol runs through all its values, in an order of its own."""
    points: list[Point] = [{} for _ in range(POINTS)]
    for name in names:
        own = [bound for bound in bounds if subject(bound) == name and bound.kind != "real"]
        turns = random.Random(name).sample(range(len(points)), len(points))
        extended = []
        for point, turn in zip(points, turns, strict=True):
            edges = tuple((bound.kind, value(bound.args[1], point)) for bound in own)
            if values := _values(name, edges):
                extended.append(point | {name: values[turn % len(values)]})
        points = extended
    return tuple(points)


@lru_cache(maxsize=2000)
def _values(name: str, edges: tuple[tuple[str, mpf], ...]) -> list[mpf]:
    # The jitter keeps two symbols from being equal, or opposite.
    jitter = 1 + random.Random(name).random() / 100
    values = [mpf(sign * size * jitter) for size in ORDINARY + FAR for sign in (1, -1)]
    for _, edge in edges:
        values += [edge + (abs(edge) or 1) * step * jitter for step in DISTANCES_FROM_A_BOUND]
    values = [edge for kind, edge in edges if kind == "=="] or values
    inequalities = [(COMPARE[kind], edge) for kind, edge in edges if kind != "=="]
    return [x for x in values if all(compare(x, edge) for compare, edge in inequalities)]
