"""A model held as Chebyshev pieces, so that a slow, precise formula is evaluated only once."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.polynomial import chebyshev

from numeric.models.adapters import require_increasing
from numeric.models.base import Model
from numeric.models.tail import Tail
from numeric.support.arguments import Floats

# Pieces are in v = log(t - 1), which opens up both ends. Beyond them log L goes on linearly.
_EDGES = (-45.0, -24.0, -10.0, -4.0, 0.0, 4.0, 10.0, 24.0, 55.0, 110.0)
_DEGREE = 23
_MAX_PIECES = 200


@dataclass(frozen=True, eq=False)
class Tabulated(Model):
    is_costly = True
    formula: str
    gamma: float
    _tail: Tail = field(repr=False)
    _edges: Floats = field(repr=False)
    _coefficients: Floats = field(repr=False)
    # The log t from which V is positive, and from which the pieces count.
    _start: float = field(repr=False)

    @classmethod
    def fit(
        cls, formula: str, tail: Tail, log_slow: Callable[[float], float], positive_share: float
    ) -> "Tabulated":
        """Halve each piece until its last coefficients are rounding noise.

        `log_slow` is that of the law given a positive value, which has the `positive_share`.
        """
        nodes = chebyshev.chebpts1(_DEGREE + 1)
        basis = chebyshev.chebvander(nodes, _DEGREE)
        waiting = list(pairwise(_EDGES))
        pieces: dict[float, Floats] = {}
        while waiting:
            low, high = waiting.pop()
            log_t = np.logaddexp(0, (low + high) / 2 + (high - low) / 2 * nodes)
            values = np.array([log_slow(s) for s in log_t.tolist()])
            require_increasing(np.r_[-np.inf, tail.gamma * log_t + values], np.r_[0, log_t])
            series = np.linalg.solve(basis, values)
            if np.abs(series[-3:]).max() <= 2e-15 * max(np.abs(values).max(), tail.gamma):
                pieces[low] = series
            elif len(pieces) + len(waiting) < _MAX_PIECES and high - low > 1e-3:
                waiting += [(low, (low + high) / 2), ((low + high) / 2, high)]
            else:
                raise ValueError(
                    f"the quantile function is not smooth near t = {np.exp(log_t[0]):.6g}"
                )
        starts = sorted(pieces)
        edges, coefficients = np.array([*starts, _EDGES[-1]]), np.array([pieces[s] for s in starts])
        return cls(formula, tail.gamma, tail, edges, coefficients, -math.log(positive_share))

    @property
    def tail(self) -> Tail:
        return self._tail

    def log_slow(self, log_t: Floats) -> Floats:
        if not self._start:
            return self._pieces(log_t)
        given_positive = self._pieces(log_t - self._start)
        return np.where(log_t > self._start, given_positive - self.gamma * self._start, np.nan)

    def _pieces(self, log_t: Floats) -> Floats:
        s = np.clip(np.atleast_1d(log_t), 1e-300, 1e300)
        v = s + np.log(-np.expm1(-s))
        piece = np.searchsorted(self._edges[1:-1], v)
        result = np.empty(v.shape)
        for index in range(piece.min(initial=len(self._edges)), piece.max(initial=-1) + 1):
            here, series = piece == index, self._coefficients[index]
            low, high = self._edges[index : index + 2]
            u = (2 * v[here] - low - high) / (high - low)
            inside = np.clip(u, -1, 1)
            values = chebyshev.chebval(inside, series)
            if np.any(u != inside):
                values += (u - inside) * chebyshev.chebval(inside, chebyshev.chebder(series))
            result[here] = values
        return result.reshape(np.shape(log_t))
