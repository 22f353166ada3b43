"""Constants of tails, witnessed by evaluating the tail far out."""

from functools import partial
from types import SimpleNamespace
from typing import Any

import mpmath
import sympy

from derive.referee.quantities.laws import FAR_OUT, tail_constant
from derive.referee.subject import SUBJECTS, Request, Subject, subject
from derive.referee.witnesses.law_points import points_in_cases
from derive.referee.witnesses.laws import survival_coefficient
from derive.referee.witnesses.measures import Measured, limit
from derive.symbolic.symbols import GAMMA, RHO, A, T, Y
from derive.tails.constants import TailConstants, given_formula, tail_constants
from derive.tails.families import Family, named_law
from derive.tails.powers import Expander, plain_symbols

_x, _gamma, _A, _p, _q = sympy.symbols("x gamma A p q", positive=True)
_rho = sympy.Symbol("rho", negative=True)
_B, _C, _BETA, _c, _d = sympy.symbols("B C beta c d")
_POINT = {"gamma": 0.4, "rho": -0.75, "A": 1.5, "B": 0.3}


def _hall_class(rho: sympy.Expr, beta: sympy.Expr, third: sympy.Expr) -> TailConstants:
    """Of eq. (4.5); eq. (3.6) has no third term."""
    terms = 1 + _B * _x ** (rho / _gamma) + third * _x ** ((rho + beta) / _gamma)
    return tail_constants(survival=_A * _x ** (-1 / _gamma) * terms, terms=2)


def _second_order_term(p: SimpleNamespace, log_t: float) -> Any:
    """(log V(2t) - log V(t) - gamma log 2) / t^rho, by solving eq. (4.5) numerically."""
    gamma, rho, beta = (mpmath.mpf(v) for v in (p.gamma, p.rho, getattr(p, "beta", -1)))

    def log_v(s: Any) -> Any:
        def gap(y: Any) -> Any:
            third = getattr(p, "C", 0) * mpmath.exp((rho + beta) * y / gamma)
            return mpmath.log(p.A * (1 + p.B * mpmath.exp(rho * y / gamma) + third)) - y / gamma + s

        return mpmath.findroot(gap, gamma * s)

    rise = log_v(log_t + mpmath.ln2) - log_v(mpmath.mpf(log_t)) - gamma * mpmath.ln2
    return rise / mpmath.exp(rho * log_t)


def _h_at_two(rho: float) -> Any:
    return (mpmath.mpf(2) ** rho - 1) / rho


def _c_far_out(p: SimpleNamespace) -> Measured:
    with mpmath.workdps(100):
        return limit(lambda s: _second_order_term(p, s) / _h_at_two(p.rho), 20, 40)


@subject("hall-class-c")
def hall_class_c(_: Request) -> Subject:
    c = _hall_class(_rho, _rho, sympy.S.Zero).c
    return Subject(plain_symbols(c), FAR_OUT, _c_far_out, [_POINT]).within(A > 0)


def _hall_class_d(
    rho: sympy.Expr, beta: sympy.Expr, trial_beta: float | None, _: Request
) -> Subject:
    """d in B(y) = d h_(rho+tau)(y). Positive p and q fix the order of rho and beta."""

    def witness(p: SimpleNamespace) -> Measured:
        p.beta = getattr(p, "beta", p.rho)
        tau = max(p.rho, p.beta)
        with mpmath.workdps(300):
            first = _second_order_term(p, 300)
            scale = _h_at_two(p.rho + tau)
            return limit(
                lambda s: (_second_order_term(p, s) - first) / mpmath.exp(tau * s) / scale, 30, 60
            )

    d = _hall_class(rho, beta, _C).B.diff(Y).subs(Y, 1)
    [back] = sympy.solve(
        [rho - RHO, *([beta - _BETA] if trial_beta else [])],
        rho.free_symbols | beta.free_symbols,
        dict=True,
    )
    point = {**_POINT, "C": 0.7, **({"beta": trial_beta} if trial_beta else {})}
    found = Subject(sympy.factor(plain_symbols(d.xreplace(back))), FAR_OUT, witness, [point])
    return found.within(A > 0, *([_BETA < 0] if trial_beta else []))


SUBJECTS["hall-class-d-beta-below-rho"] = partial(_hall_class_d, -_p, -_p - _q, -1.25)
SUBJECTS["hall-class-d-beta-at-rho"] = partial(_hall_class_d, -_p, -_p, None)
SUBJECTS["hall-class-d-beta-above-rho"] = partial(_hall_class_d, -_p - _q, -_p, -0.25)


