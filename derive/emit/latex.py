"""A LaTeX document with a table for each sheet of formulas."""

import sympy

from derive.catalogue.results import Sheet
from derive.emit.caption import caption
from derive.symbolic.printing import latex

# A row cannot break across pages, so a long formula takes several.
_ROW_LENGTH = 700
_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,array,booktabs,longtable}
\newcolumntype{F}{>{\raggedright\baselineskip=28pt\arraybackslash$\displaystyle}p{0.72\linewidth}<{$}}
\setlength{\LTcapwidth}{\linewidth}
\begin{document}"""


def formula(expression: sympy.Expr) -> str:
    """The expression with a rational factor in front, so that TeX can break the rest."""
    factor, rest = expression.as_coeff_Mul()
    if not expression.is_Mul or factor.is_Integer or sympy.denom(rest) != 1:
        return latex(expression)
    body = latex(rest, like=expression)
    return f"{latex(factor)} " + (f"({body})" if rest.is_Add else body)


def render(sheets: list[Sheet], header: list[str]) -> str:
    comments = [f"% {line}" for line in header]
    return "\n".join([*comments, _PREAMBLE, *map(_table, sheets), r"\end{document}", ""])


def _table(sheet: Sheet) -> str:
    rows = [
        f"{'' if index else caption(label)} & {row} \\\\ \\addlinespace[10pt]"
        for label, expression in sheet.formulas.items()
        for index, row in enumerate(_rows(expression))
    ]
    return "\n".join(
        [
            "",
            r"\begin{longtable}{rF}",
            rf"\caption{{{caption(sheet.title)}}} \\",
            r"\toprule \addlinespace",
            *rows,
            r"\bottomrule",
            r"\end{longtable}",
        ]
    )


def _rows(expression: sympy.Expr) -> list[str]:
    rows = [""]
    for index, term in enumerate(expression.as_ordered_terms("lex")):
        # TeX does not break a line between \left and \right, and SymPy cannot leave them out.
        text = formula(term).replace(r"\left(", "(").replace(r"\right)", ")")
        if len(rows[-1]) > _ROW_LENGTH:
            rows.append("{}")
        rows[-1] += f" {text}" if text.startswith("-") or not index else f" + {text}"
    return [row.strip() for row in rows]
