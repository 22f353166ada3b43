"""The ways to write each symbol, function and relation. A statement keeps to one of each."""

from dataclasses import dataclass
from random import Random

from tools.soundness.domain import SERIES_QUESTIONS
from tools.soundness.tree import REMAINDERS, Statement

# In a pattern, @ stands for each argument in turn. Of a list, one entry is chosen. Brackets
# written as ⟮ ⟯ take the statement's own style.
Table = dict[str, str | list[str]]

PLAIN: Table = {
    "index": ["gamma", "gamma", "xi"],
    "hat": ["@_hat", "@hat", "hat(@)"],
    "lam": "lambda",
    "df": ["df", "nu"],
    "A": ["A", "A(n/k)"],
    "k3": ["k3", "kappa3", "k_3"],
    "statistic": "T",
    "brackets": "(@)",
    "minus": "-",
    "times": "*",
    "power": "^",
    "digamma": ["digamma(@)", "psi(@)"],
    **{f"H{degree}": f"H_{degree}(@)" for degree in range(1, 7)},
    "N": "N(@, @)",
    "->": ["->", "=>"],
    "~": "~",
    "~=": "≈",
    "=d": "=",
    "propto": "∝",
    "==": "=",
    "real": "@ in R",
    "sigma2": "sigma^2",
    "k_opt": ["k_opt", "k0"],
    "quantile": "q",
    **{f"P{order}": f"P_{order}(x)" for order in (1, 2)},
    **{f"Q{order}": f"Q_{order}(z)" for order in (1, 2)},
    "otherwise": "@ if @ else @",
    "conditions": ["@, @", "@ for @"],
    "and": [", ", " and "],
    "whole": "@",
}
CODE: Table = PLAIN | {
    "A": "A",
    "df": "df",
    "sigma2": "sigma2",
    **{name: name for name in ("P1", "P2", "Q1", "Q2")},
}
R: Table = CODE | {
    "index": ["gamma", "xi"],
    "=": ["<-", "="],
    "min": ["min(@, @)", "pmin(@, @)"],
    "max": ["max(@, @)", "pmax(@, @)"],
    "Gamma": "gamma(@)",
    "digamma": "digamma(@)",
    "Phi": "pnorm(@)",
    "phi": "dnorm(@)",
    "otherwise": "ifelse(@, @, @)",
}
PYTHON: Table = CODE | {
    "lam": ["lam", "lambda_"],
    "power": ["**", " ** "],
    "times": ["*", " * "],
    **{name: [f"np.{name}(@)", f"math.{name}(@)"] for name in ("sqrt", "log", "exp")},
    "abs": ["abs(@)", "np.abs(@)"],
    "min": ["min(@, @)", "np.minimum(@, @)"],
    "max": ["max(@, @)", "np.maximum(@, @)"],
    "Gamma": ["math.gamma(@)", "special.gamma(@)"],
    "digamma": "special.digamma(@)",
    "Phi": "norm.cdf(@)",
    "phi": "norm.pdf(@)",
    "otherwise": ["@ if @ else @", "np.where(@, @, @)"],
}
UNICODE: Table = PLAIN | {
    "index": ["γ", "γ", "ξ"],
    "hat": ["@\u0302", "@\u0302ₙ"],
    "rho": "ρ",
    "lam": "λ",
    "beta": "β",
    "alpha": "α",
    "df": "ν",
    "k3": "κ₃",
    "minus": ["−", "-"],
    "times": ["·", " × "],
    "abs": ["|@|", "abs(@)"],
    "sqrt": "√(@)",
    "Gamma": "Γ(@)",
    "digamma": "ψ(@)",
    "Phi": "Φ(@)",
    "phi": "φ(@)",
    "->": ["→", "⇒"],
    "~": ["~", "∼"],
    "<=": "≤",
    ">=": "≥",
    "real": "@ ∈ ℝ",
    "sigma2": "σ²",
    "k_opt": "k₀",
}
LATEX: Table = PLAIN | {
    "index": [r"\gamma", r"\gamma", r"\xi"],
    "hat": [r"\hat@", r"\hat{@}", r"\widehat{@}", r"\hat{@}_n", r"\hat@_{k,n}", r"\hat{@}_{n,k}"],
    "rho": r"\rho",
    "lam": r"\lambda",
    "beta": r"\beta",
    "alpha": r"\alpha",
    "df": r"\nu",
    "dfn": r"\mathrm{dfn}",
    "dfd": r"\mathrm{dfd}",
    "k3": [r"\kappa_3", r"\kappa_{3}", "k_3", r"\lambda_3"],
    "Z": ["Z", "Z_k", "Z_{k}"],
    "statistic": ["T", "T_n"],
    "brackets": ["(@)", "(@)", r"\left(@\right)", r"\!\left( @ \right)", r"\bigl(@\bigr)"],
    "times": [r" \cdot ", r" \times "],
    "space": [" ", " ", r"\,"],
    "fraction": [r"\frac{@}{@}", r"\frac{@}{@}", r"\dfrac{@}{@}", r"\tfrac{@}{@}", r"{@ \over @}"],
    "sqrt": r"\sqrt{@}",
    "abs": ["|@|", r"\left|@\right|", r"\lvert @\rvert"],
    "min": [r"\min⟮@, @⟯", r"\min\{@, @\}"],
    "max": [r"\max⟮@, @⟯", r"\max\{@, @\}"],
    "log": [r"\log⟮@⟯", r"\ln⟮@⟯"],
    "exp": r"\exp⟮@⟯",
    "Gamma": r"\Gamma⟮@⟯",
    "digamma": r"\psi⟮@⟯",
    "Phi": r"\Phi(@)",
    "phi": [r"\phi(@)", r"\varphi(@)"],
    "N": ["N⟮@, @⟯", r"\mathcal N⟮@,\; @⟯", r"\mathcal{N}⟮@, @⟯", r"\mathrm{N}⟮@,\, @⟯"],
    "Var": [r"\operatorname{Var}⟮@⟯", r"\mathrm{Var}⟮@⟯", r"\text{Var}[@]"],
    "se": [r"\operatorname{se}⟮@⟯", r"\mathrm{se}⟮@⟯"],
    "P": ["P⟮@⟯", r"\Pr[@]", r"\mathbb{P}⟮@⟯", r"P\{@\}"],
    "F": ["F(@)", "F_n(@)"],
    "O": ["O⟮@⟯", r"\mathcal{O}⟮@⟯"],
    "o": "o⟮@⟯",
    "o_p": ["o_p⟮@⟯", "o_P⟮@⟯", "o_{p}⟮@⟯"],
    "O_p": ["O_p⟮@⟯", "O_P⟮@⟯"],
    "->": [
        r"\to",
        r"\rightarrow",
        r"\Rightarrow",
        r"\xrightarrow{d}",
        r"\xrightarrow[n\to\infty]{d}",
        r"\overset{d}{\to}",
        r"\stackrel{d}{\longrightarrow}",
    ],
    "~": r"\sim",
    "~=": r"\approx",
    "=d": [r"\stackrel{d}{=}", r"\overset{d}{=}"],
    "propto": r"\propto",
    "<=": [r"\le", r"\leq"],
    ">=": [r"\ge", r"\geq"],
    "real": r"@ \in \mathbb{R}",
    "sigma2": r"\sigma^2",
    "k_opt": ["k_0", "k_n", r"k_{\mathrm{opt}}", "k^*"],
    "name": [r"\mathrm{@}", r"\text{@}", r"\operatorname{@}"],
    "otherwise": [
        r"\begin{cases} @ & \text{if } @ \\ @ & \text{otherwise} \end{cases}",
        r"\begin{cases} @, & @, \\ @, & \text{otherwise}. \end{cases}",
    ],
    "cases": [
        r"\begin{cases} @ & \text{if } @ \\ @ & \text{if } @ \end{cases}",
        r"\begin{cases} @, & @, \\ @, & @ \end{cases}",
    ],
    "conditions": ["@, @", r"@, \quad @", r"@ \quad \text{for } @", r"@ \qquad (@)"],
    "and": [", ", r",\; ", r" \text{ and } "],
    "whole": [
        "@",
        "@",
        "$@$",
        "$$@.$$",
        r"\[ @ \]",
        r"\begin{equation}\label{eq:main} @ \end{equation}",
        r"\begin{align*} @ \end{align*}",
    ],
}
LANGUAGES = {"latex": LATEX, "unicode": UNICODE, "plain": PLAIN, "r": R, "python": PYTHON}
WEIGHTS = {"latex": 10, "unicode": 3, "plain": 2, "r": 3, "python": 3}