def two_power_constants() -> tuple[sympy.Expr, sympy.Expr]:
    """The constant of A(t) and rho, for Qi's survival function c x^(-1/gamma) + d x^(-beta)."""
    found = tail_constants(
        survival=_A * _x ** (-1 / _gamma) + _d * _x ** (-(1 + _p) / _gamma), terms=1
    )
    back = {_A: _c, _p: _BETA * GAMMA - 1}
    return plain_symbols(found.c.xreplace(back)), plain_symbols(found.rho.xreplace(back))


@subject("two-power-rate")
def two_power_rate(_: Request) -> Subject:
    """A(t), which fixes rho too."""

    def witness(p: SimpleNamespace) -> Measured:
        rho = 1 - p.beta * p.gamma
        value, uncertainty = _c_far_out(SimpleNamespace(gamma=p.gamma, rho=rho, A=p.c, B=p.d / p.c))
        return Measured(value * p.t**rho, uncertainty * p.t**rho)

    c, rho = two_power_constants()
    point = {"gamma": 0.5, "beta": 3.5, "c": 1.5, "d": 0.3, "t": 10}
    return Subject(c * T**rho, FAR_OUT, witness, [point]).within(_c > 0, _BETA * GAMMA > 1)


def _survival_series(law: Family) -> list[sympy.Expr]:
    """A, B and C of eq. (4.5), from V(t) = A^gamma t^gamma exp(d_1 t^rho + d_2 t^(2 rho) + ...).

    At x = V(t) the survival function is 1/t = A x^(-1/gamma) u, for a series u in
    w = x^(rho/gamma). Each step of the iteration for u settles one more of its terms.
    """
    found, (quantile, t) = law.constants, given_formula(law.quantile, None)
    large, w = sympy.Dummy(positive=True), sympy.Dummy()
    expander = Expander(large, law.parameters, depth=3)
    scale, _, _ = expander.split(expander.expand(quantile.xreplace({t: large})))
    first, u = sympy.powdenest(scale ** (1 / found.gamma)), sympy.S.One
    for _ in range(2):
        small = w * (first * u) ** -found.rho
        u = sympy.exp(sum(d * small**m for m, d in enumerate(found.d or (), 1)) / found.gamma)
    later = (u.diff(w, n).subs(w, 0) / sympy.factorial(n) for n in (1, 2))
    return [sympy.factor(sympy.powsimp(sympy.expand(part))) for part in (first, *later)]


def _survival_coefficient(model: str, index: int, _: Request) -> Subject:
    law = named_law(model)
    derived = plain_symbols(_survival_series(law)[index])
    return Subject(
        derived,
        FAR_OUT,
        lambda point: survival_coefficient(index, law, vars(point)),
        points_in_cases(law, derived),
    )


def _model_constant(model: str, name: str, request: Request) -> Subject:
    return tail_constant(name, request.having(model=model))


SUBJECTS.update(
    {
        "exponentiated-pareto-A": partial(_survival_coefficient, "exponentiated-pareto", 0),
        "exponentiated-pareto-B": partial(_survival_coefficient, "exponentiated-pareto", 1),
        "exponentiated-pareto-C": partial(_survival_coefficient, "exponentiated-pareto", 2),
        "exponentiated-pareto-c": partial(_model_constant, "exponentiated-pareto", "c"),
        "exponentiated-pareto-rho": partial(_model_constant, "exponentiated-pareto", "rho"),
        "exponentiated-pareto-tau": partial(_model_constant, "exponentiated-pareto", "tau"),
        "burr-A": partial(_survival_coefficient, "burr", 0),
        "burr-B": partial(_survival_coefficient, "burr", 1),
        "burr-C": partial(_survival_coefficient, "burr", 2),
        "burr-c": partial(_model_constant, "burr", "c"),
        "burr-rho": partial(_model_constant, "burr", "rho"),
        "burr-tau": partial(_model_constant, "burr", "tau"),
        "frechet-A": partial(_survival_coefficient, "frechet", 0),
        "frechet-B": partial(_survival_coefficient, "frechet", 1),
        "frechet-C": partial(_survival_coefficient, "frechet", 2),
        "frechet-c": partial(_model_constant, "frechet", "c"),
        "frechet-rho": partial(_model_constant, "frechet", "rho"),
        "frechet-tau": partial(_model_constant, "frechet", "tau"),
        "log-gamma-c": partial(_model_constant, "log-gamma", "c"),
        "log-gamma-rho": partial(_model_constant, "log-gamma", "rho"),
    }
)
