"""Conditions on the bias's rate A: its form, its limit, and the convention that they imply."""

import contextlib
import re
from collections.abc import Sequence
from dataclasses import replace

import sympy

from derive.formula.conditions import Condition, Equation, Limit
from derive.formula.names import Name, lone_name
from derive.referee.language import conventions
from derive.referee.language.conventions import Convention
from derive.referee.language.inequalities import truth_of
from derive.referee.language.lexicon import Lexicon
from derive.referee.proof.domain import Domain
from derive.referee.proof.identity import is_zero
from derive.symbolic.symbols import BETA, GAMMA, RHO, A, K, N, T, X

_NAMES = {symbol.name: symbol for symbol in (GAMMA, BETA, RHO, T, K, N, X, A)}
_TYPESETTING = re.compile(r"\\(?:left|right|[td]?frac)|_n|_\{n\}|[\s{}()/]")


def as_rate(name: Name) -> sympy.Expr | None:
    """In a condition, whatever function is taken at n/k is the rate; and k(n) is k."""
    if name.stem == "k" and name.arguments and name.has_plain_arguments:
        return K
    is_at_n_over_k = name.arguments and _TYPESETTING.sub("", name.written).endswith("nk")
    return A if is_at_n_over_k and name.stem not in ("k", "beta", "gamma") else None


def limit_of_bias(stated: Sequence[Condition]) -> Limit | None:
    """The condition on sqrt(k) A(n/k), if there is one."""
    for limit in (condition for condition in stated if isinstance(condition, Limit)):
        with contextlib.suppress(ValueError):
            quantity = Lexicon(_NAMES).phrase(limit.quantity, as_rate)
            if quantity.has(A, BETA) and quantity.has(K):
                return limit
    return None


def gives_rate(condition: Condition) -> bool:
    """Whether it is an equation for A(t)."""
    name = lone_name(condition.left) if isinstance(condition, Equation) else None
    return bool(name and name.stem == "A" and name.arguments)


def rate_of(equation: Equation, lexicon: Lexicon) -> sympy.Expr | None:
    """The power of t that an equation such as A(n/k) = gamma beta (n/k)^rho makes of A(t)."""
    name = lone_name(equation.left)
    argument = name.arguments.only_phrase if name and name.arguments else None
    if argument is None:
        return None
    constants = dict.fromkeys(("c", "C"), GAMMA * BETA)
    reader = replace(lexicon, names=_NAMES | constants, variable=None)
    at, rate = reader.expression(argument.text), reader.expression(equation.right.text)
    constant = rate.xreplace(dict.fromkeys(at.free_symbols, sympy.S.One))
    for power in (RHO, -RHO):
        if is_zero(rate - constant * at**power, [symbol > 0 for symbol in at.free_symbols]):
            return constant * T**power
    return None


def picked_conventions(stated: Sequence[Condition], lexicon: Lexicon) -> list[Convention]:
    """Those that the conditions select: rho > 0, or A(t) = beta t^rho."""
    rate, on_rho = sympy.S.Zero, sympy.true
    for condition in stated:
        with contextlib.suppress(ValueError):
            if isinstance(condition, Equation) and gives_rate(condition):
                rate = rate_of(condition, lexicon) or rate
            else:
                on_rho &= truth_of(condition, replace(lexicon, names={"rho": RHO}))

    def allows(bound: sympy.Basic) -> bool:
        return bool(Domain([{RHO: sympy.S.One}], [], on_rho & bound, {}).points)

    is_positive = on_rho.has(RHO) and allows(RHO > 0) and not allows(RHO < 0)
    picked = [conventions.POSITIVE_RHO] if is_positive or rate.has(T**-RHO) else []
    return [*picked, conventions.PLAIN_BETA] if rate.subs(T, 1) == BETA else picked
