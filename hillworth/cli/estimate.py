"""`hillworth estimate`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from hillworth.cli import choices, console, options

if TYPE_CHECKING:
    from numeric.estimators import Estimator


def estimate(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE", help="CSV, text, .xlsx or .npy, zipped or not; - for a pipe."
        ),
    ],
    k: Annotated[
        str, typer.Option("-k", metavar="K", help="Top values to use, or blocks.")
    ] = "auto",
    column: Annotated[
        str | None, typer.Option(metavar="NAME", help="A name, or a position from 1.")
    ] = None,
    method: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Which intervals; may repeat, or be 'all'."),
    ] = None,
    level: options.Level = 0.95,
    alternative: options.Sides = "two-sided",
    corrected: Annotated[
        bool | None,
        typer.Option("--corrected/--uncorrected", help="Force the bias correction on or off."),
    ] = None,
    tail: Annotated[
        Literal["upper", "lower", "absolute"], typer.Option(help="Which tail, or absolute values.")
    ] = "upper",
    threshold: Annotated[
        float | None, typer.Option(metavar="X", help="In place of -k: use the values beyond X.")
    ] = None,
    censored_at: Annotated[
        float | None, typer.Option(metavar="X", help="The values were capped at this limit.")
    ] = None,
    dependent: Annotated[
        bool, typer.Option("--dependent", help="A time series, whose extremes may cluster.")
    ] = False,
    max_bias: Annotated[
        float, typer.Option(metavar="SHARE", help="Widen the intervals for a bias up to this.")
    ] = 0,
    quantile: Annotated[
        list[float] | None, typer.Option(metavar="P", help="The quantile at, say, 0.999.")
    ] = None,
    return_period: Annotated[
        list[float] | None, typer.Option(metavar="T", help="The level that 1 value in T exceeds.")
    ] = None,
    exceed: Annotated[
        list[float] | None, typer.Option(metavar="X", help="The chance of a value beyond X.")
    ] = None,
    shortfall: Annotated[
        list[float] | None, typer.Option(metavar="P", help="The mean beyond the quantile at P.")
    ] = None,
    estimator: options.Estimator = None,
    per_block: options.PerBlock = None,
    weibull: Annotated[
        bool, typer.Option("--weibull", help="Estimate the Weibull-tail index tau.")
    ] = False,
    resamples: Annotated[int, typer.Option(metavar="N", help="For the bootstraps.")] = 1000,
    seed: options.Seed = 0,
    plot: options.Plot = None,
    form: console.ReportFormat = "text",
    nan_policy: Annotated[
        Literal["raise", "omit"], typer.Option(help="What to do with missing values.")
    ] = "raise",
    missing: Annotated[
        list[str] | None, typer.Option(metavar="CODE", help="Marks a missing value; may repeat.")
    ] = None,
    counts: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="How often each value occurs.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="A workbook's sheet.")] = None,
    delimiter: Annotated[
        str | None, typer.Option(metavar="C", help="A character, tab, space or none.")
    ] = None,
    decimal: Annotated[str | None, typer.Option(metavar="C", help="The mark: . or ,")] = None,
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help="Such as cp1252.")] = None,
    header: Annotated[
        bool | None, typer.Option("--header/--no-header", help="Whether the first row is names.")
    ] = None,
    skip_rows: Annotated[int, typer.Option(metavar="N", help="Leave out the first lines.")] = 0,
    skip_footer: Annotated[int, typer.Option(metavar="N", help="Leave out the last rows.")] = 0,
) -> None:
    """The tail index of a data file, with intervals.

    It reports gamma, the extreme value index, and 1/gamma, the tail exponent.
    By default k is chosen so that the intervals keep their coverage.
    --quantile, --return-period, --exceed and --shortfall may each repeat.

    \b
    The methods and estimators are explained below the options. Estimators
    other than Hill's have the methods score, wald and calibrated, which inverts
    their simulated law. --estimator also takes blocks:per_block=R, dpr, and
    weibull, for the index tau of a Weibull-type tail.

    \b
    Example:
      hillworth estimate losses.csv --column loss --plot hill.png
    """
    import numeric
    from hillworth.cli import fit_report, tail_report
    from numeric.estimators.offers import Offer
    from numeric.inference import assembly
    from numeric.inference.observations import Observations
    from numeric.plots.canvas import require_target
    from numeric.support.arguments import confidence
    from numeric.support.cautions import collected

    definition = _estimator(estimator, per_block, weibull)
    given = {"corrected": corrected, "censored_at": censored_at, "dependent": dependent or None}
    adjustments: dict[str, Any] = {
        name: value for name, value in given.items() if value is not None
    }
    of_interval: dict[str, Any] = {"max_bias": max_bias} if max_bias else {}
    if (adjustments or of_interval) and Offer.ADJUSTMENTS not in definition.offers:
        option = next(iter(adjustments | of_interval)).replace("_", "-")
        raise ValueError(f"--{option} is for the Hill estimator alone")
    questions = zip(tail_report.KINDS, (quantile, return_period, exceed, shortfall), strict=True)
    asked = {kind: values for kind, values in questions if values}
    if asked and Offer.EXTRAPOLATION not in definition.offers:
        raise ValueError("quantiles and exceedances are for the Hill estimator alone")
    is_restricted = bool(dependent or max_bias or censored_at)
    methods = _methods(options.names(method), definition, form == "json", is_restricted)
    confidence(level)
    if plot is not None and (definition.in_blocks or definition.index != "gamma"):
        raise ValueError("--plot is for estimators of gamma from the top k values")
    if plot:
        require_target(plot)
    with console.progress("Reading") as advance:
        data = numeric.read_column(
            file,
            column,
            sheet=sheet,
            delimiter=delimiter,
            decimal=decimal,
            encoding=encoding,
            header=header,
            skip_rows=skip_rows,
            skip_footer=skip_footer,
            allow_missing=nan_policy == "omit",
            missing=missing or (),
            counts=counts,
            progress=advance,
        )
    sample = Observations.of(data.values, "omit", tail, data.counts)
    notes = [*data.notes, *fit_report.about_signs(sample)]
    for note in notes:
        console.note(f"note: {note}")
    count: Any = "auto" if k.lower() == "auto" else _number(k, sample.n)
    of_interval |= {"alternative": alternative, "n_resamples": resamples, "rng": seed}
    with collected() as caught, console.progress("Estimating"):
        fit = assembly.fit(definition, sample, count, threshold, **adjustments)
        intervals = {m: fit.confidence_interval(level, m, **of_interval)._asdict() for m in methods}
        answers = tail_report.answers(
            fit, asked, confidence_level=level, alternative=alternative, max_bias=max_bias
        )
    cautions = list(dict.fromkeys(map(str, caught)))
    for caution in cautions:
        console.note(f"warning: {caution}")
    report = {
        "estimator": choices.label(definition),
        "n": sample.n,
        "omitted": sample.omitted,
        "auto": count == "auto" and threshold is None,
        **fit_report.estimates(fit),
        "column": data.name,
        "tail": tail,
        "confidence_level": level,
        "alternative": alternative,
        "max_bias": max_bias,
        "intervals": intervals,
        **answers,
        "diagnostics": {name: asdict(check) for name, check in fit.diagnostics.items()},
        "notes": [*notes, *cautions],
        "warnings": cautions,
    }
    (console.print_json if form == "json" else fit_report.show)(report)
    if plot:
        from numeric.plots.fit_plot import plot_fit
        from numeric.plots.tail_plot import Asked

        reach = Asked(tail_report.marks(answers), [1 - p for p in shortfall or ()], max_bias)
        plot_fit(sample, fit, level, data.name, plot, reach if asked else None, censored_at)


def _estimator(name: str | None, per_block: int | None, weibull: bool) -> "Estimator":
    from numeric.estimators import WeibullTail

    if weibull and (name is not None or per_block is not None):
        raise ValueError("--weibull names an estimator, so it excludes --estimator and --per-block")
    return WeibullTail() if weibull else choices.estimator(name, per_block)


def _methods(
    named: tuple[str, ...], estimator: "Estimator", is_json: bool, is_restricted: bool
) -> list[str]:
    """By default the estimator's own; in JSON, the others that need the estimate alone as well."""
    from numeric.methods import registry

    quick = registry.estimate_methods_for(estimator)
    if "all" in named:
        return list(quick if is_restricted else registry.methods_for(estimator))
    if named:
        return [registry.method_for(name, estimator).name for name in named]
    in_order = sorted(quick, key=lambda name: name != estimator.default_method)
    return in_order if is_json else in_order[:1]


def _number(text: str, n: int) -> int:
    try:
        return options.whole("-k", text)
    except ValueError:
        raise ValueError(
            f"k must be auto or a whole number from 1 to {n - 1}, not {text}"
        ) from None
