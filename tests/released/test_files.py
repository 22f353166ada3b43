"""Files that a release read or wrote, which every later release must read in the same way."""

import json
from pathlib import Path

import sympy

import derive

FOLDER = Path(__file__).parent / "8316d7d"


def test_a_claim_file_keeps_its_verdicts():
    verdicts = {f.claim.location: f.verdict for f in derive.verify(FOLDER / "claims.toml")}
    assert verdicts == json.loads((FOLDER / "verdicts.json").read_text(encoding="utf-8"))


def test_an_export_of_version_2_keeps_its_terms():
    """For gamma = 1 and p = -1 the estimate is 1/mean(U) - 1, for uniform values U."""
    assert json.loads((FOLDER / "terms.json").read_text(encoding="utf-8"))["version"] == 2
    terms = derive.load_terms(FOLDER / "terms.json")
    x, gamma, p = sympy.symbols("x gamma p")
    # H = S + S^2/sqrt(3 k) + ... for the standardized mean S of -U, which is symmetric.
    first = terms["edgeworth", None, 1].subs({gamma: 1, p: -1})
    assert sympy.simplify(first + x**2 / sympy.sqrt(3)) == 0
    point = {x: 2, gamma: sympy.Rational(1, 3), p: -2}
    today = derive.edgeworth(2, x, estimator="mean-of-order-p")
    assert sympy.simplify((terms["edgeworth", None, 2] - today).subs(point)) == 0
