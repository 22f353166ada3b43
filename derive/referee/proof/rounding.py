"""Whether printed decimals can be the rounded values of numbers that make a formula true."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import mpmath
import numpy as np
import scipy
import sympy

from derive.formula.reading import Reading
from derive.referee.proof.evaluation import DIGITS, Point, evaluate


class Requirement(NamedTuple):
    """That a formula has this value at this point."""

    formula: sympy.Expr
    point: Point
    value: Any
    tolerance: Any


def can_meet(reading: Reading, required: Sequence[Requirement]) -> bool:
    """Whether one choice of its decimals' errors meets every requirement.

    Each decimal has one value throughout, so it is forgiven its own rounding and no more.
    """
    errors = [e for e in reading.half_units if any(r.formula.has(e) for r in required)]

    def gaps(shares: Sequence[float]) -> list[mpmath.mpf]:
        chosen = {
            e: reading.half_units[e] * sympy.Rational(s)
            for e, s in zip(errors, shares, strict=True)
        }
        with mpmath.workdps(DIGITS):
            return [evaluate(formula, {**at, **chosen}) - to for formula, at, to, _ in required]

    def misses(shares: Sequence[float]) -> list[mpmath.mpf]:
        pairs = zip(gaps(shares), required, strict=True)
        return [mpmath.sign(gap) * max(abs(gap) - tolerance, 0) for gap, (*_, tolerance) in pairs]

    start = np.zeros(len(errors))
    if not any(missed := misses(start.tolist())):
        return True
    if not errors:
        return False
    # How far rounding can move each formula sets the scale of its miss.
    centre, reach = gaps(start.tolist()), [mpmath.mpf(0)] * len(required)
    for step in (*np.eye(len(errors)), *-np.eye(len(errors))):
        reach = [r + abs(g - c) for r, g, c in zip(reach, gaps(step.tolist()), centre, strict=True)]
    if any(abs(miss) > 2 * most for miss, most in zip(missed, reach, strict=True)):
        return False

    def scaled(shares: Any) -> list[float]:
        return [float(m / (r or 1)) for m, r in zip(misses(shares.tolist()), reach, strict=True)]

    best = scipy.optimize.least_squares(scaled, start, bounds=(-1, 1), method="dogbox", gtol=1e-14)
    return bool(np.abs(best.fun).max() < 1e-7)
