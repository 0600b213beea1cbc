"""A group's events, its time at risk, and their ratio."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from app.document.blocks import Block, Figure, Row, row
from app.document.columns import cells
from app.document.figures.colours import INK
from app.document.figures.columns import columns_figure
from app.document.numbers import fixed, out_of, percent, reasons, significant, whole
from app.document.scales import Scale
from app.endpoints.base.listed import analysed_row, of_analysed
from app.endpoints.base.results import EndpointResult, GroupSummary, Outcomes
from app.endpoints.base.summary import Summariser
from app.endpoints.counts.fields import RateEndpoint
from app.stats.binary.counts import Counts
from app.stats.counts.pooled import fit_pooled_counts
from app.stats.estimable import NotEstimable
from app.tables.groups import ByArm
from app.tables.outcomes import DAYS_IN

RATE_RATIO = Scale("Rate ratio", "", significant, 1.0, of_an_arm="rate")
# The least count of each class in the figure. They are fixed, so that every group has the same ones.
_CLASSES = (0, 1, 2, 3, 4, 5, 6, 10, 20, 50, 100, 200, 500, 1000)
_NO_TIME = NotEstimable("there is no time at risk")


class RateSummariser(Summariser[RateEndpoint]):
    """The totals of events and of time at risk, whether or not the events have times of their own."""

    def _describe(self, analysed: pd.DataFrame) -> dict[str, Any]:
        figures = {
            "with_events": float(analysed["value"].gt(0).sum()),
            "time": self._time(analysed),
            "rate": self.nuisance(analysed),
            "dispersion": fit_pooled_counts(events=analysed["value"], time=analysed["time"]).dispersion,
        }
        return super()._describe(analysed) | {"figures": figures}

    def nuisance(self, analysed: pd.DataFrame) -> float | NotEstimable:
        time = self._time(analysed)
        return float(analysed["value"].sum()) / time if time else _NO_TIME

    @staticmethod
    def in_brief(group: GroupSummary) -> str:
        return f"{significant(group.figures['rate'])} (n = {group.n:,})" if group.n else "n = 0"

    def rows(self, outcomes: ByArm[Outcomes]) -> Iterator[Row]:
        per = self.endpoint.per
        yield analysed_row(outcomes)
        some = cells(outcomes, lambda each: out_of(with_events(each).events, each.n))
        yield of_analysed(row("With at least one event", *some), outcomes)
        yield row("Events", *cells(outcomes, lambda each: whole(each.events or 0)))
        yield row(f"Time at risk, in {per}", *cells(outcomes, lambda each: fixed(each.figures["time"], 1)))
        yield row(
            f"Events per {self.endpoint.subject_time}", *cells(outcomes, lambda each: significant(each.figures["rate"]))
        )
        yield row("Dispersion", *cells(outcomes, lambda each: fixed(each.figures["dispersion"], 2)))

    def notes(self, outcomes: Sequence[Outcomes]) -> list[str]:
        return [
            "The rate is all the events over all the time at risk. The dispersion is 0 if every subject is equally "
            "prone to events, and grows as they differ.",
            *reasons(each.figures[name] for each in outcomes for name in ("rate", "dispersion")),
        ]

    def _time(self, analysed: pd.DataFrame) -> float:
        return float(analysed["time"].sum()) * DAYS_IN[self.endpoint.unit] / DAYS_IN[self.endpoint.per]


class CountsSummariser(RateSummariser):
    scales = {"rate-ratio": RATE_RATIO}

    def _describe(self, analysed: pd.DataFrame) -> dict[str, Any]:
        subjects, _ = np.histogram(analysed["value"], [*_CLASSES, np.inf])
        return super()._describe(analysed) | {"series": {"subjects": subjects.astype(float).tolist()}}

    def figures(self, result: EndpointResult, who: str, colours: Mapping[str, str]) -> Iterator[Block]:
        groups = result.outcomes.arms or {"All subjects": result.outcomes.total}
        subjects = {arm: np.array(each.series["subjects"]) for arm, each in groups.items() if each.n and each.series}
        if not subjects:
            return
        used = np.flatnonzero(np.sum(list(subjects.values()), axis=0))
        shown = list(range(used[0], used[-1] + 1))
        classes = [_class_name(place) for place in shown]
        bars = [(arm, colours.get(arm, INK), (each[shown] / each.sum()).tolist()) for arm, each in subjects.items()]
        told = (
            f"{arm}: " + ", ".join(f"{percent(share)} with {name}" for name, share in zip(classes, shares, strict=True))
            for arm, _, shares in bars
        )
        yield Figure(
            title=f"{self.endpoint.label}: subjects by their number of events ({who}; "
            f"{result.outcomes.total.n:,} analysed)",
            description=f"The share of subjects with each number of events. {'. '.join(told)}.",
            svg=columns_figure(bars, classes, x_name="Number of events"),
            note="Subjects differ in their time at risk. The rates allow for that, and this figure does not.",
        )


def _class_name(place: int) -> str:
    least = _CLASSES[place]
    if place + 1 == len(_CLASSES):
        return f"≥{least}"
    most = _CLASSES[place + 1] - 1
    return str(least) if most == least else f"{least}–{most}"


def with_events(group: GroupSummary) -> Counts:
    """Count the subjects who had at least one event."""
    subjects = group.figures["with_events"]
    assert isinstance(subjects, float)
    return Counts(round(subjects), group.n)
