"""A group's Kaplan-Meier curve, and its height at the horizon."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from app.document.blocks import Row, row
from app.document.columns import cells
from app.document.figures.survival import HorizonMark
from app.document.numbers import percent, points, reasons, whole
from app.document.scales import Scale
from app.endpoints.base.results import EndpointResult, GroupSummary, Outcomes
from app.endpoints.fixed_time_survival.fields import FixedTimeSurvivalEndpoint, H
from app.endpoints.time_to_event.summary.summariser import FollowedSummariser
from app.stats.estimable import NotEstimable
from app.tables.groups import ByArm


class HorizonSummariser(FollowedSummariser[H]):
    """A group's `figures` are its `estimate` up to the horizon, that one's `standard_error`, and some counts."""

    def _describe(self, analysed: pd.DataFrame) -> dict[str, Any]:
        time, event, horizon = analysed["time"], analysed["value"], self.endpoint.horizon
        found = self.endpoint.summary.of_group(time=time, event=event)
        value, error = (found, found) if isinstance(found, NotEstimable) else (found.value, found.standard_error)
        counts = {"by_then": float(event[time <= horizon].sum()), "at_risk": float(time.ge(horizon).sum())}
        return super()._describe(analysed) | {"figures": {"estimate": value, "standard_error": error, **counts}}

    def _own_rows(self, outcomes: ByArm[Outcomes]) -> Iterator[Row]:
        when = self.endpoint.summary.when
        yield row(f"With the event by {when}", *cells(outcomes, lambda each: whole(each.figures["by_then"])))
        yield row(f"Still at risk at {when}", *cells(outcomes, lambda each: whole(each.figures["at_risk"])))

    def notes(self, outcomes: Sequence[Outcomes]) -> list[str]:
        return [*reasons(each.figures["estimate"] for each in outcomes), *super().notes(outcomes)]

    def _horizon_mark(self, result: EndpointResult) -> HorizonMark:
        return HorizonMark(self.endpoint.horizon, f"Compared at {self.endpoint.summary.when}")


class FixedTimeSurvivalSummariser(HorizonSummariser[FixedTimeSurvivalEndpoint]):
    scales = {
        "survival-difference": Scale(
            "Difference in the share free of the event",
            "percentage points",
            points,
            of_an_arm="share free of the event",
        )
    }

    def nuisance(self, analysed: pd.DataFrame) -> float | NotEstimable:
        found = self.endpoint.summary.of_group(time=analysed["time"], event=analysed["value"])
        return found if isinstance(found, NotEstimable) else found.value

    @staticmethod
    def in_brief(group: GroupSummary) -> str:
        return f"{percent(group.figures['estimate'])} (n = {group.n:,})" if group.n else "n = 0"

    def _own_rows(self, outcomes: ByArm[Outcomes]) -> Iterator[Row]:
        yield from super()._own_rows(outcomes)
        label = f"Free of the event at {self.endpoint.summary.when}, by Kaplan-Meier"
        yield row(label, *cells(outcomes, lambda each: percent(each.figures["estimate"])))
