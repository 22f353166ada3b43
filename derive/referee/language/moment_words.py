"""The words with which a left side says what it asks: Var, sd, se, Bias, MSE and the like."""

import re
from typing import NamedTuple

from derive.formula.names import Name

_WORDS = {
    "root mean squared error": "a?rmse|root (?:a?mse|mean squared? error)",
    "mean squared error": "a?mse|mean squared? error",
    "standard error": "s ?e|std ?err(?:or)?|standard error|serr",
    "deviation": "a?sd|s d|std(?: ?dev)?|stdev|standard deviation|sig(?:ma)?",
    "variance": "(?:a|as|asy)?var|variance|sig(?:ma)?(?:2| ?sq)",
    "covariance": "a?cov|covariance",
    "correlation": "corr?|correlation",
    "bias": "a?bias",
    "mean": "mean|expectation",
}
_LETTERS = {"E": "mean", "V": "variance"}
_ASYMPTOTIC = re.compile(r"\b(?:a(?:s|sy)?(?:var|bias|cov|sd|r?mse)|as|asy\w*|lim\w*|infty|a)\b")


class Moment(NamedTuple):
    """If it `is_asymptotic`, as AVar is, it may be that of sqrt(k) times its argument."""

    kind: str
    is_asymptotic: bool = False


def moment_of(name: Name) -> Moment | None:
    if name.stem in _LETTERS and name.arguments:
        return Moment(_LETTERS[name.stem], bool(name.subscript))
    # VaR is a quantile.
    if name.stem == "VaR":
        return None
    words = " ".join(re.findall("[a-z0-9]+", name.stem.lower()))
    for kind, spelling in _WORDS.items():
        if re.search(rf"\b(?:{spelling})\b", words):
            said = f"{words} {name.subscript.lstrip(chr(92))} {name.label}"
            return Moment(kind, bool(_ASYMPTOTIC.search(said)) or words.startswith("sig"))
    return None
