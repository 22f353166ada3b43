"""What `hillworth estimate` answers about quantiles, exceedances and shortfalls."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from hillworth.cli import console
from numeric.inference.extrapolation import Extrapolation
from numeric.inference.fit import Fit


class Kind(NamedTuple):
    """`argument` is the JSON key of what was asked, and `words` describe it."""

    answer: Callable[[Fit, float], Extrapolation]
    argument: str
    words: str


KINDS = {
    "quantiles": Kind(Fit.quantile, "probability", "quantile at {}"),
    "return_levels": Kind(Fit.return_level, "period", "1-in-{} level"),
    "exceedances": Kind(Fit.exceedance, "level", "chance beyond {}"),
    "shortfalls": Kind(Fit.shortfall, "probability", "shortfall at {}"),
}
Answers = dict[str, list[dict[str, Any]]]


def answers(fit: Fit, asked: Mapping[str, Sequence[float]], **interval: Any) -> Answers:
    def row(kind: Kind, value: float) -> dict[str, Any]:
        found = kind.answer(fit, value)
        ends = found.confidence_interval(**interval)._asdict()
        return {
            kind.argument: value,
            "estimate": found.estimate,
            **ends,
            "from_data": found.from_data,
        }

    return {name: [row(KINDS[name], value) for value in values] for name, values in asked.items()}


def table(report: Mapping[str, Any]) -> None:
    rows = [
        [
            kind.words.format(f"{row[kind.argument]:.15g}")
            + (", from the data" if row["from_data"] else ""),
            *(f"{row[column]:.5g}" for column in ("estimate", "low", "high")),
        ]
        for name, kind in KINDS.items()
        for row in report.get(name, ())
    ]
    if rows:
        console.print_line()
        level = f"{100 * report['confidence_level']:g}% from"
        console.print_table(("in this tail", "estimate", level, "to"), rows, numbers_from=1)


def marks(found: Answers) -> list[tuple[float, float]]:
    """Each level that was asked about or found, with its tail probability."""
    return [
        *((row["estimate"], 1 - row["probability"]) for row in found.get("quantiles", ())),
        *((row["estimate"], 1 / row["period"]) for row in found.get("return_levels", ())),
        *((abs(row["level"]), row["estimate"]) for row in found.get("exceedances", ())),
    ]
