"""One change to a statement: a token replaced, or deleted or inserted with what it joins."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random

from tools.soundness import domain
from tools.soundness.series import has_general_cumulants
from tools.soundness.tree import (
    BRANCHES,
    INEQUALITIES,
    REMAINDERS,
    Node,
    Statement,
    expression,
    number,
    subject,
    symbol,
)

Path = tuple[int, ...]

BINARY = ("+", "-", "*", "/", "^")
CONDITIONS = (*INEQUALITIES, "==", "real")
# What gives a statement its form. Arithmetic is not put around these.
FORMS = ("N", "Var", "se", "P", "F", "statistic", "label", *CONDITIONS, *REMAINDERS, *BRANCHES)
INTERCHANGEABLE = [
    ("+", "-"),
    ("*", "/"),
    ("min", "max"),
    ("sqrt", "abs", "log", "exp"),
    ("Gamma", "digamma", "exp"),
    ("Phi", "phi"),
    ("H1", "H2", "H3", "H4", "H5", "H6"),
    ("O", "o"),
    ("O_p", "o_p"),
    ("Var", "se"),
    INEQUALITIES,
]
SPREAD_LABELS = ("Var", "sigma2", "sd", "se")
LAW_RELATIONS = ("->", "~", "~=")
OPTIMAL_K_RELATIONS = ("=", "~", "propto")
# The evaluator tries each of these over many decades, whatever the other symbols are.
FAR_SYMBOLS = {"gamma", "rho", "lam", "k", "n", "a", "b", "df", "dfd", "k3", "k4", "estimate", "Z"}
CONDITIONED_SYMBOLS = {"gamma", "rho", "lam", "p", "a", "b", "df", "dfn", "dfd"}


def mutate(statement: Statement, rng: Random) -> Statement:
    while True:
        (change,) = rng.choices(
            [_change_left, _change_relation, _change_right, _change_condition], weights=[4, 1, 8, 6]
        )
        mutant = change(statement, rng)
        if mutant != statement:
            return mutant


def _change_left(statement: Statement, rng: Random) -> Statement:
    if statement.left.kind == "nothing":
        return statement
    symbols = _symbols(statement)
    if "estimate" in statement.left.symbols():
        symbols.append("estimate")
    return replace(statement, left=_changed(statement.left, symbols, statement, rng))


def _change_relation(statement: Statement, rng: Random) -> Statement:
    if statement.relation and statement.right.kind == "N":
        return replace(statement, relation=rng.choice(LAW_RELATIONS))
    if statement.relation and statement.question == "optimal-k":
        return replace(statement, relation=rng.choice(OPTIMAL_K_RELATIONS))
    return statement


def _change_right(statement: Statement, rng: Random) -> Statement:
    return replace(statement, right=_changed(statement.right, _symbols(statement), statement, rng))


def _change_condition(statement: Statement, rng: Random) -> Statement:
    conditions = list(statement.conditions)
    if not conditions:
        return statement
    index = rng.randrange(len(conditions))
    if rng.random() < 0.1:
        del conditions[index]
    else:
        conditions[index] = _changed(conditions[index], [], statement, rng)
    return replace(statement, conditions=tuple(conditions))


def _symbols(statement: Statement) -> list[str]:
    """Those that have a meaning in its question."""
    question = statement.question
    names = set(domain.default_bounds(statement)) - {"c", "k5", "k6"}
    if question in domain.SERIES_QUESTIONS:
        if not has_general_cumulants(statement):
            names -= {"k3", "k4"}
        if "order" in statement.options:
            names -= {"k"}
    elif question == "efficiency":
        names -= {"lam", "k", "n"}
    elif "lam" in names:
        names |= statement.symbols() & {"A", "beta"}
    return sorted(names)


def _changed(root: Node, symbols: list[str], statement: Statement, rng: Random) -> Node:
    path = rng.choice(list(_paths(root)))
    *ancestors, node = _lineage(root, path)
    parent = ancestors[-1].kind if ancestors else ""
    if node.kind == "statistic" or node.args == (Node("statistic"),):
        candidates = [Node("statistic"), expression("abs(T)")] if parent != "abs" else []
    elif node.kind == "label":
        labels = SPREAD_LABELS if node.text in SPREAD_LABELS else ()
        candidates = [Node("label", text=label) for label in labels]
    elif node.kind in CONDITIONS:
        candidates = _other_conditions(node, statement, is_event=parent == "P", nested=bool(parent))
    elif node.find(*FORMS):
        candidates = _other_kinds(node) + _form_changes(node)
    elif _is_in_condition(ancestors):
        is_subject = parent in CONDITIONS and path[-1] == 0
        candidates = [] if is_subject else _bound_changes(node, rng)
    else:
        in_remainder = any(ancestor.kind in REMAINDERS for ancestor in ancestors)
        candidates = _arithmetic_changes(node, ["k"] if in_remainder else symbols, rng)
    return _grafted(root, path, rng.choice(candidates)) if candidates else root


def _is_in_condition(ancestors: list[Node]) -> bool:
    kinds = {ancestor.kind for ancestor in ancestors}
    return "P" not in kinds and not kinds.isdisjoint(CONDITIONS)


def _other_conditions(
    node: Node, statement: Statement, *, is_event: bool, nested: bool
) -> list[Node]:
    if node.kind == "real":
        return [Node(kind, (*node.args, number(0))) for kind in INEQUALITIES]
    candidates = [Node(kind, node.args) for kind in INEQUALITIES]
    if is_event:
        return candidates
    if not nested:
        candidates.append(Node("real", node.args[:1]))
    bound = node.args[1]
    names = CONDITIONED_SYMBOLS & set(_symbols(statement)) - bound.symbols() - {subject(node)}
    return candidates + [Node(node.kind, (symbol(name), bound)) for name in sorted(names)]


def _form_changes(node: Node) -> list[Node]:
    """A remainder is dropped, or "1 -" comes or goes before a probability."""
    if node.kind in ("P", "F"):
        return [Node("-", (number(1), node))]
    if node.kind not in ("+", "-"):
        return []
    first, second = node.args
    return [second] if second.kind in ("P", "F") else [first]


def _bound_changes(node: Node, rng: Random) -> list[Node]:
    if node == number(0):
        return [number(1), expression("-1"), expression("1/2"), expression("-1/100")]
    return _replacements(node, [], rng) + _deletions(node) + [_negated(node)]


def _arithmetic_changes(node: Node, symbols: list[str], rng: Random) -> list[Node]:
    families = [
        _replacements(node, symbols, rng),
        _deletions(node),
        _insertions(node, symbols, rng),
        _far_changes(node, rng),
    ]
    return rng.choices(families, weights=[6, 3, 2, 1])[0]


def _replacements(node: Node, symbols: list[str], rng: Random) -> list[Node]:
    if node.kind == "number":
        digits = [number(_with_other_digit(node.text, rng)) for _ in range(3)]
        return digits + [symbol(name) for name in rng.sample(symbols, min(1, len(symbols)))]
    if node.kind == "symbol":
        return [*map(symbol, symbols), number(rng.choice([1, 2]))]
    return _other_kinds(node)


def _with_other_digit(text: str, rng: Random) -> str:
    place = rng.choice([index for index, character in enumerate(text) if character != "."])
    digit = int(text[place])
    neighbours = [other for other in (digit - 1, digit + 1, rng.randrange(10)) if 0 <= other <= 9]
    changed = text[:place] + str(rng.choice(neighbours)) + text[place + 1 :]
    return changed if "." in changed else str(int(changed))


def _other_kinds(node: Node) -> list[Node]:
    group = next((kinds for kinds in INTERCHANGEABLE if node.kind in kinds), ())
    return [Node(kind, node.args) for kind in group if kind != node.kind]


def _deletions(node: Node) -> list[Node]:
    if node.kind in BINARY:
        first, second = node.args
        return [first] if first.args else [first, second]
    return list(node.args)


def _insertions(node: Node, symbols: list[str], rng: Random) -> list[Node]:
    operand = rng.choice([number(1), number(2), symbol(rng.choice(symbols))])
    wrapped = [Node(kind, (node,)) for kind in ("abs", "sqrt")]
    joined = [Node(kind, (node, operand)) for kind in rng.sample(BINARY[:4], 2)]
    return [_negated(node), Node("^", (node, number(2))), *wrapped, *joined]


def _far_changes(node: Node, rng: Random) -> list[Node]:
    """A symbol is clipped where no ordinary value would show it."""
    if node.text in ("x", "z"):
        return [expression(f"min({node.text}, 9)"), expression(f"max({node.text}, -9)")]
    if node.kind != "symbol" or node.text not in FAR_SYMBOLS:
        return []
    # For a larger a, Lehmer's variance would hide a wrong mean from the evaluator.
    far = 20 if node.text == "a" else rng.choice([20, 100, 1000])
    if node.text == "rho":
        return [expression(f"max(rho, -{far})"), expression(f"min(rho, -1/{far})")]
    least = f"-{far}" if node.text in ("lam", "k3", "k4", "Z") else f"1/{far}"
    return [expression(f"min({node.text}, {far})"), expression(f"max({node.text}, {least})")]


def _negated(node: Node) -> Node:
    return node.args[0] if node.kind == "neg" else Node("neg", (node,))


def _paths(node: Node) -> Iterator[Path]:
    yield ()
    for index, arg in enumerate(node.args):
        yield from ((index, *path) for path in _paths(arg))


def _lineage(root: Node, path: Path) -> list[Node]:
    nodes = [root]
    for index in path:
        nodes.append(nodes[-1].args[index])
    return nodes


def _grafted(root: Node, path: Path, new: Node) -> Node:
    if not path:
        return new
    args = list(root.args)
    args[path[0]] = _grafted(args[path[0]], path[1:], new)
    return Node(root.kind, tuple(args))
