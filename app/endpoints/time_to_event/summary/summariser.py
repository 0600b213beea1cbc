"""A group's events, its median time, and its Kaplan-Meier curve."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from app.document.blocks import Block, Details, Row, row
from app.document.columns import cells
from app.document.figures.survival import HorizonMark
from app.document.numbers import because, significant
from app.document.scales import Scale
from app.endpoints.base.curves import curves_figure, curves_table
from app.endpoints.base.listed import of_analysed
from app.endpoints.base.results import Curves, EndpointResult, Outcomes
from app.endpoints.base.summary import Summariser
from app.endpoints.time_to_event.fields import F, TimeToEventEndpoint
from app.endpoints.time_to_event.summary.curves import kaplan_meier_curves
from app.endpoints.time_to_event.summary.parts import PARTS_NOTE, censored_at, count_parts, part_flags, part_rows
from app.stats.comparison import EMPTY_ARM
from app.stats.estimable import NotEstimable
from app.stats.survival.kaplan_meier import kaplan_meier
from app.tables.groups import ByArm

_MEDIAN = (
    "The median is the first time at which the curve is at or below one half. If it rests at exactly one half and "
    "then falls, it is the middle of that stretch."
)


class FollowedSummariser(Summariser[F]):
    """A group's events, the parts of a composite, and the Kaplan-Meier curves."""

    curves_title = "Kaplan-Meier curves"
    curves_description = "The share of subjects free of the event over time"
    curves_table_title = "free of the event, by Kaplan-Meier"

    def _describe(self, analysed: pd.DataFrame) -> dict[str, Any]:
        return super()._describe(analysed) | {"series": count_parts(self.endpoint, analysed)}

    def curves(self, groups: Mapping[str, pd.DataFrame], control: str | None) -> Curves | None:
        return kaplan_meier_curves(groups, control)

    def followed_until(self, recorded: pd.DataFrame, end: float) -> pd.DataFrame:
        return censored_at(self.endpoint, recorded, end)

    def flags(self, analysed: pd.DataFrame) -> dict[str, pd.Series]:
        return super().flags(analysed) | part_flags(self.endpoint, analysed)

    def rows(self, outcomes: ByArm[Outcomes]) -> Iterator[Row]:
        yield of_analysed(row("With the event, of those analysed", *cells(outcomes, Summariser.in_brief)), outcomes)
        yield from self._own_rows(outcomes)
        yield from part_rows(self.endpoint, outcomes)

    def _own_rows(self, outcomes: ByArm[Outcomes]) -> Iterator[Row]:
        yield from ()

    def notes(self, outcomes: Sequence[Outcomes]) -> list[str]:
        return [PARTS_NOTE] if self.endpoint.parts else []

    def figures(self, result: EndpointResult, who: str, colours: Mapping[str, str]) -> Iterator[Block]:
        if result.curves:
            yield curves_figure(
                result.curves,
                colours,
                unit=self.endpoint.unit,
                title=f"{self.curves_title}: {self.endpoint.label} ({who}; {result.outcomes.total.n:,} analysed)",
                description=f"{self.curves_description}, with the numbers at risk. A table follows.",
                horizon=self._horizon_mark(result),
            )

    def _horizon_mark(self, result: EndpointResult) -> HorizonMark | None:
        return None

    def details(self, result: EndpointResult, who: str) -> Iterator[Block]:
        if result.curves:
            table = curves_table(
                result.curves,
                unit=self.endpoint.unit,
                title=f"{self.endpoint.label}: {self.curves_table_title} ({who})",
                note="Each cell gives the share, its log-log 95% interval, and in brackets the number at risk.",
            )
            yield Details(summary=f"{self.endpoint.label}: the curves in numbers", blocks=[table])


class TimeToEventSummariser(FollowedSummariser[TimeToEventEndpoint]):
    scales = {"hazard-ratio": Scale("Hazard ratio", "", significant, 1.0, has_bare_margin=True)}

    def _describe(self, analysed: pd.DataFrame) -> dict[str, Any]:
        median = (
            EMPTY_ARM if analysed.empty else kaplan_meier(time=analysed["time"], event=analysed["value"]).median().time
        )
        return super()._describe(analysed) | {"median_time": median}

    def _own_rows(self, outcomes: ByArm[Outcomes]) -> Iterator[Row]:
        yield row(f"Median time to the event, in {self.endpoint.unit}", *cells(outcomes, _median))

    def notes(self, outcomes: Sequence[Outcomes]) -> list[str]:
        medians = [each.median_time for each in outcomes if isinstance(each.median_time, NotEstimable)]
        whys = dict.fromkeys(f"A median is not estimable: {because(median)}." for median in medians)
        return [*whys, *([_MEDIAN] if len(medians) < len(outcomes) else []), *super().notes(outcomes)]


def _median(outcomes: Outcomes) -> str:
    assert outcomes.median_time is not None
    return significant(outcomes.median_time)
