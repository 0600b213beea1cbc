"""A group's events, its median time, and its Kaplan-Meier curve."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from app.document.blocks import Block, Column, Details, Figure, Row, Table, row, words
from app.document.columns import cells
from app.document.figures.colours import INK
from app.document.figures.survival import MOST_BANDS, Stairs, survival_figure
from app.document.numbers import because, percent, reasons, significant, with_interval
from app.document.scales import Scale
from app.endpoints.base.results import Curve, Curves, EndpointResult, Outcomes
from app.endpoints.base.summary import Summariser
from app.endpoints.time_to_event.fields import TimeToEventEndpoint
from app.endpoints.time_to_event.summary.curves import kaplan_meier_curves
from app.stats.comparison import EMPTY_ARM
from app.stats.estimable import NotEstimable
from app.stats.survival.kaplan_meier import kaplan_meier
from app.tables.groups import ByArm


class TimeToEventSummariser(Summariser[TimeToEventEndpoint]):
    scales = {"hazard-ratio": Scale("Hazard ratio", "", significant, 1.0)}

    def _describe(self, analysed: pd.DataFrame) -> dict[str, Any]:
        median = (
            EMPTY_ARM if analysed.empty else kaplan_meier(time=analysed["time"], event=analysed["value"]).median().time
        )
        return super()._describe(analysed) | {"median_time": median}

    def curves(self, groups: Mapping[str, pd.DataFrame], control: str | None) -> Curves | None:
        return kaplan_meier_curves(groups, control)

    def rows(self, outcomes: ByArm[Outcomes]) -> Iterator[Row]:
        yield from super().rows(outcomes)
        yield row(f"Median time to the event, in {self.endpoint.unit}", *cells(outcomes, _median))

    def notes(self, outcomes: Sequence[Outcomes]) -> list[str]:
        medians = [each.median_time for each in outcomes if isinstance(each.median_time, NotEstimable)]
        return list(dict.fromkeys(f"A median is not estimable: {because(median)}." for median in medians))

    def figures(self, result: EndpointResult, who: str, colours: Mapping[str, str]) -> Iterator[Block]:
        if result.curves:
            yield _figure(self.endpoint, f"{who}; {result.outcomes.total.n:,} analysed", result.curves, colours)

    def details(self, result: EndpointResult, who: str) -> Iterator[Block]:
        if result.curves:
            table = _event_free(self.endpoint, who, result.curves)
            yield Details(summary=f"{self.endpoint.label}: the curves in numbers", blocks=[table])


def _figure(endpoint: TimeToEventEndpoint, who: str, curves: Curves, colours: Mapping[str, str]) -> Figure:
    is_marked = any(curve.censored for curve in curves.arms.values())
    stairs = [
        Stairs(arm or "All subjects", colours.get(arm, INK), curve.steps, curve.at_risk, curve.censored)
        for arm, curve in curves.arms.items()
    ]
    return Figure(
        title=f"Kaplan-Meier curves: {endpoint.label} ({who})",
        description="The share of subjects free of the event over time, with the numbers at risk. A table follows.",
        svg=survival_figure(stairs, curves.times, unit=endpoint.unit),
        note=("Bands are 95% intervals. " if len(curves.arms) <= MOST_BANDS else "")
        + ("Ticks mark censoring." if is_marked else ""),
    )


def _event_free(endpoint: TimeToEventEndpoint, who: str, curves: Curves) -> Table:
    def cell(curve: Curve, place: int) -> str:
        free = curve.event_free[place]
        share = percent(free.value) if isinstance(free.interval, NotEstimable) else with_interval(free, percent)
        return f"{share} [{curve.at_risk[place]:,}]"

    return Table(
        title=f"{endpoint.label}: free of the event, by Kaplan-Meier ({who})",
        columns=[words(endpoint.unit.capitalize()), *(Column(name=arm or "All subjects") for arm in curves.arms)],
        rows=[row(f"{t:,g}", *(cell(each, n) for each in curves.arms.values())) for n, t in enumerate(curves.times)],
        notes=[
            "Each cell gives the share, its log-log 95% interval, and in brackets the number at risk.",
            *reasons(free.value for curve in curves.arms.values() for free in curve.event_free),
        ],
    )


def _median(outcomes: Outcomes) -> str:
    assert outcomes.median_time is not None
    return significant(outcomes.median_time)
