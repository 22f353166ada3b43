"""The names that a run of letters spells, with its accent, its subscript or its dots."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass

from sympy.core.alphabets import greeks

HERMITE = re.compile(r"He?([0-9]{1,2})")

ACCENT = r"\\(?:wide)?(?:hat|tilde)(?![A-Za-z])\s*"
_FONT = r"\\(?:math(?:rm|cal|it|bf|sf|bb|scr)|operatorname|text(?:rm|it)?|boldsymbol|bm)\s*"
_LETTERS = r"(?:\\?[A-Za-z]+|[Α-Ωα-ωϕϱϑµ])"
_BRACED = rf"\{{\s*{_LETTERS}\s*\}}"
_DRESSED = rf"(?:{ACCENT}|{_FONT}){_BRACED}|{ACCENT}{_LETTERS}"
_DOTTED = r"[A-Za-z][A-Za-z0-9_]{0,40}(?:[.$][A-Za-z][A-Za-z0-9_]{0,40}){1,4}"
# Wikipedia puts a symbol in braces before its subscript.
WORD = (
    rf"\{{\s*(?:{_DRESSED}|{_LETTERS})\s*\}}(?=_)|{_DRESSED}|{_DOTTED}"
    rf"|(?!{ACCENT}){_LETTERS}[\u0302\u0303]?"
)
_DRESS = re.compile(rf"{ACCENT}|{_FONT}|[{{}}\s\u0302\u0303]")

_INDEX = r"\s*_\s*(?:\{((?:[\w\\/ ,+−-]|\{[\w\\ ]*\})+)\}|(\\[A-Za-z]+|[0-9]+|[^\W\d_]|[+-]))"
_SUBSCRIPT = re.compile(rf"{_INDEX}|([0-9₀-₉]+)")
# In z^2_p, the subscript still belongs to z.
_RAISED_SUBSCRIPT = re.compile(rf"\s*(?P<power>\^\s*(?:\{{[^{{}}]*\}}|\w)){_INDEX}")
_PYTHONS_UNDERSCORE = re.compile(r"_(?![\w{\\])")
_CODE_SUFFIX = re.compile(r"_([A-Za-z]{2}[A-Za-z0-9_]*)")
# Subscripts that only say that a symbol depends on the sample size or the level.
_IDLE_SUBSCRIPTS = ("n", "n,k", "k,n", "alpha/2", "1-alpha/2")
# What R, Python and Matlab call our functions.
_FUNCTION_NAMES = {
    **dict.fromkeys(("dnorm", "normpdf", "norm.pdf"), "phi"),
    **dict.fromkeys(("pnorm", "normcdf", "norm.cdf", "ndtr"), "Phi"),
    **dict.fromkeys(("special.gamma", "math.gamma", "sp.gamma", "sympy.gamma", "tgamma"), "Gamma"),
    **dict.fromkeys(("Op", "OP", "OPr"), "O"),
    **dict.fromkeys(("op", "oP", "oPr"), "o"),
    "arctan": "atan",
    "power": "pow",
    "fabs": "abs",
    **dict.fromkeys(("pmin", "minimum", "fmin", "Min"), "min"),
    **dict.fromkeys(("pmax", "maximum", "fmax", "Max"), "max"),
}


@dataclass(frozen=True)
class Word:
    """`names` are factors, of which the last has the `stem` before its subscript.

    `power` is a superscript that came before that subscript.
    """

    names: list[str]
    stem: str
    end: int
    has_accent: bool = False
    power: str = ""


def word(
    text: str, match: re.Match[str], end: int, names: Collection[str], functions: Collection[str]
) -> Word:
    if re.fullmatch(_DOTTED, match[0]):
        return _dotted(match[0], match.end(), names, functions)
    letters = _DRESS.sub("", match[0])
    stem, index, power, after = plain_name(letters), "", "", match.end()
    known = (*names, *functions, "sqrt", "pi")
    if stem == "lambda" and (python := _PYTHONS_UNDERSCORE.match(text, after, end)):
        return Word([stem], stem, python.end())
    suffix = (
        _CODE_SUFFIX.match(text, after, end) if letters.isascii() and letters.isalpha() else None
    )
    if suffix and not (suffix[1][0] == "n" and _split(suffix[1][1:], known)):
        name = f"{stem}_{suffix[1]}"
        return Word([name], stem, suffix.end())
    subscript = _SUBSCRIPT.match(text, after, end) or _RAISED_SUBSCRIPT.match(text, after, end)
    # In \log2 the digit is an argument.
    if subscript and ("_" in subscript[0] or stem not in (*functions, "sqrt")):
        index = unicodedata.normalize("NFKC", subscript[subscript.lastindex or 0]).replace("−", "-")
        index = "".join(map(plain_name, re.sub(rf"{_FONT}|[\\{{}} ]", "", index)))
        index = "" if index in _IDLE_SUBSCRIPTS else index
        power, after = subscript.groupdict().get("power", ""), subscript.end()
    has_accent = bool(re.search(rf"{ACCENT}|[\u0302\u0303]", match[0]))
    whole = stem + index
    whole = whole if whole in names else _FUNCTION_NAMES.get(whole, whole)
    known += ("O", "o") if whole in ("O", "o") else ()
    if whole in known or HERMITE.fullmatch(whole) or not (letters.isascii() and letters.isalpha()):
        return Word([whole], stem, after, has_accent, power)
    # Letters of a subscript are never factors of their own.
    last = re.search(f"{HERMITE.pattern}$", whole)
    parts = _split(whole, (*known, *([last[0]] if last else [])))
    if not parts or len(parts[-1]) <= len(index):
        parts = _split(stem, known) or [stem]
        parts[-1], stem = parts[-1] + index, parts[-1]
    return Word(parts, stem, after, has_accent, power)


def plain_name(letters: str) -> str:
    """gamma, for the Greek letter or for its LaTeX command."""
    if letters.isascii() or not letters.isalpha() or len(letters) > 1:
        return re.sub(r"^\\(?:var)?", "", letters)
    *script, case, _, letter = [
        "",
        "",
        *unicodedata.name(unicodedata.normalize("NFKC", letters)).split(),
    ]
    if "GREEK" not in script:
        return letters
    name = letter.lower().replace("lamda", "lambda")
    return name.title() if case == "CAPITAL" else name


def _dotted(spelled: str, end: int, names: Collection[str], functions: Collection[str]) -> Word:
    """np.sqrt and fit$rho are their last part, but z.p and gamma.hat are kinds of their first."""
    first, *_, last = parts = re.split(r"[.$]", spelled)
    name = _FUNCTION_NAMES.get(".".join(parts[-2:])) or _FUNCTION_NAMES.get(last, last)
    is_member = "$" in spelled or first in ("self", "this") or name in (*functions, "sqrt", "pi")
    if is_member or (
        len(first) > 1 and first not in (*names, *greeks) and last in (*names, *greeks)
    ):
        return Word([name], name.partition("_")[0], end)
    return Word([spelled], first, end)


def _split(letters: str, known: Collection[str]) -> list[str]:
    """Read xz as x z, longest name first; nothing, if it does not split so."""
    parts, rest = [], letters
    while rest and (part := max((n for n in known if rest.startswith(n)), key=len, default="")):
        parts.append(part)
        rest = rest[len(part) :]
    return [] if rest else parts
