"""A group's Kaplan-Meier curve, and the area under it up to the horizon."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from app.document.blocks import Row, row
from app.document.columns import cells
from app.document.figures.survival import HorizonMark
from app.document.numbers import significant
from app.document.scales import Scale
from app.endpoints.base.results import EndpointResult, GroupSummary, Outcomes
from app.endpoints.fixed_time_survival.summary import HorizonSummariser
from app.endpoints.restricted_mean.fields import RestrictedMeanEndpoint
from app.stats.estimable import NotEstimable
from app.stats.survival.curve_summaries import restricted_sd
from app.tables.groups import ByArm


class RestrictedMeanSummariser(HorizonSummariser[RestrictedMeanEndpoint]):
    scales = {
        "restricted-mean-difference": Scale(
            "Difference in mean time free of the event", "", significant, of_an_arm="restricted mean"
        )
    }

    @property
    def scale(self) -> Scale:
        return replace(super().scale, unit=self.endpoint.unit)

    def nuisance(self, analysed: pd.DataFrame) -> float | NotEstimable:
        """Return the standard deviation that the times will have once everyone has reached the horizon."""
        time, event = analysed["time"], analysed["value"]
        if isinstance(mean := self.endpoint.summary.of_group(time=time, event=event), NotEstimable):
            return mean
        return restricted_sd(time=time, event=event, horizon=self.endpoint.horizon)

    @staticmethod
    def in_brief(group: GroupSummary) -> str:
        return f"{significant(group.figures['estimate'])} (n = {group.n:,})" if group.n else "n = 0"

    def _own_rows(self, outcomes: ByArm[Outcomes]) -> Iterator[Row]:
        yield from super()._own_rows(outcomes)
        label = f"Mean {self.endpoint.unit} free of the event, of the first {self.endpoint.horizon:,g} (standard error)"
        yield row(label, *cells(outcomes, _mean_and_error))

    def _horizon_mark(self, result: EndpointResult) -> HorizonMark:
        arms = list(result.outcomes.arms.values())
        has_gap = len(arms) == 2 and not any(isinstance(each.figures["estimate"], NotEstimable) for each in arms)
        return HorizonMark(self.endpoint.horizon, f"Compared up to {self.endpoint.summary.when}", has_gap)


def _mean_and_error(group: GroupSummary) -> str:
    mean, error = group.figures["estimate"], group.figures["standard_error"]
    return significant(mean) if isinstance(mean, NotEstimable) else f"{significant(mean, 4)} ({significant(error)})"
