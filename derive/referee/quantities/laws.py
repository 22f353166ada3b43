"""Questions about any law's tail, witnessed by evaluating its formula far out."""

import re
from functools import partial
from types import SimpleNamespace

import sympy

from derive.formula.arguments import _TAIL_FUNCTIONS
from derive.referee.subject import SUBJECTS, Request, Subject
from derive.referee.witnesses import laws
from derive.referee.witnesses.law_points import Point, is_exactly_pareto, points_in_cases
from derive.referee.witnesses.measures import Measured
from derive.symbolic.symbols import T
from derive.tails.families import Family, chosen_law
from derive.tails.powers import plain_symbols

FAR_OUT = "the tail, evaluated far out,"
_BOUND = re.compile(r"(?P<sign>[<>≤≥]|\\[lg]eq?)=?\s*(?P<number>[0-9.]+(?:/[0-9]+)?)")
_MEANINGS = {
    "gamma": "Here gamma is the extreme value index, and 1/gamma the tail exponent.",
    "rho": "Here rho <= 0 is the second-order index of log V, so that A(t) is like t^rho.",
    "beta": "Here A(t) = gamma beta t^rho.",
}


def tail_constant(name: str, request: Request) -> Subject:
    """gamma, rho, beta, c or tau."""
    law = chosen_law(*map(request.optional, ("model", "quantile", "survival")))
    found = law.constants
    gamma, rho, c = (plain_symbols(part) for part in (found.gamma, found.rho, found.c))
    if c == 0 and name != "gamma":
        raise ValueError(f"this tail is exactly Pareto, so it has no {name}")
    if name == "beta" and found.a.has(sympy.log(T)):
        raise ValueError("A(t) of this tail holds a logarithm, so it has no beta")
    derived = (
        sympy.piecewise_fold(c / gamma) if name == "beta" else plain_symbols(getattr(found, name))
    )
    points = points_in_cases(law, derived)
    if name != "gamma":
        points = [point for point in points if not is_exactly_pareto(law, point)]
    points = _admitted(points, derived, request.statement.condition)
    if derived.is_Piecewise and len({_case(derived, point) for point in points}) == 1:
        derived = _case(derived, points[0])
    shorthands = {"gamma": gamma, "alpha": 1 / gamma, "rho": rho}
    # A formula may not answer with the very thing that is asked.
    unasked = {n: m for n, m in shorthands.items() if name != "gamma" and n != name}
    rivals = {
        "gamma": {"the tail exponent 1/gamma": lambda: 1 / gamma},
        "rho": {
            "its reciprocal": lambda: 1 / rho,
            "the index of the survival function, rho/gamma": lambda: rho / gamma,
        },
        "beta": {"c = gamma beta": lambda: c},
    }.get(name, {})
    for value, case in derived.args[:-1] if derived.is_Piecewise else ():
        rivals[f"right only where {case}; say so after a comma"] = partial(sympy.sympify, value)
    return Subject(
        derived,
        FAR_OUT,
        partial(_witness, name, law, points),
        points,
        shorthands=unasked,
        functions=_TAIL_FUNCTIONS,
        conventions=[_MEANINGS[name]] if name in _MEANINGS else [],
        rivals=rivals,
    )


def _case(cases: sympy.Expr, point: dict[str, sympy.Expr]) -> sympy.Expr:
    values = {sympy.Symbol(name): value for name, value in point.items()}
    return next(value for value, case in cases.args if case.xreplace(values))


def _admitted(points: list[Point], derived: sympy.Expr, condition: str) -> list[Point]:
    """Those that meet the printed condition, if the cases go by one parameter."""
    cases = [case for _, case in derived.args] if derived.is_Piecewise else []
    names = {symbol.name for case in cases for symbol in case.free_symbols}
    if len(names) != 1:
        return points
    [name] = names
    for bound in _BOUND.finditer(condition):
        side = -1 if bound["sign"] in ("<", "≤", r"\le", r"\leq") else 1
        points = [p for p in points if side * (p[name] - sympy.Rational(bound["number"])) > 0]
    if not points:
        raise ValueError("no value of the parameter meets the formula's condition")
    return points


def _witness(name: str, law: Family, points: list[Point], rounded: SimpleNamespace) -> Measured:
    """A point arrives in doubles, which would move it off a boundary between cases."""
    exact = {float(value): value for point in points for value in point.values()}
    return laws.constant(name, law, {n: exact.get(v, v) for n, v in vars(rounded).items()})


SUBJECTS.update({f"tail-{name}": partial(tail_constant, name) for name in ("gamma", "rho", "beta")})
