"""Reading a hierarchy. Each level is read, and cut at the cut-off, by the reader of its own kind."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from app.document.numbers import counted
from app.endpoints.base.components import component_of, side_by_side
from app.endpoints.base.follow_up import LIMIT, undated_follow_up
from app.endpoints.base.reading import KnownDeaths, OutcomeReader
from app.endpoints.binary.reading import BinaryReader
from app.endpoints.continuous.reading import ContinuousReader
from app.endpoints.counts.reading import CountsReader
from app.endpoints.time_to_event.reading.reader import TimeToEventReader
from app.endpoints.win_ratio.fields.endpoint import WinRatioEndpoint
from app.endpoints.win_ratio.fields.levels import BinaryLevel, CountLevel, MeasurementLevel, TimeLevel
from app.endpoints.win_ratio.reading.drafting import draft_hierarchy
from app.endpoints.win_ratio.reading.ranking import days_beyond, levels_of
from app.tables.findings import Finding
from app.tables.guessing import Candidate, DraftEndpoint
from app.tables.likeness import Wanted
from app.tables.outcomes import Cutoff, is_pending

_READERS: dict[type, type[OutcomeReader[Any]]] = {
    TimeLevel: TimeToEventReader,
    BinaryLevel: BinaryReader,
    MeasurementLevel: ContinuousReader,
    CountLevel: CountsReader,
}


class WinRatioReader(OutcomeReader[WinRatioEndpoint]):
    """The `value` is 1 if any level is known. Each level's columns stand beside it, with whether it is `awaited`."""

    draft_remark = "CHECK: `expected` is made up. A measurement may need a `least_difference` and `window_days`."

    @cached_property
    def _readers(self) -> list[OutcomeReader[Any]]:
        levels = zip(self.endpoint.levels, self.endpoint.components, strict=True)
        return [_READERS[type(level)](component) for level, component in levels]

    def wanted_columns(self) -> Iterator[Wanted]:
        return (wanted for each in self._readers for wanted in each.wanted_columns())

    def at_cutoff(self, recorded: pd.DataFrame, subjects: pd.DataFrame, cutoff: Cutoff) -> pd.DataFrame:
        parts = []
        for place, reader in enumerate(self._readers):
            part = reader.at_cutoff(component_of(recorded, place), subjects, cutoff)
            parts.append(part.assign(awaited=part["pending"] | _is_open(reader.endpoint.window, subjects, cutoff.day)))
        cut = side_by_side(parts)
        is_known = np.any([~np.isnan(each.values) for each in levels_of(self.endpoint, cut)], axis=0)
        is_awaited = np.any([each["awaited"] for each in parts], axis=0)
        pending = _is_open(self.endpoint.window_days, subjects, cutoff.day) | (is_awaited & ~is_known)
        return cut.assign(pending=pending, value=np.where(is_known & ~pending, 1.0, np.nan))

    def cutoff_findings(self, recorded: pd.DataFrame, cut: pd.DataFrame, cutoff: Cutoff) -> Iterator[Finding]:
        for place, (level, reader) in enumerate(zip(self.endpoint.levels, self._readers, strict=True)):
            before, after = component_of(recorded, place), component_of(cut, place)
            if isinstance(level, CountLevel):
                yield from _count_findings(level, after)
                yield from undated_follow_up(level.time, cutoff, before[LIMIT])
            else:
                yield from reader.cutoff_findings(before, after, cutoff)

    def counting_findings(self, recorded: pd.DataFrame, subjects: pd.DataFrame, cutoff: Cutoff) -> Iterator[Finding]:
        for place, reader in enumerate(self._readers):
            yield from reader.counting_findings(component_of(recorded, place), subjects, cutoff)

    def overlooks_death(self, outcome: pd.DataFrame, deaths: KnownDeaths) -> pd.Series:
        flags = [each.overlooks_death(component_of(outcome, n), deaths) for n, each in enumerate(self._readers)]
        return pd.concat(flags, axis="columns").any(axis="columns")

    def is_unfinished(self, outcome: pd.DataFrame) -> pd.Series:
        """Go by the gravest level if that is a time, since a subject who has died has nothing more to give."""
        if isinstance(self.endpoint.levels[0], TimeLevel) and self.endpoint.window_days is None:
            return self._readers[0].is_unfinished(component_of(outcome, 0))
        return outcome["value"].isna() | is_awaited(self.endpoint, outcome)

    def is_followed(self, outcome: pd.DataFrame, subjects: pd.DataFrame, cutoff: date | None) -> pd.Series | None:
        if self.endpoint.window_days:
            return is_pending(subjects, self.endpoint.window_days, cutoff) if cutoff else None
        if isinstance(self.endpoint.levels[0], TimeLevel):
            return self.is_unfinished(outcome)
        flags = (each.is_followed(component_of(outcome, n), subjects, cutoff) for n, each in enumerate(self._readers))
        known = [each for each in flags if each is not None]
        return pd.concat(known, axis="columns").any(axis="columns") if known else None

    @classmethod
    def draft_from_several(cls, candidates: Sequence[Candidate]) -> DraftEndpoint | None:
        return draft_hierarchy(candidates)


def is_awaited(endpoint: WinRatioEndpoint, outcome: pd.DataFrame) -> pd.Series:
    """Flag the subjects for whom some level is not yet due."""
    flags = [component_of(outcome, place)["awaited"] for place in range(len(endpoint.levels))]
    return pd.concat(flags, axis="columns").any(axis="columns")


def _is_open(window_days: int | None, subjects: pd.DataFrame, cutoff: date | None) -> pd.Series:
    return is_pending(subjects, window_days, cutoff) if window_days and cutoff else pd.Series(False, subjects.index)


def _count_findings(level: CountLevel, cut: pd.DataFrame) -> Iterator[Finding]:
    if late := int(cut["is_late"].sum()):
        problem = f"The time in which events were counted runs past the cut-off for {counted(late, 'subject')}."
        remedy = "A count cannot be cut, so theirs decide no pair. Check the cut-off, or ask for counts up to it."
        whose = tuple(cut.index[cut["is_late"].eq(True)])
        yield Finding(blocking=False, prominent=True, column=level.time, subjects=whose, problem=problem, remedy=remedy)
    beyond = days_beyond(level.window_days, cut["time"], level.unit)
    # A window's last day is one more than its length where the first day counts.
    if longer := int((cut["value"].gt(0) & ~cut["is_late"] & (beyond > 1)).sum()):
        problem = f"Events were counted for longer than the level's `window_days` for {counted(longer, 'subject')}."
        remedy = "All of those events are taken to lie within it. If they do not, ask for counts up to its end."
        yield Finding(blocking=False, prominent=True, column=level.time, problem=problem, remedy=remedy)
