import pickle

import mpmath
import numpy as np
import pytest
from scipy import special

from numeric import generated


@pytest.mark.parametrize("shape", [(), (0,), (3,), (2, 3)])
def test_constant_and_zero_terms_take_the_shape_of_x(shape):
    x = np.ones(shape)
    for found, value in ((generated.hermite(0, x), 1), (generated.inversion("score", 3, x), 0)):
        assert np.shape(found) == shape
        assert np.all(found == value)
    assert generated.edgeworth(2, x, [0, 0]).shape == shape


def test_integers_do_not_wrap_around():
    assert generated.inversion("wald", 12, np.array([200], np.uint8)) == pytest.approx([200.0**13])
    assert generated.hermite(6, 10_000) == pytest.approx(special.eval_hermitenorm(6, 1e4))
    assert generated.expanded_cdf(1, np.array([10_000])) == pytest.approx(
        special.gammainc(10_000, 10_100), abs=1e-14
    )


def test_long_fractions_give_float64():
    for found in (generated.edgeworth(12, [1, 2]), generated.critical_value("wald", 6, [1, 2])):
        assert found.dtype == np.float64


@pytest.mark.parametrize("function", [generated.edgeworth, generated.cornish_fisher])
def test_given_cumulants_reproduce_the_default_and_are_unchanged(function):
    cumulants, x = special.factorial(np.arange(2, 14), exact=True), np.linspace(-3, 3, 7)
    before = cumulants.copy()
    assert function(12, x, cumulants) == pytest.approx(function(12, x), rel=1e-11, abs=1e-18)
    assert np.array_equal(cumulants, before)


def test_cumulants_broadcast():
    found = generated.edgeworth(1, [[0], [2]], [np.array([1, 2, 3])])
    assert found == pytest.approx(np.array([[1], [-3]]) * [1, 2, 3] / 6)


def test_functions_pickle():
    for name in generated.__all__:
        assert pickle.loads(pickle.dumps(getattr(generated, name))) is getattr(generated, name)


def test_the_series_has_limits_far_out():
    x = [-np.inf, -1e200, 1e200, np.inf]
    assert generated.expanded_cdf(x, 5).tolist() == [0, 0, 1, 1]
    assert generated.expanded_pdf(x, 5, 2, [1, 5]).tolist() == [0, 0, 0, 0]


def test_the_density():
    with mpmath.workdps(30):
        exact = 20 * mpmath.mpf(410) ** 399 * mpmath.exp(-410) / mpmath.gamma(400)
    assert generated.expanded_pdf(0.5, 400) == pytest.approx(float(exact), abs=1e-14)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: generated.edgeworth(13, 0), "hillworth generate --order 13"),
        (lambda: generated.coverage("lr", 7, 0), "hillworth generate --order 14"),
        (lambda: generated.edgeworth(13, 0, [1] * 13), "--cumulants"),
        (lambda: generated.edgeworth(0, 0), "at least 1"),
        (lambda: generated.edgeworth(1.5, 0), "integer"),
        (lambda: generated.edgeworth(1, "2"), "real numbers"),
        (lambda: generated.edgeworth(3, 0, [1, 2]), "needs 3 cumulants"),
        (lambda: generated.inversion("exact", 1, 0), "choose from wald"),
        (lambda: generated.expanded_cdf(0, 5, -1), "at least 1"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        call()
