"""Formulas that keep gamma or an estimator's parameters as arguments of the generated code."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import sympy
from sympy.core.alphabets import greeks

from derive.catalogue import weissman
from derive.emit import accuracy, source
from derive.emit.tables import Selection, Table
from derive.estimators.base import Estimator
from derive.estimators.moments import FunctionOfMoments
from derive.symbolic.symbols import EXTRAPOLATION, GAMMA, RHO
from derive.symbolic.trial_points import Point, trial_points

# A constant is measured against its own size, which has less room than a polynomial's peak.
_CONSTANT_TARGET = 1e-13
# Beyond this, C and R take a whole number for another type.
_LARGEST_INTEGER = 2**31 - 1


@dataclass(frozen=True)
class Constant:
    """A function for generated code, which gives NaN unless all it `needs` holds."""

    name: str
    summary: str
    arguments: tuple[sympy.Symbol, ...]
    expression: sympy.Expr
    needs: tuple[sympy.Expr, ...]


def constants(selection: Selection) -> list[Constant]:
    """The first-order results of a selection, tested against their exact values."""
    found = _of_weissman() if selection.has_weissman else _of_estimator(selection.smooth)
    for constant in found:
        function = source.lambdified(list(constant.arguments), constant.expression)
        for point in trial_points(constant.arguments, constant.needs):
            exact = [constant.expression.xreplace(point)]
            value = function(*map(float, point.values()))
            accuracy.require_close(f"the {constant.name}", value, exact, _CONSTANT_TARGET)
    return found


def _of_weissman() -> list[Constant]:
    summary = "The mean of log(estimate/x_p) over A(n/k), where D = log(k/(np))."
    return [Constant("weissman_bias", summary, (EXTRAPOLATION, RHO), weissman.bias(), (RHO < 0,))]


def _of_estimator(estimator: Estimator | None) -> list[Constant]:
    if estimator is None or isinstance(estimator, FunctionOfMoments):
        return []
    index, own = (
        (GAMMA,) if estimator._index == GAMMA else (),
        require_plain_names(estimator.parameters),
    )
    needs = with_positive_gamma(index, estimator.conditions)
    return [
        Constant(
            "bias",
            "The limit of the bias over A(n/k).",
            (*index, RHO, *(p for p in own if p != RHO)),
            estimator.bias,
            (*needs, RHO <= 0),
        ),
        Constant(
            "variance",
            "The limit of k times the variance.",
            (*index, *own),
            estimator.variance,
            needs,
        ),
    ]


def require_plain_names(parameters: tuple[sympy.Symbol, ...]) -> tuple[sympy.Symbol, ...]:
    """Any other word might mean something in one of the languages."""
    for parameter in parameters:
        stem = re.sub(r"_?[0-9]+$", "", parameter.name)
        if not (re.fullmatch("[A-Za-ik-z]", stem) or stem in greeks):
            raise ValueError(
                f"generated code cannot call a parameter {parameter.name}: name it by one letter "
                "other than j, or give it a number"
            )
    return parameters


def with_positive_gamma(
    arguments: Sequence[sympy.Symbol], needs: Sequence[sympy.Expr]
) -> tuple[sympy.Expr, ...]:
    return (GAMMA > 0, *needs) if GAMMA in arguments else tuple(needs)


def table_points(table: Table, needs: Sequence[sympy.Expr]) -> list[Point]:
    if domain := table.quantity.domain:
        return [dict(zip(domain.parameters, values, strict=True)) for values in domain.trials]
    return trial_points(table.parameters, needs)


def in_doubles(expression: sympy.Expr) -> sympy.Expr:
    """With every fraction that is too long for an integer as a float."""
    long = (r for r in expression.atoms(sympy.Rational) if max(abs(r.p), r.q) > _LARGEST_INTEGER)
    return expression.xreplace({r: sympy.Float(r, 17) for r in long})
