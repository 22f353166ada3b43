"""Numbers that the sources simulated, for which no formula exists."""

import math
from collections.abc import Callable
from dataclasses import asdict
from functools import cache, partial
from types import SimpleNamespace
from typing import Any

import numpy as np
import scipy
import sympy

from derive.expansions.prepivot import prepivot_limit
from derive.referee.subject import EXACT, SIMULATION, SUBJECTS, Request, Subject, subject
from derive.referee.witnesses import convolution
from derive.referee.witnesses.exact import exact_law
from derive.referee.witnesses.likelihood_ratio import critical_value
from derive.referee.witnesses.measures import STANDARD_ERRORS, Measured, sample_mean
from derive.referee.witnesses.named_laws import in_scipy
from numeric.estimators import DPR, Blocks, Estimator, Hill
from numeric.estimators.design import Design
from numeric.estimators.offers import Offer
from numeric.methods.bootstrap import Resampling
from numeric.methods.calibration import calibrated_critical_value
from numeric.models import Burr, Frechet, Hall
from numeric.simulation.samples import Samples
from numeric.support.arguments import Floats, real_number, whole_number

QI_REPLICATIONS = 10_000


def _figure(exact: float, witness: Callable[[], Measured], deviation: float) -> Subject:
    """The source's own error is that of a mean of its draws, which have this `deviation`."""
    allowance = STANDARD_ERRORS * deviation / math.sqrt(QI_REPLICATIONS)
    how = "numerical convolution of SciPy's law"
    return Subject(
        sympy.Rational(exact), how, lambda _: witness(), [{}], computed=EXACT, allowance=allowance
    )


@cache
def _in_scipy(model: Burr | Frechet) -> Any:
    return in_scipy("burr" if isinstance(model, Burr) else "frechet", asdict(model))


def _frechet_error(estimator: Estimator, request: Request) -> Subject:
    """Of the Frechet law with gamma = 1, for the given n and k."""
    model = Frechet(1)
    n = whole_number("n", request.required("n"), 6, 10**6)
    k = whole_number("k", request.required("k"), 5, 500)
    design = estimator.design(n, k)
    if Offer.RECIPROCAL_MEAN in estimator.offers:
        witness = partial(convolution.dpr_mean_squared_error, _in_scipy(model), 1, design)
    else:
        witness = partial(convolution.moment, _in_scipy(model), 1, design, 2)
    samples = Samples.draw(model, design, 40_000, np.random.default_rng(2008), estimator)
    deviation = float(np.std((samples.estimate - 1) ** 2))
    return _figure(exact_law(model, n, k, estimator).mean_squared_error(), witness, deviation)


def _block_interval(is_burr: bool, length: bool, request: Request) -> Subject:
    """Qi's I_N(0.95) of his eq. (12), with r = 1."""
    gamma = float(request.required("gamma"))
    model = Burr(gamma, float(request.required("rho"))) if is_burr else Frechet(gamma)
    k = whole_number("k", request.required("k"), 4, 10_000)
    law = exact_law(model, whole_number("n", request.required("n"), 2), k, Blocks())
    setting, reach = (
        (_in_scipy(model), gamma, law.estimator.design(law.n, k)),
        scipy.special.ndtri(0.975) / math.sqrt(k),
    )
    if not length:
        covered = law.coverage("score")
        witness = partial(
            convolution.block_probability, *setting, gamma * (1 - reach), gamma * (1 + reach)
        )
        return _figure(covered, witness, math.sqrt(covered * (1 - covered)))
    per_unit = 1 / (1 - reach) - 1 / (1 + reach)

    def mean_length() -> Measured:
        return convolution.moment(*setting, 1).plus(Measured(gamma, 0)).times(per_unit)

    deviation = per_unit * gamma * math.sqrt(law.variance() / k)
    return _figure(law.expected_length("score"), mean_length, deviation)


SUBJECTS.update(
    {
        "frechet-hill-mean-squared-error": partial(_frechet_error, Hill()),
        "frechet-block-mean-squared-error": partial(_frechet_error, Blocks()),
        "frechet-dpr-mean-squared-error": partial(_frechet_error, DPR()),
        "frechet-block-coverage": partial(_block_interval, False, False),
        "frechet-block-length": partial(_block_interval, False, True),
        "burr-block-coverage": partial(_block_interval, True, False),
        "burr-block-length": partial(_block_interval, True, True),
    }
)


@subject("calibration")
def calibration(request: Request) -> Subject:
    """c(v, alpha). A fitted line is allowed the standard error of one simulated quantile."""
    size = whole_number("v", request.required("v"), 15, 1000)
    alpha = real_number("alpha", float(request.required("alpha")), above=0.004, below=0.5)
    value, nominal = calibrated_critical_value(size, 1 - alpha), scipy.special.chdtri(1, alpha)
    error_of_alpha = math.sqrt(alpha * (1 - alpha) / QI_REPLICATIONS)
    return Subject(
        sympy.Rational(value),
        "importance sampling",
        lambda _: critical_value(size, alpha),
        [{}],
        is_simulated=True,
        computed="a simulation with the mean integrated out",
        allowance=float(error_of_alpha / scipy.stats.chi2.pdf(nominal, 1) * value / nominal),
    )


_PREPIVOT_K, _RESAMPLES = 400, 500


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
