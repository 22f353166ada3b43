"""`hillworth derive`."""

from typing import Annotated, Literal

import typer

from derive.cli import console, options


def derive(
    quantity: Annotated[str, typer.Argument(metavar="QUANTITY", help="One of those above.")],
    order: Annotated[int, typer.Option(metavar="N", help="Print terms 1 to N.")] = 3,
    method: options.Methods = None,
    statistic: options.Statistic = None,
    cumulants: options.Cumulants = None,
    form: Annotated[
        Literal["text", "latex", "json"], typer.Option("--format", help="How to print.")
    ] = "text",
) -> None:
    """Print exact terms of an expansion.

    \b
    Polynomials: hermite, edgeworth, edgeworth-density, cornish-fisher,
      inversion, coverage, one-sided-coverage, critical-value, bartlett-factor

    \b
    Example:
      hillworth derive coverage --order 2 --method bartlett
    """
    from derive.emit import json, latex, layout
    from derive.emit.tables import Selection
    from derive.formula.arguments import read_cumulants, read_statistic

    name = quantity.lower().replace("_", "-")
    selection = Selection(
        order, (name,), options.names(method), read_statistic(statistic), read_cumulants(cumulants)
    )
    with console.progress("Deriving"):
        tables = selection.tables(count_terms=True)
        sheets = list(map(layout.Sheet.of, tables))
    if form == "json":
        console.print_line(json.render(tables, []).rstrip())
    elif form == "latex":
        console.print_line(latex.render(sheets, []).rstrip())
    else:
        console.print_line(layout.text(sheets, console.width()))
