"""Conditional power against the effect assumed for the rest of the trial."""

import numpy as np
from scipy.special import ndtr, ndtri

from app.document.figures.chart import Chart
from app.document.figures.colours import INK
from app.document.numbers import chance, plain, stated_percent
from app.rules.boundaries.judgement.outlook import PowerCurve

_STEPS, _TINY = 120, 1e-9


def power_figure(curve: PowerCurve, *, axis: str, factor: float, null: str) -> str:
    """Draw conditional power against the assumed effect, as SVG.

    Effects are labelled times `factor`. `null` names the effect that the test must beat.
    """
    effects, powers = np.array(curve.points).T
    across = np.linspace(effects[0], effects[-1], _STEPS)
    # On the probit scale the curve is all but straight, so this fills the gaps smoothly.
    smooth = ndtr(np.interp(across, effects, ndtri(powers.clip(_TINY, 1 - _TINY))))
    limits = (effects[0], effects[-1])
    chart = Chart(limits, (-0.04, 1.04), height=140, y_name="Conditional power", y_label=stated_percent)
    chart.line(zip(across, smooth, strict=True), INK)
    chart.mark(*curve.trend, "circle", INK, name=f"The trend so far: {chance(curve.trend[1])}")
    chart.mark(*curve.design, "diamond", INK, name=f"The design's effect: {chance(curve.design[1])}")
    chart.mark(*curve.null, "square", INK, name=f"{null}: {chance(curve.null[1])}")
    return chart.svg(axis, lambda effect: plain(factor * effect))
