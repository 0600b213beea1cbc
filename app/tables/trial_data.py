"""A snapshot as typed tables. There is no arm in any of them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Self

import pandas as pd

from app.compat.released_tables import FEED, READINGS
from app.language.allocation import ArmChange
from app.language.conditions import Condition
from app.tables.role import OwnTable


@dataclass(frozen=True)
class AdverseEvents:
    rows: pd.DataFrame
    """`subject`, `organ_class`, `term` and `emergent`, and `serious`, `fatal` and `related` where the plan has them."""
    groups: dict[tuple[str, int], pd.Series]
    """Which rows each safety test counts, by the name of its rule and its place in that rule."""
    undecided: Mapping[tuple[str, int], pd.Series] = field(default_factory=dict)
    """For the rules that are judged between reviews: the further rows that would count if their blanks did."""


@dataclass(frozen=True)
class ConductData:
    """The data on the trial's conduct.

    Whatever the plan does not read is None. All but the last two fields have the subjects' index.
    """

    first_dose: pd.Series | None = None
    deaths: pd.DataFrame | None = None
    """`died`, `date` and `cause`."""
    exposure: pd.DataFrame | None = None
    """`days`, and `ongoing` where there is no last dose yet. The days are then blank, or the most that there can be."""
    doses: dict[str, pd.Series] = field(default_factory=dict)
    """By label."""
    stopping: pd.DataFrame | None = None
    """`reason`, which is blank unless the subject has discontinued; `is_open`; and `completed`, if the plan says."""
    deviations: pd.DataFrame | None = None
    """A row for each: `subject`, `category`, `major` and `is_open`."""
    laboratory: pd.DataFrame | None = None
    """See `read_laboratory`."""


@dataclass(frozen=True)
class SupportingData:
    """The data that the supporting analyses read.

    What comes from the subject table, None among the tables, is indexed by subject; all else by row.
    """

    columns: dict[tuple[str | None, str, str | None], pd.Series]
    """By table, column and type. A derived value that is pending at the cut-off is blank."""
    conditions: dict[tuple[str | None, Condition], pd.Series]
    dates: dict[tuple[str | None, str], pd.DataFrame]
    """By table and column: the `earliest` and `latest` day, and as `unreadable` the text of a cell that is no date."""
    results: dict[tuple[str | None, str], pd.DataFrame]
    """By table and column: each `value`, and its `bound`, which for a result such as >500 is a hair past its limit."""
    whose: dict[str | None, pd.Series]
    late: dict[tuple[str | None, str], pd.Series]
    """By table and date column: the rows after the cut-off."""
    outcomes: dict[str, pd.DataFrame]
    """By supporting endpoint, as recorded. Those made of adverse events are conditions."""


@dataclass(frozen=True)
class TrialData:
    """A snapshot as typed tables, ready for analysis.

    Tables of subjects share one index, sorted by subject, so that a file's order of rows can change nothing.
    """

    cutoff: date | None
    cutoff_is_stated: bool
    subjects: pd.DataFrame
    """`site`, `enrolled`, `enrolled_latest` (later where the date is partial) `last_seen` and `safety_only`.

    In a cluster trial there is also `cluster`.
    """
    populations: pd.DataFrame
    """A column of flags for each of the plan's populations."""
    baseline: list[pd.Series]
    """One for each of the plan's baseline characteristics."""
    outcomes: dict[str, pd.DataFrame]
    """By endpoint: `value` (1, 0 or a measurement; NaN if unknown), `pending`, and `time` for a time to event."""
    adjustments: dict[str, pd.DataFrame]
    """By endpoint: its strata or covariates."""
    adverse_events: AdverseEvents | None
    readings: pd.DataFrame | None
    """One of the `own_tables`, which released programs pass and read under this name."""
    feed: pd.DataFrame | None
    """Another of those."""
    conduct: ConductData
    supporting: SupportingData | None
    """None for the open analysis."""
    further_own_tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    """The rest of the `own_tables`."""
    early_events: Mapping[str, pd.Series] = field(default_factory=dict)
    """By each endpoint that a safety rule counts: who has had the event, although their window is still open."""
    of_clusters: frozenset[str] = frozenset()
    """The columns that describe whole clusters, as a region does, in folded case. Only a mask needs them."""

    @property
    def own_tables(self) -> dict[str, pd.DataFrame]:
        """The tables that the kinds of endpoint have read for themselves, by the section of their role."""
        tables = {READINGS: self.readings, FEED: self.feed, **self.further_own_tables}
        return {section: table for section, table in tables.items() if table is not None}

    def with_own_tables(self, tables: Mapping[str, pd.DataFrame]) -> Self:
        """Return a copy that has these own tables and no others."""
        further = {section: table for section, table in tables.items() if section not in (READINGS, FEED)}
        return replace(self, readings=tables.get(READINGS), feed=tables.get(FEED), further_own_tables=further)

    def without_closed_tables(self, declared: Iterable[OwnTable]) -> Self:
        """Return a copy that has only those own tables which are declared open."""
        opened = {table.section for table in declared if table.is_open}
        return self.with_own_tables({name: table for name, table in self.own_tables.items() if name in opened})

    @property
    def clusters(self) -> pd.Series | None:
        """Each subject's cluster, if clusters were randomised."""
        return self.subjects.get("cluster")

    @property
    def enrolled(self) -> int:
        return int(self.in_population(None).sum())

    def in_population(self, name: str | None, *, for_safety: bool = False) -> pd.Series:
        counts = ~self.subjects["safety_only"] | for_safety
        return counts if name is None else counts & self.populations[name]

    def enrolled_while_open(self, change: ArmChange) -> pd.Series:
        """Flag the subjects who could have been randomised to an arm. One whose date is in doubt is left out."""
        earliest, latest = self.subjects["enrolled"], self.subjects["enrolled_latest"]
        is_late_enough = earliest >= pd.Timestamp(change.joined) if change.joined else earliest.notna()
        return is_late_enough & (latest <= pd.Timestamp(change.closed)) if change.closed else is_late_enough
