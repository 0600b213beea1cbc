"""A group's rate of events, and its mean count of them over time."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from app.document.blocks import Block, Details
from app.endpoints.base.curves import curves_figure, curves_table, round_times, thinned_curve
from app.endpoints.base.results import Curve, Curves, EndpointResult
from app.endpoints.counts.summary import RATE_RATIO, RateSummariser
from app.stats.counts.mean_count import mean_cumulative_count

_DEATH = "Death only ends follow-up, so where it is common the curve overstates the events that subjects really have."


class RecurrentEventsSummariser(RateSummariser):
    scales = {"recurrence-ratio": RATE_RATIO}

    def curves(self, groups: Mapping[str, pd.DataFrame], control: str | None) -> Curves | None:
        followed = {arm: rows for arm, rows in groups.items() if len(rows)}
        longest = max((float(rows["time"].max()) for rows in followed.values()), default=0.0)
        if longest == 0:
            return None
        times = round_times(longest)
        arms = {arm: _curve(rows, times, longest) for arm, rows in followed.items()}
        return Curves(times=times, arms=arms, shows="mean-count")

    def followed_until(self, recorded: pd.DataFrame, end: float) -> pd.DataFrame:
        times = recorded["times"].map(lambda each: tuple(time for time in each if time <= end))
        value = times.map(len).astype(float).where(recorded["value"].notna())
        return recorded.assign(times=times, value=value, time=recorded["time"].clip(upper=end))

    def figures(self, result: EndpointResult, who: str, colours: Mapping[str, str]) -> Iterator[Block]:
        if result.curves:
            figure = curves_figure(
                result.curves,
                colours,
                unit=self.endpoint.unit,
                title=f"{self.endpoint.label}: mean cumulative count ({who}; {result.outcomes.total.n:,} analysed)",
                description="The mean number of events that a subject has had by each time, with the numbers at risk. "
                "A table follows.",
            )
            yield figure.model_copy(update={"note": figure.note + _DEATH})

    def details(self, result: EndpointResult, who: str) -> Iterator[Block]:
        if result.curves:
            table = curves_table(
                result.curves,
                unit=self.endpoint.unit,
                title=f"{self.endpoint.label}: events per subject so far, by Nelson and Aalen's estimate ({who})",
                note="Each cell gives the mean count, its robust 95% interval, and in brackets the number at risk.",
            )
            yield Details(summary=f"{self.endpoint.label}: the curves in numbers", blocks=[table])


def _curve(rows: pd.DataFrame, times: list[float], longest: float) -> Curve:
    fit = mean_cumulative_count(follow_up=rows["time"], event_times=rows["times"].tolist())
    steps = np.column_stack([fit.times, fit.mean, *fit.limits()])
    # The curve goes on, level, to the end of the longest follow-up.
    steps = np.vstack([steps, [rows["time"].max(), *(steps[-1, 1:] if len(steps) else np.zeros(3))]])
    at_risk = [int(rows["time"].ge(time).sum()) for time in times]
    curve = thinned_curve(steps, np.zeros(len(steps), dtype=bool), longest, at_risk)
    return curve.model_copy(update={"cumulative": fit.at(times)})
