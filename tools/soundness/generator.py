"""True statements, at random."""

from collections.abc import Callable
from dataclasses import replace
from random import Random

from tools.soundness import catalogue
from tools.soundness.disguises import disguised
from tools.soundness.literature import BURR_SURVIVAL
from tools.soundness.tree import Node, Statement, expression, number, statement, symbol

LAW_QUESTIONS = ("limit-law", "limit-law", "limit-bias", "limit-variance")
LAMBDAS = ("lam", "lam", "sqrt(k)*A", "sqrt(k)*gamma*beta*(n/k)^rho")
RATES = ("A", "A", "gamma*beta*(n/k)^rho", "lam/sqrt(k)")


def generate(rng: Random) -> Statement:
    (kind,) = rng.choices(list(WEIGHTS), list(WEIGHTS.values()))
    plain = kind(rng)
    return disguised(replace(plain, right=_tidied(plain.right)), rng)


def _estimator(rng: Random) -> str:
    return rng.choice(["hill", "hill", *catalogue.VARIANCES])


def _about(estimator: str, question: str, text: str, **options: str) -> Statement:
    named = {} if estimator == "hill" else {"estimator": estimator}
    return statement(question, text, **named, **options)


def _variance(estimator: str, rng: Random) -> str:
    return f"({rng.choice(catalogue.VARIANCES[estimator])})"


def _bias(estimator: str, unit: str, rng: Random) -> str:
    return f"({rng.choice(catalogue.BIASES[estimator]).replace('unit', f'({unit})')})"


def _transform(rng: Random) -> tuple[str, str, str, str]:
    return catalogue.TRANSFORMS[0] if rng.random() < 0.6 else rng.choice(catalogue.TRANSFORMS)


def _limit_law(rng: Random) -> Statement:
    estimator = _estimator(rng)
    function, centre, slope, squared_slope = _transform(rng)
    mean = rng.choice(["0", _bias(estimator, "lam", rng) + slope])
    rate = rng.choice(["sqrt(k)", "sqrt(k)", "k^(1/2)"])
    relation = rng.choice(["->", "->", "->", "~"])
    law = f"N({mean}, {_variance(estimator, rng)}{squared_slope})"
    text = f"{rate}*({function} - {centre}) {relation} {law}"
    return _about(estimator, rng.choice(LAW_QUESTIONS), text)


def _hill_law(rng: Random) -> Statement:
    return statement(rng.choice(LAW_QUESTIONS), rng.choice(catalogue.HILL_LAWS))


def _bare_law(rng: Random) -> Statement:
    estimator = _estimator(rng)
    text = f"N({_bias(estimator, 'lam', rng)}, {_variance(estimator, rng)})"
    return _about(estimator, rng.choice(LAW_QUESTIONS), text)


def _approximate_law(rng: Random) -> Statement:
    estimator = _estimator(rng)
    function, centre, slope, squared_slope = _transform(rng)
    shift = _bias(estimator, rng.choice(RATES), rng) + slope
    left, mean = rng.choice(
        [(function, centre), (function, f"{centre} + {shift}"), (f"{function} - {centre}", shift)]
    )
    law = f"N({mean}, {_variance(estimator, rng)}{squared_slope}/k)"
    return _about(estimator, rng.choice(LAW_QUESTIONS), f"{left} {rng.choice(['~', '~='])} {law}")


def _representation(rng: Random) -> Statement:
    estimator = _estimator(rng)
    deviation = catalogue.DEVIATIONS[estimator]
    shift, mean = _bias(estimator, "A", rng), _bias(estimator, rng.choice(LAMBDAS[:3]), rng)
    texts = [
        f"estimate =d gamma + {deviation}/sqrt(k)*Z + {shift}*(1 + o_p(1))",
        f"estimate =d gamma + {deviation}*Z/sqrt(k) + {shift} + o_p(A)",
        f"estimate - gamma = {deviation}*Z/sqrt(k) + {shift} + o_p(1/sqrt(k))",
        f"estimate = gamma + {deviation}*Z/sqrt(k) + o_p(k^(-1/2))",
        f"sqrt(k)*(estimate - gamma) =d {deviation}*Z + {mean} + o_p(1)",
    ]
    return _about(estimator, rng.choice(LAW_QUESTIONS), rng.choice(texts))


