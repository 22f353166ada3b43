"""Options that several commands share."""

from typing import Annotated, TypeAlias

import typer

Methods: TypeAlias = Annotated[
    list[str] | None,
    typer.Option(
        "--method",
        metavar="NAME",
        help="wald, score, lr, bartlett, wald-corrected, score-corrected or gamma; may repeat.",
    ),
]
Statistic: TypeAlias = Annotated[
    str | None,
    typer.Option(
        metavar="FORMULA", help="Your own test statistic, in k and w = Hill/gamma: 'k*log(w)^2'."
    ),
]
Cumulants: TypeAlias = Annotated[
    str | None,
    typer.Option(
        metavar="K3,K4,...",
        help="Standardized cumulants, numbers or names, or 'symbolic'. Default: the exponential's.",
    ),
]


def names(given: list[str] | None) -> tuple[str, ...]:
    """The values of an option that may repeat or hold a comma-separated list."""
    parts = (part.strip().lower() for text in given or () for part in text.split(","))
    return tuple(dict.fromkeys(parts))
