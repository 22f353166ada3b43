"""Pasted text as lexemes. Every character is part of one, or is known typesetting."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from derive.formula.errors import FormulaError
from derive.formula.relations import COMPARISONS, RELATIONS, sign_at

MAX_LENGTH = 100_000
MAX_NESTING = 60

SEPARATORS = ("comma", "semicolon", "if", "where", "and", "or", "else", "then", "column", "row")
# Functions of a condition and two values.
CHOOSERS = ("ifelse", "if_else", "fifelse", "where", "np.where", "numpy.where", "IF")

_END = "(?![A-Za-z])"
# Typesetting that the reader of arithmetic passes over too.
SPACE = (
    r"[\s~&\u200b\u2061\u2062]|\\[,;:! \\]|\\(?:tag\*?|label)\{[^{}]*\}|\\(?:left|right)\."
    r"|\\(?:q?quad|left|right|[Bb]igg?[lrm]?|displaystyle|textstyle|nonumber|notag)" + _END
)
NUMBER = r"(?:[0-9]+(?:\.[0-9]+|\.(?![.0-9A-Za-z\\]))?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"

_KEYWORDS = {
    "if": r"[Ii]f|[Ff]or(?:\s+(?:all|any|every|each))?|[Ww]hen(?:ever)?|provided(?:\s+that)?"
    r"|(?:[Ss]uppos|[Aa]ssum)(?:e|ing)(?:\s+that)?",
    "where": r"where(?!\()|with|[Aa]s|such\s+that",
    "and": "and",
    "or": "or",
    "else": "else|otherwise|elsewhere",
    "then": "[Tt]hen",
}
_KEYWORD = "|".join(_KEYWORDS.values())
_MODE = (
    r"in\s+(?:distribution|law|probability)|weakly|almost\s+surely|a\.s\."
    r"|uniformly(?:\s+(?:in|for|over)\b)?"
)
_LINE_BREAK = r"\\\\(?:\[-?[0-9.]+\s*(?:pt|mm|cm|ex|em)\])?|\\cr" + _END
_NUMBER_OF_EQUATION = r"\\q?quad\s*\([A-Z]?\.?[0-9]+(?:\.[0-9]+)*[a-z]?\)(?=[\s.,$]*(?:\\\])?\s*$)"
_SPELLINGS = {
    "cases": r"\\begin\{[dr]?cases\*?\}"
    r"|\\left\s*\\(?:\{|lbrace)\s*\\begin\{\w+\*?\}(?:\{[lcr@{} ]*\})?",
    "end": r"\\end\{\w+\*?\}",
    "unseen": r"^\s*return\b|\s#.*|;\s*%.*|\s%+\s*[A-Za-z]{3}.*|(?m:^\s*%.*|%$)|\.\.\.[ \t]*\r?\n"
    r"|\\begin\{\w+\*?\}(?:\{[lcr0-9]+\})?|\\[hv]space\*?\{[^{}]*\}|\\boxed(?![A-Za-z])"
    r"|(?:\\text\s*\{\s*finite\s*\}|finite\b)"
    rf"|{_NUMBER_OF_EQUATION}|\.(?=\s*(?:$|Then\b|[$}}]|\\(?:[\])\\]|end|tag|label|q?quad|nonumber)))",
    "prose": rf"\\(?:text(?:rm|it|normal)?|[mh]box|mathrm)\s*\{{(?=[\s,~]*(?:\\ )?"
    rf"(?:{_KEYWORD}|{_MODE}){_END})",
    "break": _LINE_BREAK,
    "gap": rf"\\q?quad{_END}|\$|\\[\[\]()]",
    "ampersand": "&&?",
    "tilde": "~(?!=)",
    "space": SPACE.replace("~&", ""),
    "mode": rf"(?:{_MODE}){_END}",
    **{kind: rf"(?<![_^])(?:{words})(?![\w.]\w|\w)" for kind, words in _KEYWORDS.items()},
    "for_all": rf"∀|\\forall{_END}",
    "comma": ",",
    "semicolon": ";",
    "open": rf"[(\[{{]|\\\{{|\\lbrace{_END}",
    "close": rf"[)\]}}]|\\\}}|\\rbrace{_END}",
    "ellipsis": rf"\.\.\.|[…⋯]|\\[lc]?dots[bc]?{_END}",
    "number": NUMBER,
    "accent": rf"\\(?:(?:wide)?(?:hat|tilde)|check|bar|overline){_END}",
    "font": r"\\(?:math(?:rm|cal|it|bf|sf|bb|scr)|operatorname\*?|text(?:rm|it|sc|sf)?|mbox"
    rf"|boldsymbol|bm|rm|cal){_END}",
    "superscript": "⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+",
    "word": r"(?:\\[A-Za-z]+|[A-Za-z][A-Za-z0-9]*(?:[.$][A-Za-z]\w*|_[A-Za-z]{2}\w*)*"
    r"|[^\W\d_¼-¾⅐-⅞])[\u0302-\u0305]?[₀-₉ₐ-ₜ]*",
    "sub": "_",
    "power": r"\*\*|\.?\^",
    "prime": "['′]",
    "operator": r"[-+−–‐‑*·×⋅∗/÷]",
    "other": r"\|\||(?s:.)",
}
_SPELLING = re.compile("|".join(f"(?P<{kind}>{text})" for kind, text in _SPELLINGS.items()))
_BEFORE_AN_OPERAND = ("tilde", "operator", "open", "cases")
_BEFORE_NORMAL_LAW = re.compile(r"~\s*(?:\\mathcal\s*)?\{?(?:A?N|𝒩|Normal)\}?\s*(?:\\left)?\(")


@dataclass(frozen=True)
class Lexeme:
    """`before` is the spacing that precedes it. A relation may carry `notes`."""

    kind: str
    text: str
    position: int
    before: str = ""
    notes: tuple[str, ...] = ()


def lexemes(text: str) -> list[Lexeme]:
    if len(text) > MAX_LENGTH:
        raise ValueError(f"the formula is longer than the limit of {MAX_LENGTH:,} characters")
    return list(_with_spacing(_settled_gaps(_Lexer(text).run())))


class _Lexer:
    """What a sign means depends on the innermost open bracket: & may be a column, or "and"."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._found: list[Lexeme] = []
        # Each has the kind "open", "cases", "prose" or "choice".
        self._open: list[Lexeme] = []
        self._is_in_first_side = True

    def run(self) -> list[Lexeme]:
        position = 0
        while position < len(self._text):
            lexeme = self._at(position)
            position += len(lexeme.text)
            self._found.append(self._in_context(lexeme))
            if not self._open and self._found[-1].kind in (*RELATIONS, *SEPARATORS):
                self._is_in_first_side = False
        if self._open:
            last = self._open[-1]
            raise FormulaError(f"'{last.text}' is never closed", self._text, last.position)
        return self._found

    def _at(self, position: int) -> Lexeme:
        text = self._text
        # Anywhere else, as in rho<-1, this is no assignment.
        if text.startswith("<-", position) and self._is_in_first_side and not self._open:
            return Lexeme("equal", "<-", position)
        spelled = _SPELLING.match(text, position)
        assert spelled is not None
        if spelled.lastgroup != "mode" and (sign := sign_at(text, position)):
            return Lexeme(sign.kind, text[position : sign.end], position, notes=sign.notes)
        return Lexeme(str(spelled.lastgroup), spelled[0], position)

    def _in_context(self, lexeme: Lexeme) -> Lexeme:
        within = self._open[-1].kind if self._open else ""
        is_in_code = any(bracket.kind == "choice" for bracket in self._open)
        kind = lexeme.kind
        if kind in ("open", "cases", "prose"):
            kind = self._opened(lexeme)
        elif kind == "close" or (kind == "end" and within == "cases"):
            kind = self._closed(lexeme)
        elif kind == "end":
            kind = "unseen"
        elif kind == "break":
            kind = "row" if within == "cases" else "gap"
        elif kind == "ampersand" and within == "cases":
            kind = "column"
        elif kind == "ampersand":
            kind = "and" if is_in_code else {"&": "space", "&&": "gap"}[lexeme.text]
        elif lexeme.text == "||" or (lexeme.text == "|" and within == "choice"):
            kind = "or" if is_in_code else kind
        elif kind == "tilde":
            kind = "similar" if self._is_a_relation(lexeme) else "space"
        elif kind == "for_all":
            kind = "if"
        return replace(lexeme, kind=kind)

    def _opened(self, bracket: Lexeme) -> str:
        if len(self._open) == MAX_NESTING:
            raise FormulaError(f"nesting deeper than {MAX_NESTING}", self._text, bracket.position)
        is_choice = bool(self._found) and self._found[-1].text in CHOOSERS
        self._open.append(replace(bracket, kind="choice") if is_choice else bracket)
        return "unseen" if bracket.kind == "prose" else bracket.kind

    def _closed(self, bracket: Lexeme) -> str:
        if not self._open:
            raise FormulaError(f"unexpected '{bracket.text}'", self._text, bracket.position)
        return "unseen" if self._open.pop().kind == "prose" else "close"

    def _is_a_relation(self, tilde: Lexeme) -> bool:
        """In LaTeX a tilde is a space, and in plain text it is "is distributed as"."""
        if _BEFORE_NORMAL_LAW.match(self._text, tilde.position):
            earlier = (x for x in reversed(self._found) if x.kind not in ("space", "gap"))
            return next(earlier, tilde).kind not in (*RELATIONS, *SEPARATORS, *_BEFORE_AN_OPERAND)
        is_spaced = self._text[max(tilde.position - 1, 0) : tilde.position + 2] == " ~ "
        return is_spaced and self._is_in_first_side and not self._open and "\\" not in self._text


