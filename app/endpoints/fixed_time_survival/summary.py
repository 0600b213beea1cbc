"""A group's Kaplan-Meier curve, and its height at the horizon."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from app.document.blocks import Row, row
from app.document.columns import cells
from app.document.figures.survival import HorizonMark
from app.document.numbers import percent, points, reasons, whole
from app.document.scales import Scale
from app.endpoints.base.listed import of_analysed
from app.endpoints.base.results import EndpointResult, GroupSummary, Outcomes
from app.endpoints.fixed_time_survival.fields import FixedTimeSurvivalEndpoint, H
from app.endpoints.time_to_event.summary.summariser import FollowedSummariser
from app.stats.estimable import NotEstimable
from app.tables.groups import ByArm


class HorizonSummariser(FollowedSummariser[H]):
    """A group's `figures` are its `estimate` up to the horizon, that one's `standard_error`, and some counts."""

    def _describe(self, analysed: pd.DataFrame) -> dict[str, Any]:
        time, event, flags = analysed["time"], analysed["value"], self.flags(analysed)
        found = self.endpoint.summary.of_group(time=time, event=event)
        value, error = (found, found) if isinstance(found, NotEstimable) else (found.value, found.standard_error)
        counts = {name: float(flags[name].sum()) for name in ("by_then", "at_risk")}
        return super()._describe(analysed) | {"figures": {"estimate": value, "standard_error": error, **counts}}

    @property
    def horizon(self) -> float:
        return self.endpoint.horizon

    def behind_figures(self, analysed: pd.DataFrame) -> list[pd.Series]:
        return [self.flags(analysed)["at_risk"]]

    def flags(self, analysed: pd.DataFrame) -> dict[str, pd.Series]:
        time, horizon = analysed["time"], self.endpoint.horizon
        return super().flags(analysed) | {
            "by_then": (analysed["value"] > 0) & (time <= horizon),
            "at_risk": time >= horizon,
        }

    def _own_rows(self, outcomes: ByArm[Outcomes]) -> Iterator[Row]:
        when = self.endpoint.summary.when

        def line(label: str, name: str) -> Row:
            return of_analysed(row(label, *cells(outcomes, lambda each: whole(each.figures[name]))), outcomes, name)

        yield line(f"With the event by {when}", "by_then")
        yield line(f"Still at risk at {when}", "at_risk")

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
