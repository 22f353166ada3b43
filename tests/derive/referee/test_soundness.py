"""No false statement is confirmed and no true one refuted, by an evaluator that is tested here."""

import math
import subprocess
import sys
from pathlib import Path
from random import Random

import mpmath
import pytest

import tools.soundness
from tools.soundness.arithmetic import DIGITS, value
from tools.soundness.catalogue import MOMENT_VARIANCE_BELOW_ZERO
from tools.soundness.evaluator import evaluate
from tools.soundness.generator import generate
from tools.soundness.render import Writer
from tools.soundness.report import entry, share
from tools.soundness.spelling import PLAIN, Spelling
from tools.soundness.tree import expression, statement
from tools.soundness.trial import run_trial
from tools.soundness.truth import Truth

SEED = 1
COUNT = 240
TRUE, FALSE, UNCLEAR = Truth.TRUE, Truth.FALSE, Truth.UNCLEAR
ERROR = "sqrt(k)*(estimate - gamma)"
EXPANSION = "estimate =d gamma + gamma*Z/sqrt(k)"
POWER_MEAN_VARIANCE = "gamma^2*(1 - p*gamma)^2/(1 - 2*p*gamma)"
SKEWNESS_TERM = "phi(x)*k3*(x^2 - 1)/(6*sqrt(k))"


def test_the_referee_gives_no_wrong_verdict_and_decides_most_statements():
    trials = [run_trial(SEED, index) for index in range(COUNT)]
    wrong = [entry(trial) for trial in trials if trial.is_wrong]
    assert not wrong, "\n".join(wrong)
    assert share(trials, TRUE, "confirmed") > 0.85
    assert share(trials, FALSE, "refuted") > 0.8
    truths = [trial.truth for trial in trials]
    assert truths.count(FALSE) > COUNT / 2
    assert truths.count(UNCLEAR) < COUNT / 20


def test_generated_statements_evaluate_as_true():
    originals = [generate(Random(seed)) for seed in range(100)]
    assert [original for original in originals if evaluate(original) != TRUE] == []


@pytest.mark.parametrize(
    ("truth", "text"),
    [
        (TRUE, f"{ERROR} -> N(lam/(1 - rho), gamma^2)"),
        (TRUE, f"{ERROR} -> N(0, gamma^2)"),
        (TRUE, "sqrt(k)*(1/estimate - 1/gamma) -> N(0, 1/gamma^2)"),
        (TRUE, "estimate ~ N(gamma, gamma^2/k)"),
        (TRUE, "N(lam/(1 + rho), gamma^2); rho > 0"),
        (TRUE, "estimate =d gamma - gamma*Z/sqrt(k) + A/(1 - rho)*(1 + o_p(1))"),
        (FALSE, "N(lam/(1 - rho), 17)"),
        (FALSE, "N(lam/(1 - rho), gamma^2); rho > 0"),
        (FALSE, "N(sqrt(lam^2)/(1 - rho), gamma^2)"),
        (FALSE, f"{ERROR} -> N(0, gamma^2); lam > 0"),
        (FALSE, f"{ERROR} -> N(0, gamma^2/k)"),
        (FALSE, "k*(estimate - gamma) -> N(0, gamma^2)"),
        (FALSE, "sqrt(k)*(gamma - estimate) -> N(lam/(1 - rho), gamma^2)"),
        (FALSE, "sqrt(k)*abs(estimate - gamma) -> N(0, gamma^2)"),
        (FALSE, "estimate ~ N(gamma, gamma^2)"),
        (FALSE, f"{EXPANSION} + A/(1 + rho) + o_p(A)"),
        (UNCLEAR, "estimate ~ N(gamma, gamma^2/(k + 1))"),
        (UNCLEAR, f"{EXPANSION} + A/(1 - rho) + o_p(1/k)"),
    ],
)
def test_the_evaluator_on_laws(truth, text):
    assert evaluate(statement("limit-law", text)) == truth


