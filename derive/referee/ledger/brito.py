"""The special quantities of Brito, Freitas and Freitas: the prepivoted root and the growth of k."""

from functools import cache
from types import SimpleNamespace

import numpy as np
import sympy

from derive.expansions.prepivot import prepivot_limit
from derive.referee.ledger.qi import growth_exponent, two_power_constants
from derive.referee.subject import (
    EXACT,
    SIMULATION,
    Request,
    Subject,
    subject,
)
from derive.referee.witnesses.best_k import growth
from derive.referee.witnesses.measures import (
    Measured,
    sample_mean,
)
from derive.symbolic.symbols import GAMMA
from numeric.estimators.design import Design
from numeric.methods.bootstrap import Resampling
from numeric.models import Hall
from numeric.simulation.samples import Samples
from numeric.support.arguments import Floats, real_number

_BETA, _c = sympy.symbols("beta c")
_PREPIVOT_K, _RESAMPLES = 400, 500


@subject("hall-growth")
def hall_growth(_: Request) -> Subject:
    """The same for the survival function D x^(-c) (1 + O(x^(-beta)))."""
    rho = two_power_constants()[1].subs({GAMMA: 1 / _c, _BETA: _BETA + _c}, simultaneous=True)
    derived = growth_exponent(sympy.factor(rho))
    return Subject(derived, EXACT, lambda p: growth(-p.beta / p.c), [{"beta": 1.5, "c": 2}]).within(
        _BETA > 0, _c > 0
    )


@cache
def _prepivoted_roots() -> Floats:
    """A row of resampled prepivoted roots for each of several samples."""
    rng = np.random.default_rng(2016)
    tops = Samples.draw(Hall(1), Design.top(10**6, _PREPIVOT_K), 40, rng).log_top
    drawn = (Resampling.of(top[:-1] - top[-1], _RESAMPLES, rng, prepivot=True) for top in tops)
    return np.array([one.ranks[0] / _RESAMPLES for one in drawn])


@subject("prepivot-limit")
def prepivoted_root_limit(_: Request) -> Subject:
    """The limit of the prepivoted root's bootstrap cdf."""

    def witness(p: SimpleNamespace) -> Measured:
        real_number("x", p.x, above=0, below=1)
        return sample_mean(np.mean(_prepivoted_roots() <= p.x, axis=1), beside=1 / _RESAMPLES)

    points = [{"x": x} for x in (0.1, 0.5, 0.95)]
    return Subject(prepivot_limit(), SIMULATION, witness, points, is_simulated=True, variable="x")
