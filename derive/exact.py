"""Callers' numbers and expressions as exact SymPy objects. Text is refused, never evaluated."""

import numbers

import sympy

from derive.symbols import RHO


def expression(name: str, value: object) -> sympy.Expr:
    """`value` as a SymPy expression."""
    if isinstance(value, sympy.Expr):
        return value
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number or a SymPy expression, not {value!r}")
    if isinstance(value, numbers.Rational):
        return sympy.Rational(int(value.numerator), int(value.denominator))
    return sympy.Float(float(value))


def exact(name: str, value: object) -> sympy.Expr:
    """`value` with each float replaced by the shortest decimal that rounds to it."""
    given = expression(name, value)
    if given.has(sympy.nan, sympy.oo, -sympy.oo, sympy.zoo):
        raise ValueError(f"{name} must be finite, not {value}")
    return given.xreplace({f: sympy.Rational(repr(float(f))) for f in given.atoms(sympy.Float)})


def has_rho(formula: sympy.Expr) -> bool:
    """By name, since a model declares its rho negative."""
    return any(symbol.name == RHO.name for symbol in formula.free_symbols)


def upright(product: sympy.Expr) -> sympy.Expr:
    """Turn each factor such as rho - 1 into 1 - rho, as the sources write it."""
    factors = []
    for factor in sympy.Mul.make_args(product):
        base, power = factor.as_base_exp()
        is_turned = base.is_Add and has_rho(base) and base.as_coeff_Add()[0].is_negative
        if is_turned and power.is_Integer:
            factors += [(-base) ** power, sympy.S.NegativeOne**power]
        else:
            factors.append(upright(base) ** power if base.is_Mul else factor)
    return sympy.Mul(*factors)


def readable(formula: sympy.Expr) -> sympy.Expr:
    """The same formula with every product upright."""
    return formula.replace(lambda part: part.is_Mul, upright)
