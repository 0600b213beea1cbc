"""A group's events, its time at risk, and their ratio."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from app.document.blocks import Row, row
from app.document.columns import cells
from app.document.numbers import fixed, out_of, reasons, significant, whole
from app.document.scales import Scale
from app.endpoints.base.results import GroupSummary, Outcomes
from app.endpoints.base.summary import Summariser
from app.endpoints.counts.fields import CountsEndpoint
from app.stats.binary.counts import Counts
from app.stats.counts.pooled import fit_pooled_counts
from app.stats.estimable import NotEstimable
from app.tables.groups import ByArm
from app.tables.outcomes import DAYS_IN

_NO_TIME = NotEstimable("there is no time at risk")


class CountsSummariser(Summariser[CountsEndpoint]):
    scales = {"rate-ratio": Scale("Rate ratio", "", significant, 1.0, of_an_arm="rate")}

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
        yield row("Analysed", *cells(outcomes, lambda each: whole(each.n)))
        yield row("With at least one event", *cells(outcomes, lambda each: out_of(with_events(each).events, each.n)))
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


def with_events(group: GroupSummary) -> Counts:
    """Count the subjects who had at least one event."""
    subjects = group.figures["with_events"]
    assert isinstance(subjects, float)
    return Counts(round(subjects), group.n)
