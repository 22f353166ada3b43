"""A LaTeX document with a table for each sheet of formulas."""

import re
from itertools import groupby

import sympy
from sympy.printing.latex import LatexPrinter

from derive.emit.layout import Sheet, term_order

# A row cannot break across pages, so a long formula takes several.
_ROW_LENGTH = 700
_ESCAPES = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    **{"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"$\sim$", "<": "$<$", ">": "$>$"},
}
_MATH_WORD = re.compile(r"[A-Za-z0-9_^()\[\]=<>~/+,.-]+")
_MATH_NAMES = {
    **{
        name: f"\\{name}"
        for name in ("alpha", "gamma", "mu", "rho", "tau", "Phi", "sum", "Pr", "log")
    },
    **{"phi": r"\varphi", "const": r"\text{const}", "<=": r"\le", "->": r"\to", "~": r"\sim"},
    "ty": "ty",
}
_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,array,booktabs,longtable}
\newcolumntype{F}{>{\raggedright\baselineskip=28pt\arraybackslash$\displaystyle}p{0.72\linewidth}<{$}}
\setlength{\LTcapwidth}{\linewidth}
\begin{document}"""


class _Printer(LatexPrinter):  # type: ignore[misc]
    def _print_phi(self, function: sympy.Expr, exp: str | None = None) -> str:
        return rf"\varphi({self._print(function.args[0])})" + (f"^{{{exp}}}" if exp else "")

    def _print_Symbol(self, symbol: sympy.Symbol, style: str = "plain") -> str:
        if re.fullmatch(r"[A-Za-z]+_?[0-9]*", symbol.name):
            return str(super()._print_Symbol(symbol, style))
        return rf"\text{{{escape(symbol.name)}}}"


def escape(text: str) -> str:
    """Text that stays text."""
    return "".join(_ESCAPES.get(character, character) for character in text)


def formula(expression: sympy.Expr) -> str:
    """The expression with a rational factor in front, so that TeX can break the rest."""
    printer = _Printer({"order": term_order(expression)})
    factor, rest = expression.as_coeff_Mul()
    if not expression.is_Mul or factor.is_Integer or sympy.denom(rest) != 1:
        return str(printer.doprint(expression))
    body = printer.doprint(rest)
    return f"{printer.doprint(factor)} " + (f"({body})" if rest.is_Add else body)


def render(sheets: list[Sheet], header: list[str]) -> str:
    comments = [f"% {line}" for line in header]
    return "\n".join([*comments, _PREAMBLE, *map(_table, sheets), r"\end{document}", ""])


def _table(sheet: Sheet) -> str:
    rows = [
        f"{'' if index else _prose(label)} & {row} \\\\ \\addlinespace[10pt]"
        for label, expression in sheet.formulas.items()
        for index, row in enumerate(_rows(expression))
    ]
    return "\n".join(
        [
            "",
            r"\begin{longtable}{rF}",
            rf"\caption{{{_prose(sheet.title)}}} \\",
            r"\toprule \addlinespace",
            *rows,
            r"\bottomrule",
            r"\end{longtable}",
        ]
    )


def _prose(text: str) -> str:
    """A title or label, with the words that are plainly mathematics typeset as such."""

    def is_math(word: str) -> bool:
        names = re.findall("[A-Za-z]{2,}", word)
        return bool(_MATH_WORD.fullmatch(word)) and all(name in _MATH_NAMES for name in names)

    runs = []
    for math, words in groupby(text.split(), is_math):
        run = " ".join(words)
        if math:
            run = re.sub(r"\^\(([^()]*)\)", r"^{\1}", re.sub(r"(?<=[_^])(\d+|rho)", r"{\1}", run))
            run = re.sub("[A-Za-z]{2,}|<=|->|~", lambda name: f"{_MATH_NAMES[name[0]]} ", run)
        runs.append(f"${run}$" if math else escape(run))
    return " ".join(runs)


def _rows(expression: sympy.Expr) -> list[str]:
    rows = [""]
    for index, term in enumerate(expression.as_ordered_terms("lex")):
        # TeX does not break a line between \left and \right.
        text = formula(term).replace(r"\left(", "(").replace(r"\right)", ")")
        if len(rows[-1]) > _ROW_LENGTH:
            rows.append("{}")
        rows[-1] += f" {text}" if text.startswith("-") or not index else f" + {text}"
    return [row.strip() for row in rows]
