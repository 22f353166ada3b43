"""The exact derivations, against SymPy's ring series and against SciPy's."""

import subprocess
import sys
from collections.abc import Callable
from functools import partial

import sympy
from scipy.special._precompute.gammainc_asy import compute_alpha
from sympy.core.cache import clear_cache
from sympy.polys.ring_series import rs_exp

import derive
from benchmarks.comparison import Comparison
from derive.expansions import bartlett, edgeworth_series, interval_series
from derive.series import gaussian
from numeric.methods.registry import CLASSICAL_METHODS

x = sympy.Symbol("x")
RINGS = "SymPy's rs_exp and Hermite's recurrence, in sparse rings"


def cold(work: Callable[[], object]) -> object:
    """Every run starts with nothing remembered."""
    caches = (
        edgeworth_series.exponential_sum,
        gaussian.hermite_polynomial,
        interval_series._of_statistic,
    )
    for cached in (*caches, interval_series._of_method, bartlett._mean_deviance):
        cached.cache_clear()
    clear_cache()
    return work()


def by_ring_series(order: int) -> list[sympy.Expr]:
    """P_1..P_order as a user who knows SymPy's sparse rings would derive them."""
    _, e, t = sympy.ring("e, t", sympy.QQ)
    series = rs_exp(sum(t ** (j + 2) * e**j / (j + 2) for j in range(1, order + 1)), e, order + 1)
    in_x, y = sympy.ring([x], sympy.QQ)
    hermite = [in_x.one, y]
    for n in range(1, 3 * order):
        hermite.append(y * hermite[n] - n * hermite[n - 1])
    terms = [in_x.zero] * (order + 1)
    for (j, m), coefficient in series.items():
        if j:
            terms[j] -= hermite[m - 1] * coefficient
    return [term.as_expr() for term in terms[1:]]


def ring_series(order: int, scale: int) -> Callable[[], object]:
    return partial(cold, partial(by_ring_series, order * scale))


def edgeworth_terms(order: int, scale: int) -> Callable[[], object]:
    return partial(cold, lambda: [derive.edgeworth(j, x) for j in range(1, order * scale + 1)])


def coverage_terms(_: int) -> Callable[[], object]:
    pairs = [(method, j) for method in CLASSICAL_METHODS for j in range(1, 11)]
    return partial(cold, lambda: [derive.coverage(method, j, x) for method, j in pairs])


def likelihood_ratio_terms(_: int) -> Callable[[], object]:
    return partial(cold, lambda: [derive.inversion("lr", j, x) for j in range(1, 19)])


def scipy_alpha(_: int) -> Callable[[], object]:
    return partial(cold, lambda: compute_alpha(20))


def start_up(code: str, _: int) -> Callable[[], object]:
    return lambda: subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)


# An order ten times as high is beyond the baselines, so these run at one size.
compare = partial(Comparison, scales=(1,), traced=False)
COMPARISONS = [
    *(
        compare(f"P_1..P_{n}", partial(edgeworth_terms, n), RINGS, partial(ring_series, n), None)
        for n in (10, 50, 100)
    ),
    compare(
        "Q_i1..Q_i10 of four methods",
        coverage_terms,
        f"{RINGS}, for P_1..P_20 alone",
        partial(ring_series, 20),
        None,
    ),
    compare(
        "LR's a_1..a_18", likelihood_ratio_terms, "SciPy's compute_alpha(20)", scipy_alpha, None
    ),
    compare(
        "hillworth --help",
        partial(start_up, "from hillworth.cli.app import run; run(['--help'])"),
        "importing SymPy",
        partial(start_up, "import sympy"),
        None,
    ),
]
