"""Rejection probability against k, in the manner of the core paper's Figures 1 and 2."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from numeric.laws.coverage_curves import CoverageCurves
from numeric.plots import canvas

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARKERS = "osD^vP*"
_MARKED_POINTS = 12
_LABELS = {
    "lr": "LR",
    "bartlett": "Bartlett LR",
    "wald": "Wald",
    "wald-corrected": "Wald, corrected",
    "score-corrected": "score, corrected",
}


@canvas.own_style()
def plot_coverage(curves: Sequence[CoverageCurves], path: Path) -> None:
    """A panel for each set of curves, and one legend."""
    figure, axes = canvas.panels(len(curves))
    for panel, one in zip(axes, curves, strict=True):
        _draw(panel, one)
    first, key = curves[0], axes[0]
    if not np.isnan(first.exact).all():
        key.plot([], [], color="0.4", label="exact")
    if first.order is not None:
        order = (
            f"order {first.order}"
            if isinstance(first.order, int)
            else first.order.replace("-", " ").title()
        )
        key.plot([], [], "--", color="0.4", label=f"predicted, {order}")
    if not np.isnan(first.simulated).all():
        key.errorbar(
            [np.nan],
            [np.nan],
            [1],
            fmt="o",
            color="0.4",
            mfc="white",
            ms=4,
            label="simulated ± 2 s.e.",
        )
    figure.legend(
        *key.get_legend_handles_labels(),
        loc="outside lower center",
        ncols=4,
        frameon=False,
        fontsize=9,
    )
    canvas.save(figure, path)


def _draw(panel: "Axes", curves: CoverageCurves) -> None:
    k, alpha = curves.k, 1 - curves.confidence_level
    panel.axhline(alpha, color="0.6", linewidth=0.8)
    stride = max(len(k) // _MARKED_POINTS, 1)
    for i, method in enumerate(curves.methods):
        colour, marker = canvas.COLOURS[i % 7], _MARKERS[i % 7]
        panel.plot(
            [],
            [],
            color=colour,
            marker=marker,
            mfc="white",
            ms=4,
            label=_LABELS.get(method, method),
        )
        panel.plot(
            k, 1 - curves.exact[i], color=colour, linewidth=1.2, marker="_" if len(k) == 1 else ""
        )
        panel.plot(k, 1 - curves.predicted[i], "--", color=colour, linewidth=1)
        # Methods take turns, so that their error bars do not hide one another.
        some = slice(i * stride // len(curves.methods), None, stride)
        rejected, error = 1 - curves.simulated[i, some], 2 * curves.standard_error[i, some]
        panel.errorbar(
            k[some], rejected, error, fmt=marker, color=colour, mfc="white", ms=3.5, elinewidth=0.8
        )
    # A truncated series may run far off; the true values set the scale.
    reach = np.nan_to_num(2 * curves.standard_error).max()
    true = np.where(np.isnan(curves.exact), curves.simulated, curves.exact)
    true = np.where(np.isnan(true), curves.predicted, true)
    low, high = min(1 - true.max(), alpha) - reach, max(1 - true.min(), alpha) + reach
    margin = 0.08 * (high - low) + 1e-4
    panel.set(xlabel="$k$", ylabel="rejection probability", ylim=(low - margin, high + margin))
    panel.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    name = canvas.greek(repr(curves.model))
    about = f", quantile at {curves.probability:.15g}" if curves.probability else ""
    canvas.set_title(panel, f"{name}, n = {curves.n:,}, α = {alpha:.3g}{about}")
