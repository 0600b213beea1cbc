"""A snapshot as typed tables. There is no arm in any of them."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from app.intake.conduct import ConductData
from app.intake.supporting import SupportingData


@dataclass(frozen=True)
class AdverseEvents:
    rows: pd.DataFrame
    """`subject`, `organ_class`, `term` and `emergent`, and `serious`, `fatal` and `related` where the plan has them."""
    groups: dict[tuple[str, int], pd.Series]
    """Which rows each safety test counts, by the name of its rule and its place in that rule."""


@dataclass(frozen=True)
class TrialData:
    """Tables of subjects share one index, sorted by subject, so that a file's order of rows can change nothing."""

    cutoff: date | None
    cutoff_is_stated: bool
    subjects: pd.DataFrame
    """`site`, `enrolled`, `enrolled_latest` (later where the date is partial) `last_seen` and `safety_only`."""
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
    """A diagnostic trial's device scores."""
    feed: pd.DataFrame | None
    """A diagnostic trial's counts from the laboratory."""
    conduct: ConductData
    supporting: SupportingData | None
    """None for the open analysis."""

    @property
    def enrolled(self) -> int:
        return int(self.in_population(None).sum())

    def in_population(self, name: str | None, *, for_safety: bool = False) -> pd.Series:
        counts = ~self.subjects["safety_only"] | for_safety
        return counts if name is None else counts & self.populations[name]