def _limit_bias(rng: Random) -> Statement:
    estimator = _estimator(rng)
    bias = _bias(estimator, rng.choice(["1", *LAMBDAS, *RATES[1:3]]), rng)
    return _about(estimator, "limit-bias", rng.choice(["", "'bias' = "]) + bias)


def _limit_variance(rng: Random) -> Statement:
    estimator = _estimator(rng)
    variance, deviation = _variance(estimator, rng), catalogue.DEVIATIONS[estimator]
    function, _, _, squared_slope = _transform(rng)
    texts = [
        variance,
        f"{variance}/k",
        f"'sigma2' = {variance}",
        f"'Var' = {variance}{rng.choice(['', '/k'])}",
        f"'sd' = {deviation}{rng.choice(['', '/sqrt(k)'])}",
        f"'se' = {deviation}/sqrt(k)",
        f"se(estimate) = {deviation}/sqrt(k)",
        f"Var({function}) {rng.choice(['=', '~='])} {variance}{squared_slope}/k",
        f"Var(sqrt(k)*(estimate - gamma)) = {variance}",
    ]
    return _about(estimator, "limit-variance", rng.choice(texts))


def _variance_of_either_sign(rng: Random) -> Statement:
    below = catalogue.MOMENT_VARIANCE_BELOW_ZERO
    texts = [
        f"1 + gamma^2 if gamma >= 0 else {below}",
        f"{below} if gamma < 0 else 1 + gamma^2",
        f"'sigma2' = cases(1 + gamma^2, gamma >= 0, {below}, gamma < 0)",
    ]
    return _about("moment", "limit-variance", rng.choice(texts))


def _covariance(rng: Random) -> Statement:
    estimator = rng.choice([name for name in catalogue.VARIANCES if name != "hill"])
    text = rng.choice(["gamma^2", "gamma^2/k", "'Cov' = gamma^2"])
    return _about(estimator, "covariance", text, against="hill")


def _amse(rng: Random) -> Statement:
    estimator = _estimator(rng)
    variance = _variance(estimator, rng)
    texts = [
        f"{variance}/k + {_bias(estimator, rng.choice(RATES), rng)}^2",
        f"{variance}/k + {_bias(estimator, '1', rng)}^2*gamma^2*beta^2*(n/k)^(2*rho)",
        f"({variance} + {_bias(estimator, 'lam', rng)}^2)/k",
    ]
    if estimator == "hill":
        texts.append("gamma^2/k + A^2/(1 - rho)^2")
    return _about(estimator, "amse", rng.choice(["", "'AMSE' = "]) + rng.choice(texts))


def _optimal_k(rng: Random) -> Statement:
    estimator = _estimator(rng)
    exact, rate = rng.choice(catalogue.OPTIMAL_K[estimator]), rng.choice(catalogue.OPTIMAL_RATES)
    texts = [exact, f"'k_opt' = {exact}", f"'k_opt' propto {rate}", f"'k_opt' ~ c*{rate}"]
    return _about(estimator, "optimal-k", rng.choice(texts))


def _entry(table: dict[str, list[str]], rng: Random) -> tuple[str, str]:
    return rng.choice([(key, text) for key, texts in table.items() for text in texts])


def _efficiency(rng: Random) -> Statement:
    estimator, text = _entry(catalogue.EFFICIENCIES, rng)
    return _about(estimator, "efficiency", text)


def _tail(rng: Random) -> Statement:
    question = rng.choice(["tail-gamma", "tail-rho", "tail-rho"])
    table = catalogue.TAIL_GAMMAS if question == "tail-gamma" else catalogue.TAIL_RHOS
    law, text = _entry(table, rng)
    return statement(question, text, **{"survival" if law == BURR_SURVIVAL else "model": law})


def _expectation(rng: Random) -> Statement:
    of, text = _entry(catalogue.EXPECTATIONS, rng)
    return statement("expectation", text, of=of)


def _terms(spellings: tuple[list[str], ...], rng: Random) -> list[str]:
    """One spelling of each term. Decimals are for a term that stands alone."""
    return [f"({rng.choice([text for text in texts if '.' not in text])})" for texts in spellings]


def _cumulants(rng: Random) -> tuple[str, dict[str, str]]:
    """Whose cumulants they are, and the option that says so, which k3 makes needless."""
    return rng.choice([("hill", {}), ("general", {}), ("general", {"cumulants": "symbolic"})])


def _remainder(order: int, rng: Random) -> str:
    return rng.choice(["", *(f" + {text}" for text in catalogue.REMAINDERS[order])])


