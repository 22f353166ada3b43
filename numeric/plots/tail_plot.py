"""The data's tail on log-log axes, with the fitted line and its band."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from numeric.inference.fit import Fit
from numeric.inference.observations import Ranks, Top
from numeric.plots import canvas

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ACCENT, _INK = canvas.COLOURS[:2]
# Logarithmic axes overflow near the ends of the doubles.
_LEAST_CHANCE, _GREATEST_RATIO = 1e-100, 1e100
_BODY_SHOWN = 10


@dataclass(frozen=True)
class Asked:
    """`marks` are (level, tail probability). The line also reaches each of the `chances`."""

    marks: Sequence[tuple[float, float]]
    chances: Sequence[float]
    max_bias: float


def draw_tail(
    panel: "Axes", positive: Top, ranks: Ranks, fit: Fit, level: float, asked: Asked
) -> None:
    chances = [*asked.chances, *(chance for _, chance in asked.marks)]
    deepest = max(_BODY_SHOWN * fit.k, 2 * fit.n * max(chances))
    ranks = ranks[ranks <= deepest]
    values = positive.values[np.searchsorted(positive.ranks, ranks)]
    panel.loglog(values, ranks / (fit.n + 1), ".", color=_INK, ms=4, label="data", zorder=3)
    furthest = max(min(*chances, 1 / fit.n) / 2, _LEAST_CHANCE)
    grid = np.geomspace(fit.k / fit.n, furthest, 200)
    line, greatest = fit.return_level(1 / grid), (fit.threshold or 1.0) * _GREATEST_RATIO
    low, high = np.minimum(line.confidence_interval(level, max_bias=asked.max_bias), greatest)
    label = f"{100 * level:g}% band"
    panel.fill_betweenx(grid, low, high, color=_ACCENT, alpha=0.15, linewidth=0, label=label)
    panel.plot(np.minimum(line.estimate, greatest), grid, color=_ACCENT, label="fit")
    if marks := [
        (x, chance) for x, chance in asked.marks if 0 < x < greatest and chance > furthest
    ]:
        panel.plot(*np.transpose(marks), "o", color="black", mfc="none", label="asked", zorder=4)
    panel.set(xlabel="level", ylabel="probability beyond it")
    canvas.set_title(panel, "The tail, and its extrapolation")