def _settled_gaps(found: Sequence[Lexeme]) -> Iterator[Lexeme]:
    """A wide space or a line break is a comma if a condition follows it, and otherwise spacing."""
    opened: list[str] = []
    previous = "comma"
    for index, lexeme in enumerate(found):
        if lexeme.kind == "gap":
            ends_a_clause = previous not in (*RELATIONS, *SEPARATORS, "operator")
            is_outermost = opened[-1:] in ([], ["cases"])
            if ends_a_clause and is_outermost and _starts_a_condition(found, index + 1):
                lexeme = replace(lexeme, kind="comma")
            else:
                is_spacing = re.fullmatch(SPACE, lexeme.text)
                lexeme = replace(lexeme, kind="space" if is_spacing else "unseen")
        elif lexeme.kind in ("open", "cases"):
            opened.append(lexeme.kind)
        elif lexeme.kind == "close":
            opened.pop()
        elif lexeme.kind == "mode":
            # Such words are a condition of their own.
            yield from (Lexeme("where", "", lexeme.position), lexeme)
            lexeme = Lexeme("where", "", lexeme.position + len(lexeme.text))
        if lexeme.kind not in ("space", "unseen"):
            previous = lexeme.kind
        yield lexeme


def _starts_a_condition(found: Sequence[Lexeme], start: int) -> bool:
    """Whether what follows, up to the next gap or separator, has two sides."""
    depth, first = 0, ""
    for index in range(start, len(found)):
        kind = found[index].kind
        depth += {"open": 1, "cases": 1, "close": -1}.get(kind, 0)
        if depth < 0 or (depth == 0 and kind in (*SEPARATORS, "gap", "mode")):
            return False
        if depth == 0 and kind in RELATIONS:
            # A line that starts with a sign goes on with a sum, unless it is as in -1 < rho.
            return bool(first) and (first != "operator" or kind in COMPARISONS)
        if kind not in ("space", "unseen"):
            first = first or kind
    return False


def _with_spacing(found: Iterator[Lexeme]) -> Iterator[Lexeme]:
    before: list[str] = []
    for lexeme in found:
        if lexeme.kind == "space":
            before.append(lexeme.text)
        elif lexeme.kind == "unseen":
            before.append(" " * len(lexeme.text))
        else:
            yield replace(lexeme, before="".join(before))
            before = []
