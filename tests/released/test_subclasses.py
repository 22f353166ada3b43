"""Users' own estimators and models, written as the manual of release 0.1.0 showed."""

import math
from dataclasses import dataclass

import numpy as np
import pytest

import numeric
from numeric.estimators import DPR, Estimator
from numeric.estimators.base import ExponentialEstimator, MeanOfTerms
from numeric.estimators.design import Design
from numeric.models import Model, Pareto

DATA = Pareto(0.5).sample(600, rng=1)
TOP = np.sort(DATA)[::-1]
LOGS = np.log(TOP[:50] / TOP[50])
Z = 1.959963984540054


@dataclass(frozen=True)
class RootMeanSquare(MeanOfTerms):
    name = "root-mean-square"

    def _term(self, log_excess, log_period, functions):
        return log_excess**2

    def _from_mean(self, mean):
        return (mean / 2) ** 0.5

    def _deviation(self, index):
        return index * 5**0.5 / 2

    def _bias(self, gamma, rho):
        return (2 - rho) / (2 * (1 - rho) ** 2)


@dataclass(frozen=True)
class Median(Estimator):
    name = "median"

    def _from_log_excesses(self, log_excesses, design):
        return np.median(log_excesses, axis=(1, 2)) / math.log(2)

    def _deviation(self, index):
        return index / math.log(2)


@dataclass(frozen=True)
class Pairs(ExponentialEstimator):
    name = "pairs"
    _in_blocks = True

    def _design(self, n, k):
        return Design.in_blocks(n, k, 1)

    def _term(self, log_excess, log_period, functions):
        return log_excess


class CautiousDPR(DPR):
    def _deviation(self, index):
        return 2 * super()._deviation(index)


@pytest.mark.parametrize(
    ("estimator", "estimate", "deviation"),
    [
        (RootMeanSquare(), np.mean(LOGS**2 / 2) ** 0.5, 5**0.5 / 2),
        (Median(), np.median(LOGS) / math.log(2), 1 / math.log(2)),
    ],
)
def test_an_estimator_has_its_fit_path_and_law(estimator, estimate, deviation):
    fit = numeric.estimate(DATA, 50, estimator=estimator)
    half = Z * deviation * estimate / math.sqrt(50)
    assert fit.confidence_interval(method="wald") == pytest.approx(
        (estimate - half, estimate + half)
    )
    assert numeric.estimate_path(DATA, estimator=estimator).gamma[49] == pytest.approx(estimate)
    law = numeric.SimulatedLaw(Pareto(2), 4000, 400, estimator=estimator, replications=4000, rng=1)
    assert law.variance() == pytest.approx(1, abs=4 * math.sqrt(2 / 4000))


def test_an_estimators_bias_is_used():
    burr = numeric.models.Burr(0.5, -1)
    curves = numeric.error_curves(burr, 1000, [100], [RootMeanSquare()], replications=0)
    assert curves.predicted["bias"].item() == pytest.approx(0.5 * 0.1 * 3 / 8)


def test_an_estimator_may_take_blocks():
    tops = np.sort(DATA.reshape(30, 20))
    fit = numeric.estimate(DATA, 30, estimator=Pairs())
    assert fit.gamma == pytest.approx(np.log(tops[:, -1] / tops[:, -2]).mean())
    assert fit.confidence_interval() == pytest.approx(
        numeric.block_estimate(DATA, 30).confidence_interval()
    )


def test_an_estimator_may_build_on_a_built_in_one():
    plain, cautious = (
        numeric.estimate(DATA, 30, estimator=estimator).confidence_interval(0.8, "wald")
        for estimator in (DPR(), CautiousDPR())
    )
    assert np.ptp(cautious) == pytest.approx(2 * np.ptp(plain))


def test_a_model_needs_only_gamma_and_log_slow():
    @dataclass(frozen=True)
    class Scaled(Model):
        scale: float
        gamma: float

        def log_slow(self, log_t):
            return np.full(np.shape(log_t), math.log(self.scale))

    model = Scaled(3, 0.5)
    assert model.sample(5, rng=1) == pytest.approx(3 * Pareto(0.5).sample(5, rng=1))
    assert numeric.ExactLaw(model, 500, 50).coverage("gamma") == pytest.approx(0.95, abs=1e-9)
    own, usual = (numeric.study(m, 90, 9, replications=9, rng=1).mean for m in (model, Pareto(0.5)))
    assert own == pytest.approx(usual)
    with pytest.raises(TypeError, match="log_slow"):
        type("Empty", (Model,), {"gamma": 1})().sample(1)