@dataclass(frozen=True)
class Spelling:
    language: str
    words: dict[str, str]

    def word(self, name: str) -> str:
        return self.words.get(name, name)

    def filled(self, name: str, *arguments: str) -> str:
        """A name without a pattern is spelled as a call."""
        pattern = self.words.get(name, f"{name}({', '.join('@' * len(arguments))})")
        opening, closing = self.words["brackets"].split("@")
        first, *rest = pattern.replace("⟮", opening).replace("⟯", closing).split("@")
        return first + "".join(a + piece for a, piece in zip(arguments, rest, strict=True))


def choose_spelling(statement: Statement, rng: Random) -> Spelling:
    languages = _languages_for(statement)
    (language,) = rng.choices(languages, [WEIGHTS[name] for name in languages])
    words = {
        name: choices if isinstance(choices, str) else rng.choice(choices)
        for name, choices in LANGUAGES[language].items()
    }
    words["gamma"] = words["index"]
    words["estimate"] = words["hat"].replace("@", words["index"])
    words["k4"] = words["k3"].replace("3", "4").replace("₃", "₄")
    if statement.question in SERIES_QUESTIONS:
        words["k"] = rng.choice(["k", "n"])
    elif language == "latex" and rng.random() < 0.15:
        words["k"], words["A"] = "k_n", words["A"].replace("k", "k_n")
    if statement.question == "quantile" and language == "latex":
        level = rng.choice(["", "_p", r"_\alpha"])
        words["z"], words["quantile"] = f"z{level}", f"q{level}"
    return Spelling(language, words)


def _languages_for(statement: Statement) -> list[str]:
    if statement.right.kind == "cases":
        return ["latex"]
    is_assignment = statement.left.kind in ("label", "nothing") and statement.relation in ("", "=")
    is_code = is_assignment and not statement.conditions
    if is_code and not statement.right.find("N", *REMAINDERS):
        return list(LANGUAGES)
    return ["latex", "unicode", "plain"]