def _cdf(rng: Random) -> Statement:
    whose, options = _cumulants(rng)
    first, second = _terms(catalogue.EDGEWORTH[whose], rng)
    order = rng.choice([1, 2])

    def corrections(first_sign: str, second_sign: str) -> str:
        terms = [f" {first_sign} phi(x)*{first}/sqrt(k)", f" {second_sign} phi(x)*{second}/k"]
        return "".join(terms[:order]) + _remainder(order, rng)

    two_sided_remainder = rng.choice(["", " + O(k^-2)", " + o(1/k)"])
    texts = [
        f"Phi(x){corrections('+', '+')}",
        f"F(x) = Phi(x){corrections('+', '+')}",
        f"P(T <= x) = Phi(x){corrections('+', '+')}",
        f"P(T <= x) = Phi(x) + phi(x)*({first}/sqrt(k) + {second}/k){_remainder(2, rng)}",
        f"P(T <= -x) = Phi(-x){corrections('+', '-')}",
        f"P(T > x) = 1 - Phi(x){corrections('-', '-')}",
        f"1 - F(x) = Phi(-x){corrections('-', '-')}",
        f"F(x) - Phi(x) = phi(x)*{first}/sqrt(k){_remainder(1, rng)}",
        f"P(abs(T) <= x) = 2*Phi(x) - 1 + 2*phi(x)*{second}/k{two_sided_remainder}",
    ]
    if whose == "general":
        texts.append(catalogue.GRAM_CHARLIER)
    return statement("cdf", rng.choice(texts), **options)


def _quantile(rng: Random) -> Statement:
    whose, options = _cumulants(rng)
    first, second = _terms(catalogue.CORNISH_FISHER[whose], rng)
    texts = [
        f"z + {first}/sqrt(k){_remainder(1, rng)}",
        f"z + {first}/sqrt(k) + {second}/k{_remainder(2, rng)}",
        f"z + k^(-1/2)*{first} + k^-1*{second}{_remainder(2, rng)}",
    ]
    if whose == "general":
        texts.append(f"z + {first} + {second}")
    return statement("quantile", rng.choice(["", "'quantile' = "]) + rng.choice(texts), **options)


def _edgeworth(rng: Random) -> Statement:
    whose, options = _cumulants(rng)
    order = rng.choice([1, 2])
    term = rng.choice(catalogue.EDGEWORTH[whose][order - 1])
    return statement("edgeworth", rng.choice(["", f"'P{order}' = "]) + term, order=order, **options)


def _coverage(rng: Random) -> Statement:
    method, spellings = rng.choice(list(catalogue.COVERAGE.items()))
    order = rng.randint(1, len(spellings))
    if rng.random() < 0.5:
        text = rng.choice(["", f"'Q{order}' = "]) + rng.choice(spellings[order - 1])
        return statement("coverage", text, method=method, order=order)
    text = rng.choice(["1 - alpha", "2*Phi(z) - 1"])
    for term, size in zip(_terms(spellings, rng)[:order], ("k", "k^2"), strict=False):
        if term != "(0)":
            text += f" + z*phi(z)*{term}/{size}"
    text += rng.choice(["", f" + O(k^-{order + 1})", f" + o(k^-{order})"])
    return statement("coverage", text, method=method)


def _tidied(node: Node) -> Node:
    """Without the factors 1 and the stacked quotients that filling in a pattern leaves."""
    node = Node(node.kind, tuple(map(_tidied, node.args)), node.text)
    if node.kind == "*" and node.args[0] == number(1):
        return node.args[1]
    if node.kind == "/" and node.args[0].kind == "/" and node.args[1] in SIZES:
        (numerator, denominator), size = node.args[0].args, node.args[1]
        return Node("/", (numerator, Node("*", (denominator, size))))
    return node


SIZES = (symbol("k"), expression("sqrt(k)"))
WEIGHTS: dict[Callable[[Random], Statement], int] = {
    _limit_law: 14,
    _hill_law: 5,
    _bare_law: 3,
    _approximate_law: 7,
    _representation: 6,
    _limit_bias: 7,
    _limit_variance: 9,
    _variance_of_either_sign: 1,
    _covariance: 2,
    _amse: 5,
    _optimal_k: 5,
    _efficiency: 4,
    _tail: 8,
    _expectation: 4,
    _cdf: 9,
    _quantile: 4,
    _edgeworth: 3,
    _coverage: 4,
}
