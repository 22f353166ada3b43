"""An estimator's whole path with its band, and whether the fit holds above the threshold."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import scipy

from numeric.estimators.offers import Offer
from numeric.inference.assembly import MOST_EXPANDED
from numeric.inference.fit import EstimatorFit
from numeric.inference.observations import Observations, Ranks, Top
from numeric.inference.path import estimates_along, spread_in_logs
from numeric.methods.base import Options
from numeric.methods.evidence import Evidence
from numeric.methods.registry import estimate_method_for
from numeric.plots import canvas
from numeric.plots.tail_plot import Asked, draw_tail
from numeric.support import cautions
from numeric.support.arguments import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DRAWN_POINTS = 1500
_ACCENT, _INK = canvas.COLOURS[:2]


@canvas.own_style()
def plot_fit(
    sample: Observations,
    fit: EstimatorFit,
    level: float,
    name: str,
    path: Path,
    asked: Asked | None = None,
    censored_at: float | None = None,
) -> None:
    figure, axes = canvas.panels(3 if asked else 2)
    left, right = axes[:2]
    positive = sample.positive(2, "a plot")
    seen = positive if censored_at is None else sample.capped(censored_at).top(positive.k)
    _draw_path(left, seen, fit, level)
    kind = "Hill plot" if Offer.MEAN_LOG_EXCESS in fit.estimator.offers else "Path"
    canvas.set_title(
        left, f"{kind} of {name}, {sample.tail} {'values' if sample.tail == 'absolute' else 'tail'}"
    )
    _draw_fit(right, positive, fit, level)
    if asked:
        ranks = spread_in_logs(1, positive.k, _DRAWN_POINTS)
        draw_tail(axes[2], positive, ranks, fit, level, asked)
    for panel in axes:
        for text in panel.legend(frameon=False, fontsize=9).get_texts():
            text.set_parse_math(False)
    canvas.save(figure, path)


def _path(positive: Top, fit: EstimatorFit) -> tuple[Ranks, Floats]:
    if Offer.MEAN_LOG_EXCESS not in fit.estimator.offers:
        top = positive.first(min(positive.k, max(MOST_EXPANDED, fit.k)))
        k = spread_in_logs(1, top.k, _DRAWN_POINTS)
        return k, estimates_along(fit.estimator, top.expanded()[::-1], fit.n, k.tolist())
    # A mean log-excess allows for censoring, and needs no table to be written out.
    k = spread_in_logs(min(fit.censored + 1, positive.k), positive.k, _DRAWN_POINTS)
    sums = np.r_[0, np.cumsum(-positive.ranks[:-1] * np.diff(positive.log_excesses))]
    estimates = sums[np.searchsorted(positive.ranks, k + 1)] / (k - fit.censored)
    return k, np.where(estimates > 0, estimates, np.nan)


def _draw_path(panel: "Axes", positive: Top, fit: EstimatorFit, level: float) -> None:
    is_hill = Offer.MEAN_LOG_EXCESS in fit.estimator.offers
    k, estimates = _path(positive, fit)
    method = estimate_method_for("bartlett" if is_hill else "score", fit.estimator)
    evidence = Evidence(fit.estimator, estimates, k - fit.censored)
    low, high = method.intervals(evidence, level, Options())
    with cautions.collected():
        ends = fit.confidence_interval(level)
    # Values near 0 make the last few k shoot up, and some estimators plunge at the first few.
    body = np.r_[estimates[(k <= 0.9 * k[-1]) & (k >= (1 if is_hill else 10))], fit.gamma]
    top = 1.08 * max(np.nanmax(body), min(ends.high, 2.5 * fit.gamma), 0.1 * abs(fit.gamma))
    label = f"{100 * level:g}% band, for independent data"
    # A band without an upper end must still be drawn.
    panel.fill_between(
        k, low, np.minimum(high, 2 * top), color=_INK, alpha=0.18, linewidth=0, label=label
    )
    label = "Hill" if is_hill else canvas.as_text(fit.estimator.label)
    panel.plot(k, estimates, color=_INK, linewidth=1.1, label=f"{label} estimate")
    panel.plot([fit.k] * 2, np.minimum(ends, 2 * top), color=_ACCENT)
    label = f"k = {fit.k}, corrected" if fit.correction else f"k = {fit.k}"
    panel.plot(fit.k, fit.gamma, "o", color=_ACCENT, ms=4, label=label)
    panel.set(
        xscale="log", xlabel="$k$", ylabel=r"$\gamma$", ylim=(min(1.08 * np.nanmin(body), 0), top)
    )


def _draw_fit(panel: "Axes", positive: Top, fit: EstimatorFit, level: float) -> None:
    """Above the threshold, the i-th largest of k Pareto values has a Beta tail probability."""
    ranks, threshold = spread_in_logs(1, fit.k, _DRAWN_POINTS), fit.threshold or 1.0
    values = positive.values[np.searchsorted(positive.ranks, ranks)]
    places = np.log((fit.k + 1) / ranks)
    panel.plot(places, np.log(values / threshold), ".", color=_INK, ms=4, label="data", zorder=3)
    # Only a heavy tail is a line here.
    if fit.gamma > 0:
        tails = ((1 + level) / 2, (1 - level) / 2)
        low, high = (-np.log(scipy.special.betaincinv(ranks, fit.k + 1 - ranks, p)) for p in tails)
        label = f"{100 * level:g}% of samples, at each rank"
        panel.fill_between(
            places,
            fit.gamma * low,
            fit.gamma * high,
            color=_ACCENT,
            alpha=0.15,
            linewidth=0,
            label=label,
        )
        panel.plot(places, fit.gamma * places, color=_ACCENT, label=f"fit, γ = {fit.gamma:.3g}")
    panel.set(xlabel=r"$\log((k + 1)/i)$", ylabel=r"$\log(X_{(i)}/\mathrm{threshold})$")
    canvas.set_title(panel, "Does the fit hold above the threshold?")
