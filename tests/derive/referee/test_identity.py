"""Proofs of identities on a whole domain, and the points at which one is tested."""

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Abs, Max, Min, Rational, exp, gamma, log, sqrt

from derive.referee.proof import sampling
from derive.referee.proof.identity import is_zero
from derive.symbolic.normal import Phi, phi

g, r, x, p = sympy.symbols("gamma rho x p")
BOUNDS = [g > 0, r <= 0, p * g < Rational(1, 2)]


@pytest.mark.parametrize(
    "difference",
    [
        Abs(r - 1) - (1 - r),
        sqrt(g**2) - g,
        sqrt(x**2) - Abs(x),
        Min(g, x) + Max(g, x) - g - x,
        Min(g, 1) - (g + 1 - Abs(g - 1)) / 2,
        sqrt((1 - p * g) ** 2) - 1 + p * g,
        (g**2 * (1 - r) ** 2) ** (1 / (1 - 2 * r)) - (g * (1 - r)) ** (2 / (1 - 2 * r)),
        g ** (2 * r / (2 * r - 1)) - g * g ** (-1 / (1 - 2 * r)),
        6**r - 2**r * 3**r,
        log(g**2 * (1 - r)) - 2 * log(g) - log(1 - r),
        gamma(3 - r) - (2 - r) * (1 - r) * gamma(1 - r),
        Phi(x) + Phi(-x) - 1 + phi(x) - exp(-(x**2) / 2) / sqrt(2 * sympy.pi),
        sympy.Piecewise((g, g < 1), (1, True)) - Min(g, 1),
    ],
    ids=str,
)
def test_identities_are_proved(difference):
    assert is_zero(difference, BOUNDS)


@pytest.mark.parametrize(
    "difference",
    [
        Abs(1 + r) - (1 + r),
        sqrt(x**2) - x,
        Min(g, 10**30) - g,
        Max(g, Rational(1, 10**30)) - g,
        sqrt((1 - 3 * p * g) ** 2) - 1 + 3 * p * g,
        ((1 + r) ** 2) ** g - (1 + r) ** (2 * g),
        log(x**2) - 2 * log(x),
        g ** (r / (1 - r)) - g ** (r / (1 + r)),
        exp(-1000),
    ],
    ids=str,
)
def test_what_fails_anywhere_is_not_proved(difference):
    assert not is_zero(difference, BOUNDS)


def test_a_bound_settles_a_kink_and_an_empty_domain_proves_nothing():
    assert is_zero(Min(1, 2 / g) - 2 / g, [g > 0, g > 2])
    assert not is_zero(Min(1, 2 / g) - 2 / g, [g > 0, g > Rational(199, 100)])
    assert not is_zero(g, [g > 2, g < 1])


formulas = st.recursive(
    st.sampled_from([g, r, x, sympy.S.One, sympy.S(-2)]),
    lambda parts: st.one_of(
        *(st.builds(join, parts, parts) for join in (sympy.Add, sympy.Mul, Min, Max)),
        st.builds(Abs, parts),
        st.builds(lambda part: sqrt(part**2), parts),
    ),
    max_leaves=3,
)
sizes = st.fractions("1/50", 50).map(Rational)


@settings(max_examples=80)
@given(formulas, sizes, sizes, sizes, st.sampled_from([1, -1]), st.sampled_from([1, -1]))
def test_a_proof_that_a_formula_keeps_its_sign_is_never_wrong(formula, a, b, c, side, sign):
    if is_zero(Abs(formula, evaluate=False) - sign * formula, BOUNDS):
        assert sign * formula.subs({g: a, r: -b, x: side * c}) >= 0


def test_samples_cover_signs_decades_and_each_side_of_a_kink():
    start = {g: sympy.S.One, x: sympy.S.One}
    points = sampling.across([start], [g > 0], [Abs(g - 77) * x + sqrt(log(g) - 5)])
    gs, xs = ([float(point[symbol]) for point in points] for symbol in (g, x))
    assert 0 < min(gs) < 1e-8 < 1e8 < max(gs)
    assert min(xs) < -1e8 < 1e8 < max(xs)
    for kink in (77, 148.413159):
        assert any(kink * 0.9999 < value < kink * 0.999999 for value in gs)
        assert any(kink * 1.000001 < value < kink * 1.0001 for value in gs)


def test_a_narrow_domain_far_from_the_start_is_found():
    bounds = [g > 500, g < Rational(5001, 10), r > -3, r < Rational(-299, 100), p * g > 7]
    points = sampling.across([dict.fromkeys((g, r, p), sympy.S.One)], bounds, [])
    assert points
    assert all(bound.subs(point) for bound in bounds for point in points)