@pytest.mark.parametrize(
    ("truth", "estimator", "text"),
    [
        (TRUE, "hill", "'se' = gamma/sqrt(k)"),
        (FALSE, "hill", "'sd' = gamma^2/k"),
        (FALSE, "hill", "Var(estimate) = gamma^2"),
        (FALSE, "hill", "min(gamma, 1000)^2"),
        (TRUE, "hill", "min(gamma, 50)^2; gamma < 50"),
        (FALSE, "hill", "min(gamma, 50)^2; gamma < 51"),
        (FALSE, "moment", "1 + gamma^2; real(gamma)"),
        (FALSE, "moment", "1 + gamma^2 if gamma > 0 else 2"),
        (TRUE, "moment", f"1 + gamma^2 if gamma > 0 else {MOMENT_VARIANCE_BELOW_ZERO}"),
        (TRUE, "mean-of-order-p", f"{POWER_MEAN_VARIANCE}; p > 0"),
        (FALSE, "mean-of-order-p", f"{POWER_MEAN_VARIANCE}; p < 1/gamma"),
        (TRUE, "lehmer", "sqrt(k)*log(estimate/gamma) -> N(0, Gamma(2*a - 1)/Gamma(a)^2)"),
    ],
)
def test_the_evaluator_on_variances(truth, estimator, text):
    assert evaluate(statement("limit-variance", text, estimator=estimator)) == truth


@pytest.mark.parametrize(
    ("truth", "question", "text", "options"),
    [
        (TRUE, "cdf", f"P(T <= x) = Phi(x) - {SKEWNESS_TERM} + O(1/k)", {}),
        (FALSE, "cdf", f"P(T <= x) = Phi(x) - {SKEWNESS_TERM} + o(1/k)", {}),
        (FALSE, "cdf", f"P(T <= -x) = Phi(x) - {SKEWNESS_TERM}", {}),
        (TRUE, "cdf", f"Phi(x) + {SKEWNESS_TERM} + O(k^(-1/2))", {}),
        (TRUE, "cdf", f"Phi(x) - {SKEWNESS_TERM} - phi(x)*k4*H3(x)/(24*k)", {}),
        (FALSE, "quantile", "z + k3*(z^2 - 1)/(6*sqrt(k)) + k4*(z^3 - 3*z)/(24*k)", {}),
        (TRUE, "coverage", "-0.167", {"method": "lr", "order": 1}),
        (FALSE, "coverage", "-0.166", {"method": "lr", "order": 1}),
        (TRUE, "optimal-k", "'k_opt' propto n^(-2*rho/(1 - 2*rho))", {}),
        (FALSE, "optimal-k", "'k_opt' = n^(-2*rho/(1 - 2*rho))", {}),
        (FALSE, "optimal-k", "'k_opt' ~ c*n^(-rho/(1 - 2*rho))", {}),
        (FALSE, "limit-bias", "abs(1 + rho)/(1 - rho)^2", {"estimator": "jackknife"}),
        (FALSE, "tail-rho", "-min(1, 2/df)", {"model": "student-t"}),
        (TRUE, "expectation", "k/((k - 1)*gamma)", {"of": "1/H"}),
        (UNCLEAR, "expectation", "k/((k - 1)*gamma); k < 1", {"of": "1/H"}),
    ],
)
def test_the_evaluator_on_other_questions(truth, question, text, options):
    assert evaluate(statement(question, text, **options)) == truth


@pytest.mark.parametrize(
    "text", ["a - (b - 1)", "a/(b*2)", "a/b*2", "(-a)^2", "-a^2", "(a^b)^2", "a^(b^2)", "-(a + b)"]
)
def test_a_spelling_keeps_the_value_of_its_tree(text):
    words = {name: word for name, word in PLAIN.items() if isinstance(word, str)}
    writer = Writer(Spelling("python", words | {"power": "**"}), Random(0))
    tree = expression(text)
    with mpmath.workdps(DIGITS):
        expected = value(tree, {"a": mpmath.mpf(3), "b": mpmath.mpf(5)})
    assert math.isclose(eval(writer.text(tree), {"a": 3, "b": 5}), expected)


def test_the_evaluator_needs_neither_sympy_nor_hillworth():
    script = "import sys, tools.soundness.evaluator; print(*sys.modules)"
    root = Path(tools.soundness.__file__).parents[2]
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=root, text=True).split()
    assert not {"sympy", "derive", "numeric", "hillworth"} & set(loaded)
