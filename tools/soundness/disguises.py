"""Changes that keep a statement true: conditions, kinks, branches and the other sign of rho."""

from dataclasses import replace
from random import Random

from tools.soundness.domain import OWN_BOUNDS, SERIES_QUESTIONS, TAIL_QUESTIONS
from tools.soundness.tree import BRANCHES, Node, Statement, expression, symbol

# What to replace, by what, and the condition under which the two are equal.
KINKS = [
    ("gamma", "abs(gamma)", ""),
    ("gamma", "sqrt(gamma^2)", ""),
    ("gamma", "max(gamma, 0)", ""),
    ("gamma", "min(gamma, 50)", "gamma < 50"),
    ("gamma", "max(gamma, 1/20)", "gamma >= 1/20"),
    ("rho", "min(rho, 0)", ""),
    ("rho", "max(rho, -30)", "rho > -30"),
    ("1 - rho", "1 + abs(rho)", ""),
    ("1 - rho", "abs(rho - 1)", ""),
    ("1 - rho", "sqrt((1 - rho)^2)", ""),
    ("1 + rho", "abs(1 + rho)", "rho >= -1"),
    ("1 - p*gamma", "abs(1 - p*gamma)", ""),
    ("lam", "abs(lam)", "lam > 0"),
    ("lam", "sqrt(lam^2)", "lam >= 0"),
]
NARROWINGS = {
    "gamma": ["gamma > 0", "gamma > 0", "gamma >= 0", "gamma < 1", "gamma > 1/2"],
    "rho": ["rho < 0", "rho <= 0", "rho > -1"],
    "lam": ["real(lam)"],
    "p": ["p > 0", "p < 0", "p < 1/(4*gamma)"],
    "a": ["a >= 1"],
}


def disguised(statement: Statement, rng: Random) -> Statement:
    has_own_disguises = statement.question in SERIES_QUESTIONS + TAIL_QUESTIONS
    if has_own_disguises or statement.conditions or statement.right.kind in BRANCHES:
        return statement
    disguises = [_unchanged, _with_conditions, _with_kink, _with_positive_rho, _with_branches]
    (disguise,) = rng.choices(disguises, weights=[9, 5, 4, 1, 2])
    return disguise(statement, rng)


def _unchanged(statement: Statement, rng: Random) -> Statement:
    return statement


def _with_conditions(statement: Statement, rng: Random) -> Statement:
    own = OWN_BOUNDS.get(statement.estimator, {})
    names = sorted(statement.symbols() & NARROWINGS.keys())
    texts = [
        own[name] if name in own and rng.random() < 0.7 else rng.choice(NARROWINGS[name])
        for name in rng.sample(names, min(len(names), rng.choice([1, 1, 2])))
    ]
    return replace(statement, conditions=tuple(map(expression, texts)))


def _with_kink(statement: Statement, rng: Random) -> Statement:
    parts = list(statement.right.walk())
    fitting = [kink for kink in KINKS if expression(kink[0]) in parts]
    if not fitting:
        return statement
    old, new, condition = rng.choice(fitting)
    right = statement.right.replaced(expression(old), expression(new))
    return replace(statement, right=right, conditions=(expression(condition),) if condition else ())


def _with_positive_rho(statement: Statement, rng: Random) -> Statement:
    if "rho" not in statement.symbols():
        return statement
    left, right = _with_rho_negated(statement.left), _with_rho_negated(statement.right)
    return replace(statement, left=left, right=right, conditions=(expression("rho > 0"),))


def _with_rho_negated(node: Node) -> Node:
    rho = symbol("rho")
    if node == rho:
        return Node("neg", (rho,))
    if node == Node("neg", (rho,)):
        return rho
    if node.kind in ("+", "-") and node.args[1] in (rho, expression("2*rho")):
        opposite = "+" if node.kind == "-" else "-"
        return Node(opposite, (_with_rho_negated(node.args[0]), node.args[1]))
    return Node(node.kind, tuple(map(_with_rho_negated, node.args)), node.text)


def _with_branches(statement: Statement, rng: Random) -> Statement:
    """One branch is true only below the bound."""
    right = statement.right
    is_formula = statement.left.kind in ("label", "nothing") and statement.relation in ("", "=")
    if not is_formula or right.kind == "N" or "gamma" not in right.symbols():
        return statement
    bound = rng.choice(["1", "2", "1/2", "10"])
    below = right.replaced(symbol("gamma"), expression(f"min(gamma, {bound})"))
    is_below, is_above = expression(f"gamma < {bound}"), expression(f"gamma >= {bound}")
    forms = [
        Node("otherwise", (below, is_below, right)),
        Node("otherwise", (right, is_above, below)),
        Node("cases", (below, is_below, right, is_above)),
    ]
    return replace(statement, right=rng.choice(forms))
