"""The posterior density of an effect that is read in per cent, such as a difference in rates."""

from collections.abc import Sequence

import numpy as np

from app.document.figures.chart import Chart
from app.document.figures.colours import GREEN, GREY, INK, pale
from app.document.numbers import plain
from app.stats.bayes.posterior import Credible
from app.stats.statistic import Better


def density_figure(
    density: Sequence[tuple[float, float]],
    difference: Credible,
    *,
    better: Better,
    axis: str,
    benefit: str,
    null: float = 0.0,
    centre: str = "Mean",
) -> str:
    """Draw the posterior density of an effect, with its credible interval, as SVG.

    `benefit` labels the area on the treatment's side of the `null`. `centre` says what the estimate is.
    """
    values, heights = np.array(density).T
    peak, edge = float(heights.max()) or 1.0, float(np.clip(null, values[0], values[-1]))
    margin = 0.04 * (values[-1] - values[0])
    chart = Chart(
        (min(values[0], null - margin), max(values[-1], null + margin)), (-0.14 * peak, 1.04 * peak), height=130
    )
    side = [(x, y) for x, y in density if (x < edge if better == "lower" else x > edge)]
    side = sorted([*side, (edge, float(np.interp(edge, values, heights)))])
    chart.area([(side[0][0], 0), *side, (side[-1][0], 0)], pale(GREEN, 0.25), name=benefit)
    chart.line([(null, chart.y.low), (null, chart.y.high)], GREY, width=0.8)
    chart.line(density, INK)
    chart.line([(limit, -0.07 * peak) for limit in difference.interval], INK, width=2)
    chart.mark(difference.mean, -0.07 * peak, "square", INK, name=f"{centre} and 95% credible interval")
    return chart.svg(axis, lambda value: plain(100 * value))
