"""A group's measurements at each visit, as they were observed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from app.document.blocks import Block, Figure, Row, row
from app.document.columns import cells
from app.document.figures.colours import INK
from app.document.figures.visits import MeansOverVisits, visits_figure
from app.document.numbers import listed, significant, whole
from app.document.scales import Scale
from app.endpoints.base.listed import analysed_row
from app.endpoints.base.results import EndpointResult, GroupSummary, Outcomes
from app.endpoints.base.summary import Summariser
from app.endpoints.repeated_measures.fields import RepeatedMeasuresEndpoint
from app.stats.comparison import Estimate, Interval
from app.stats.descriptive import summarise
from app.stats.estimable import NotEstimable
from app.stats.repeated.pooled import pooled_sd_over_visits
from app.stats.shifts import mean_estimate
from app.tables.groups import ByArm

_SCALE = Scale("Modelled difference in means", "", significant, of_an_arm="observed mean")
_NO_SPREAD = NotEstimable("the values have no spread")


class RepeatedMeasuresSummariser(Summariser[RepeatedMeasuresEndpoint]):
    scales = {"difference-over-visits": _SCALE}

    @property
    def scale(self) -> Scale:
        return replace(_SCALE, unit=self.endpoint.unit or "")

    def analysed(self, due: pd.DataFrame) -> pd.DataFrame:
        """Return the subjects with a value at any visit, and with a baseline if the model has one."""
        is_known = due[self.endpoint.value_columns].notna().any(axis="columns")
        return due[is_known & due["baseline"].notna() if self.endpoint.has_baseline else is_known]

    def is_missing(self, due: pd.DataFrame) -> pd.Series:
        return pd.Series(~due.index.isin(self.analysed(due).index), index=due.index)

    def behind_figures(self, analysed: pd.DataFrame) -> list[pd.Series]:
        return [analysed[column].notna() for column in ("value", *self.endpoint.value_columns)]

    def listed(self, analysed: pd.DataFrame) -> dict[str, pd.Series]:
        endpoint = self.endpoint
        found = {"Baseline": analysed["baseline"]} if endpoint.has_baseline else {}
        change = ", change" if endpoint.subtract_baseline else ""
        visits = zip(endpoint.visits, endpoint.value_columns, strict=True)
        return found | {f"{visit.name}{change}": analysed[column].round(6) for visit, column in visits}

    def _describe(self, analysed: pd.DataFrame) -> dict[str, Any]:
        tested = analysed["value"].dropna()
        figures = {"complete": float(len(tested)), "mean": summarise(tested).mean}
        if self.endpoint.has_baseline:
            before = summarise(analysed["baseline"])
            figures |= {"baseline_mean": before.mean, "baseline_sd": before.sd}
        visits = [_at_visit(analysed[name].dropna()) for name in self.endpoint.value_columns]
        return {"figures": figures, "series": {name: [each[name] for each in visits] for name in visits[0]}}

    def nuisance(self, analysed: pd.DataFrame) -> float | NotEstimable:
        return pooled_sd_over_visits(
            values=analysed[self.endpoint.value_columns],
            baseline=analysed.get("baseline"),
            tested_visits=self.endpoint.tested_places,
        )

    @staticmethod
    def in_brief(group: GroupSummary) -> str:
        complete = group.figures["complete"]
        mean = f"{significant(group.figures['mean'])} " if complete else ""
        return f"{mean}(n = {whole(complete)} of {group.n:,})" if group.n else "n = 0"

    def rows(self, outcomes: ByArm[Outcomes]) -> Iterator[Row]:
        yield analysed_row(outcomes, "Analysed: with a value at any visit")
        if self.endpoint.has_baseline:
            yield row("Baseline, mean (SD)", *cells(outcomes, _baseline))
        for place, visit in enumerate(self.endpoint.visits):
            name = f"{visit.name}, mean {'change ' if self.endpoint.subtract_baseline else ''}(SD)"
            yield row(name, *cells(outcomes, partial(_mean_at, place)))

    def notes(self, outcomes: Sequence[Outcomes]) -> list[str]:
        lacking = ", or no baseline" if self.endpoint.has_baseline else ""
        return [
            "Each visit's mean is that of the n subjects measured then. An outcome is missing if the subject has no "
            f"value at any visit{lacking}."
        ]

    def figures(self, result: EndpointResult, who: str, colours: Mapping[str, str]) -> Iterator[Block]:
        endpoint, arms = self.endpoint, result.outcomes.arms or {"All subjects": result.outcomes.total}
        if not result.outcomes.total.n:
            return
        visits = [(each.name, float(each.day or place)) for place, each in enumerate(endpoint.visits, start=1)]
        start = [("Baseline", 0.0)] if endpoint.subtract_baseline else []
        groups = [_means(name, colours.get(name, INK), each, from_zero=bool(start)) for name, each in arms.items()]
        what = "Mean change from baseline" if start else "Mean"
        claim = len(start) + endpoint.tested_places[-1]
        yield Figure(
            title=f"{endpoint.label}: {what.lower()} at each visit ({who})",
            description=f"{what} at each visit, for {listed(arms)}. The table that follows has the numbers.",
            svg=visits_figure(groups, [*start, *visits], y_name=what, first_claim=claim),
            note=f"Observed means with ordinary 95% intervals. {endpoint.better.capitalize()} is better. Later visits "
            "have fewer subjects, who may differ from the rest.",
        )


def when_tested(endpoint: RepeatedMeasuresEndpoint) -> str:
    """Name the visits that decide, to follow the word "mean"."""
    names = [endpoint.visits[place].name for place in endpoint.tested_places]
    return f"{'at' if len(names) == 1 else 'over'} {listed(names)}"


def _at_visit(values: pd.Series) -> dict[str, float | NotEstimable]:
    summary, limits = summarise(values), mean_estimate(values).interval
    lower, upper = (limits, limits) if isinstance(limits, NotEstimable) else limits
    return {"n": float(len(values)), "mean": summary.mean, "sd": summary.sd, "lower": lower, "upper": upper}


def _mean_and_sd(mean: float | NotEstimable, sd: float | NotEstimable) -> str:
    return significant(mean, 4) + ("" if isinstance(sd, NotEstimable) else f" ({significant(sd)})")


def _baseline(group: Outcomes) -> str:
    return _mean_and_sd(group.figures["baseline_mean"], group.figures["baseline_sd"]) if group.n else "n = 0"


def _mean_at(place: int, group: Outcomes) -> str:
    n, mean, sd = (group.series[name][place] for name in ("n", "mean", "sd"))
    return f"{_mean_and_sd(mean, sd)}, n = {whole(n)}" if n else "n = 0"


def _means(name: str, colour: str, group: Outcomes, *, from_zero: bool) -> MeansOverVisits:
    means = [
        Estimate(mean, Interval(lower, upper) if isinstance(lower, float) and isinstance(upper, float) else _NO_SPREAD)
        for mean, lower, upper in zip(*(group.series[each] for each in ("mean", "lower", "upper")), strict=True)
    ]
    measured = [round(n) for n in group.series["n"] if isinstance(n, float)]
    if from_zero:
        means, measured = [Estimate(0.0, _NO_SPREAD), *means], [group.n, *measured]
    return MeansOverVisits(name, colour, means, measured)
