"""A group's outcomes on each level of a hierarchy."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, assert_never

import numpy as np
import pandas as pd

from app.document.blocks import Row, row
from app.document.columns import cells
from app.document.numbers import out_of, significant, whole
from app.document.scales import Scale
from app.endpoints.base.components import component_of
from app.endpoints.base.listed import analysed_row
from app.endpoints.base.results import GroupSummary, Outcomes
from app.endpoints.base.summary import Summariser
from app.endpoints.win_ratio.fields.endpoint import WinRatioEndpoint
from app.endpoints.win_ratio.fields.levels import AnyLevel, BinaryLevel, CountLevel, MeasurementLevel, TimeLevel
from app.endpoints.win_ratio.reading.ranking import levels_of
from app.endpoints.win_ratio.reading.reader import is_awaited
from app.stats.estimable import NotEstimable
from app.stats.wins.levels import share_of_ties
from app.tables.groups import ByArm


class WinRatioSummariser(Summariser[WinRatioEndpoint]):
    """Each series has an entry for each level. A `total` counts events, or adds up measurements."""

    scales = {"win-ratio": Scale("Win ratio", "", significant, 1.0, of_an_arm="number of subjects")}

    def _describe(self, analysed: pd.DataFrame) -> dict[str, Any]:
        series: dict[str, list[float]] = {"known": [], "awaited": [], "total": []}
        for place, ranked in enumerate(levels_of(self.endpoint, analysed)):
            values = np.asarray(ranked.values)
            is_known, is_timed = ~np.isnan(values), isinstance(self.endpoint.levels[place], TimeLevel)
            series["known"].append(float(is_known.sum()))
            series["awaited"].append(float((component_of(analysed, place)["awaited"] & ~is_known).sum()))
            series["total"].append(float((np.asarray(ranked.is_exact) if is_timed else values)[is_known].sum()))
        return {"series": series}

    def behind_figures(self, analysed: pd.DataFrame) -> list[pd.Series]:
        levels = levels_of(self.endpoint, analysed)
        return [pd.Series(np.asarray(ranked.values), index=analysed.index).notna() for ranked in levels]

    def nuisance(self, analysed: pd.DataFrame) -> float | NotEstimable:
        """Leave out those who await a level, since they tie more often than they will at the end."""
        due = analysed[~is_awaited(self.endpoint, analysed)]
        if len(due) < 2:
            return NotEstimable("fewer than two subjects have reached the end of every level's window")
        return share_of_ties(levels_of(self.endpoint, due))

    @staticmethod
    def in_brief(group: GroupSummary) -> str:
        return f"n = {group.n:,}"

    def listed(self, analysed: pd.DataFrame) -> dict[str, pd.Series]:
        """A subject has no outcome by themselves, only against another."""
        return {}

    def rows(self, outcomes: ByArm[Outcomes]) -> Iterator[Row]:
        yield analysed_row(outcomes)
        for place, level in enumerate(self.endpoint.levels):
            yield from _rows_of(level, place, outcomes)

    def notes(self, outcomes: Sequence[Outcomes]) -> list[str]:
        return [
            "The levels are in order of gravity. One that is unknown or not yet due decides none of the subject's "
            "pairs, which go on to the next. A subject is left out only if no level is known."
        ]


def _rows_of(level: AnyLevel, place: int, outcomes: ByArm[Outcomes]) -> Iterator[Row]:
    def entry(group: Outcomes, name: str) -> float:
        value = group.series[name][place]
        assert not isinstance(value, NotEstimable)
        return value

    what, write = _described(level)
    yield row(
        f"{place + 1}. {level.label}: {what}",
        *cells(outcomes, lambda each: write(entry(each, "total"), round(entry(each, "known")))),
    )
    lacking: dict[str, Callable[[Outcomes], float]] = {
        "Not yet due": lambda each: entry(each, "awaited"),
        "Unknown": lambda each: each.n - entry(each, "known") - entry(each, "awaited"),
    }
    for label, count in lacking.items():
        if count(outcomes.total):
            yield row(label, *cells(outcomes, lambda each, count=count: whole(count(each))), style="nested")  # type: ignore[misc]


def _described(level: AnyLevel) -> tuple[str, Callable[[float, int], str]]:
    """Return what a level's row shows, and how to write it from the total and the number known."""
    match level:
        case TimeLevel() | BinaryLevel():
            return "with the event", lambda total, n: out_of(round(total), n)
        case CountLevel():
            return "events so far", lambda total, n: f"{whole(total)} (n = {n:,})"
        case MeasurementLevel():
            return "mean", lambda total, n: f"{significant(total / n)} (n = {n:,})" if n else "n = 0"
        case _:
            assert_never(level)
