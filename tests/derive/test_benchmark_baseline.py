import sympy

import derive
from benchmarks.derivation import by_ring_series, x


def test_the_baseline_derives_the_same_polynomials():
    assert by_ring_series(8) == [sympy.expand(derive.edgeworth(j, x)) for j in range(1, 9)]
