"""The posterior density of a difference in rates."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from app.reports.figures.canvas import svg_of
from app.reports.figures.colours import GREEN, GREY, INK
from app.stats.bayes.posterior import Credible
from app.stats.statistic import Better


def density_figure(
    density: Sequence[tuple[float, float]], difference: Credible, *, better: Better, axis: str, benefit: str
) -> str:
    """`benefit` labels the area on the treatment's side of zero."""
    values, heights = np.array(density).T * [[100], [1]]
    across = np.unique(np.append(values, np.clip(0, values[0], values[-1])))
    curve = np.interp(across, values, heights)

    def draw(axes: Axes) -> None:
        side = across <= 0 if better == "lower" else across >= 0
        axes.fill_between(across, curve, where=side, color=GREEN, alpha=0.22, linewidth=0, label=benefit)
        axes.plot(across, curve, color=INK, linewidth=1.6)
        base, limits = -0.06 * curve.max(), [100 * limit for limit in difference.interval]
        axes.plot(limits, [base, base], color=INK, linewidth=2)
        axes.plot(100 * difference.mean, base, "s", color=INK, label="Mean and 95% credible interval")
        axes.axvline(0, color=GREY, linewidth=0.9)
        axes.set(xlabel=axis, yticks=[])
        axes.spines["left"].set_visible(False)

    return svg_of(draw, height=2.8)
