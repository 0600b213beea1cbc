"""What any kind's curves over time share: how they are stored, drawn and tabulated."""

from collections.abc import Mapping
from math import floor, log10

import numpy as np

from app.document.blocks import Column, Figure, Table, row, words
from app.document.figures.colours import INK
from app.document.figures.survival import MOST_BANDS, HorizonMark, Stairs, survival_figure
from app.document.numbers import percent, reasons, significant, with_interval
from app.endpoints.base.results import Curve, Curves
from app.stats.columns import Flags, Floats
from app.stats.comparison import Estimate, Interval
from app.stats.competing.incidence import CumulativeIncidence
from app.stats.estimable import NotEstimable

_MOST_STEPS, _MOST_TICKS = 400, 8
_FOLLOWED_SHARE = 0.1


def round_times(longest: float) -> list[float]:
    """Return the few round times, from zero to at most `longest`, at which curves are given in numbers."""
    unit = 10.0 ** floor(log10(longest / _MOST_TICKS))
    step = next(unit * each for each in (1, 2, 3, 5, 10) if longest / (unit * each) < _MOST_TICKS)
    return [float(f"{step * place:.6g}") for place in range(floor(longest / step + 1e-9) + 1)]


def thinned_curve(steps: Floats, is_censored: Flags, longest: float, at_risk: list[int]) -> Curve:
    """Keep what a figure can show of a curve. `steps` has a row for each time: that, the height and its limits."""
    # The last step in each sliver of the axis stands for all in it.
    slivers = np.floor(steps[:, 0] / longest * _MOST_STEPS)
    kept, censored = np.append(np.diff(slivers) > 0, True), steps[is_censored, :2]
    return Curve(
        steps=steps[kept].round(6).tolist(),
        censored=censored.round(6).tolist() if len(censored) <= _MOST_STEPS // 2 else [],
        at_risk=at_risk,
    )


def incidence_curve(fit: CumulativeIncidence, times: list[float], longest: float) -> Curve:
    points = zip(fit.incidence, fit.at(fit.times), strict=True)
    limits = [each.interval if isinstance(each.interval, Interval) else (value, value) for value, each in points]
    is_censored = fit.at_risk - fit.events - fit.competing > np.append(fit.at_risk[1:], 0)
    at_risk = np.append(fit.at_risk, 0)[np.searchsorted(fit.times, times)].tolist()
    curve = thinned_curve(np.column_stack([fit.times, fit.incidence, limits]), is_censored, longest, at_risk)
    return curve.model_copy(update={"cumulative": fit.at(times)})


def landmark_of(times: list[float], arms: Mapping[str, Curve]) -> float | None:
    """Return the last of the round times at which a tenth of every arm is still at risk."""
    followed = [
        time
        for place, time in enumerate(times)
        if place and all(curve.at_risk[place] >= _FOLLOWED_SHARE * curve.at_risk[0] for curve in arms.values())
    ]
    return followed[-1] if followed else None


def curves_figure(
    curves: Curves,
    colours: Mapping[str, str],
    *,
    unit: str,
    title: str,
    description: str,
    horizon: HorizonMark | None = None,
) -> Figure:
    is_marked = any(curve.censored for curve in curves.arms.values())
    has_bands = len(curves.arms) <= MOST_BANDS and not (horizon and horizon.shades_the_gap)
    stairs = [
        Stairs(arm or "All subjects", colours.get(arm, INK), curve.steps, curve.at_risk, curve.censored)
        for arm, curve in curves.arms.items()
    ]
    return Figure(
        title=title,
        description=description,
        svg=survival_figure(stairs, curves.times, unit=unit, shows=curves.shows, horizon=horizon),
        note=("Bands are 95% intervals. " if has_bands else "") + ("Ticks mark censoring." if is_marked else ""),
    )


def curves_table(curves: Curves, *, unit: str, title: str, note: str) -> Table:
    """Give each curve's height, its interval and in brackets the number at risk, at the round times."""
    write = significant if curves.shows == "mean-count" else percent

    def heights(curve: Curve) -> list[Estimate]:
        return curve.event_free if curves.shows == "event-free" else curve.cumulative

    def cell(curve: Curve, place: int) -> str:
        each = heights(curve)[place]
        height = write(each.value) if isinstance(each.interval, NotEstimable) else with_interval(each, write)
        return f"{height} [{curve.at_risk[place]:,}]"

    return Table(
        title=title,
        columns=[words(unit.capitalize()), *(Column(name=arm or "All subjects") for arm in curves.arms)],
        rows=[row(f"{t:,g}", *(cell(each, n) for each in curves.arms.values())) for n, t in enumerate(curves.times)],
        notes=[note, *reasons(each.value for curve in curves.arms.values() for each in heights(curve))],
    )
