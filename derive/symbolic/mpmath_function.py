"""Derived expressions as functions of any precision."""

from collections.abc import Callable
from functools import partial
from typing import Any

import mpmath
import sympy
from sympy.utilities.lambdify import MPMATH_TRANSLATIONS

from derive.symbolic.arguments import expression
from derive.symbolic.normal import Phi, phi
from numeric.support.docstrings import documented


@documented
def mpmath_function(derived: sympy.Expr, *variables: sympy.Symbol) -> Callable[..., mpmath.mpf]:
    """Make a derived expression a function that works at mpmath's current precision.

    Parameters
    ----------
    derived : Expr
        The expression.
    *variables : Symbol
        The function's arguments, in order.

    Returns
    -------
    callable
        It returns an mpf, and can be pickled.

    Raises
    ------
    ValueError
        If the expression holds a symbol that is not among the variables.

    Examples
    --------
    $with_symbols
    >>> import mpmath
    >>> with mpmath.workdps(30):
    ...     print(derive.mpmath_function(derive.edgeworth(1, x), x)(0))
    0.333333333333333333333333333333
    """
    derived = expression("the expression", derived)
    if not all(isinstance(variable, sympy.Symbol) for variable in variables):
        raise TypeError("the variables must be SymPy symbols")
    if missing := derived.free_symbols - set(variables):
        raise ValueError(f"no variable given for {', '.join(sorted(map(str, missing)))}")
    return Compiled(derived, variables)


class Compiled:
    """A function at the precision of an mpmath context. It pickles as its expression."""

    def __init__(
        self, derived: sympy.Expr, variables: tuple[sympy.Symbol, ...], context: Any = mpmath.mp
    ) -> None:
        self._definition, self._context = (derived, variables), context
        # In the compiled source, a symbol called gamma would hide the gamma function.
        dummies = {variable: sympy.Dummy() for variable in variables}
        modules = [_functions(context), "mpmath"]
        self._compiled = sympy.lambdify(
            [dummies[variable] for variable in variables],
            _with_mpmath_names(derived).xreplace(dummies),
            modules,
            docstring_limit=0,
        )

    def __call__(self, *values: object) -> mpmath.mpf:
        return self._context.convert(self._compiled(*map(self._context.convert, values)))

    def __reduce__(self) -> tuple[object, ...]:
        return Compiled, self._definition


def _functions(context: Any) -> dict[str, Any]:
    """Under SymPy's names too, for which lambdify would fall back on the global precision."""
    own = {} if context is mpmath.mp else {name: getattr(context, name) for name in dir(context)}
    renamed = {name: getattr(context, theirs) for name, theirs in MPMATH_TRANSLATIONS.items()}
    # lambdify would take this for the function that is not regularized.
    regularized = {"betainc_regularized": partial(context.betainc, regularized=True)}
    return own | renamed | regularized


def _with_mpmath_names(derived: sympy.Expr) -> sympy.Expr:
    """To mpmath, phi is the golden ratio."""
    return derived.replace(phi, sympy.Function("npdf")).replace(Phi, sympy.Function("ncdf"))
