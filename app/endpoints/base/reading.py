"""How a kind reads its outcome from a table, and cuts it at the cut-off."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import ClassVar, Generic, TypeVar

import numpy as np
import pandas as pd

from app.endpoints.base.fields import E, FixedWindowEndpoint
from app.language.section import Code
from app.tables.findings import Finding, quoted
from app.tables.guessing import Candidate, DraftEndpoint, RowsCandidate
from app.tables.likeness import Wanted
from app.tables.outcomes import UNKNOWN_OR_CODED, Cutoff, is_pending, unsettled
from app.tables.role import OwnTable
from app.tables.sheet import Sheet
from app.tables.sources import OutcomeRows
from app.tables.table import Table as FileTable
from app.tables.trial_data import TrialData


def coded_events(
    sheet: Sheet,
    column: str,
    event: tuple[Code, ...],
    no_event: tuple[Code, ...],
    missing: tuple[Code, ...],
    *,
    fields: str = "`event`, `no_event` or `missing`",
) -> pd.Series:
    """Return 1 for an event, 0 for none and NaN if unknown. A code that none of the plan's `fields` lists blocks."""
    listed = event + no_event + missing
    is_event, is_not = sheet.holds(column, event, beside=listed), sheet.holds(column, no_event, beside=listed)
    text = sheet.text(column)
    unknown = ~(is_event | is_not | sheet.holds(column, missing + UNKNOWN_OR_CODED, beside=listed))
    remedy = f"Correct it, or list it under the endpoint's {fields}."
    sheet.note(unknown, column, f"Unknown outcome code: {quoted(text[unknown])}.", remedy, blocking=True)
    problem = "The plan counts this code both as an event and as none."
    sheet.note(is_event & is_not, column, problem, "State both `event` and `no_event` in the plan.", blocking=True)
    return pd.Series(np.where(is_event | is_not, is_event, np.nan), index=sheet.rows)


@dataclass(frozen=True)
class KnownDeaths:
    """The deaths that the subject table records by the cut-off. Both series are in days from enrolment."""

    day: pd.Series
    """The day of death, or NaN for the living and for a death with no full date."""
    undated_by: pd.Series
    """The day of the cut-off for a death with no full date, and otherwise NaN."""


@dataclass(frozen=True)
class OutcomeReader(ABC, Generic[E]):
    """A subject's outcome is a row with a `value`, which is NaN if unknown, and any further columns of the kind."""

    draft_remark: ClassVar[str | None] = None
    """A comment to go under an endpoint of this kind in a starter plan."""

    endpoint: E

    def values(self, sheet: Sheet) -> pd.DataFrame:
        """Read each row's outcome, noting every fault against its cell. A kind overrides this, or else `gather`."""
        raise NotImplementedError

    @abstractmethod
    def wanted_columns(self) -> Iterator[Wanted]:
        """Describe the columns, so that the upload page can propose others for those that a file lacks."""

    def standard_columns(self, table: FileTable) -> Mapping[str, str]:
        """Return the CDISC names that may stand in for the plan's columns in this table."""
        return {}

    def recorded(self, sheet: Sheet) -> pd.DataFrame:
        return self.values(sheet).assign(pending=unsettled(sheet, self.endpoint.outcome_columns()))

    def gather(self, rows: OutcomeRows) -> pd.DataFrame:
        """Return a row for each enrolled subject. An endpoint that `has_many_rows` makes it from all of theirs."""
        return rows.by_subject(self.recorded(rows.sheet))

    @abstractmethod
    def at_cutoff(self, recorded: pd.DataFrame, subjects: pd.DataFrame, cutoff: Cutoff) -> pd.DataFrame:
        """Keep only what could be known at the cut-off, and mark as `pending` those whose outcome is not due."""

    def cutoff_findings(self, recorded: pd.DataFrame, cut: pd.DataFrame, cutoff: Cutoff) -> Iterator[Finding]:
        """Yield what the statistician should know of the cut. Each finding is later given its column's file.

        Any `subjects` become rows. Findings are open, so name none where that would tell who had an event.
        """
        yield from ()

    def counting_findings(self, recorded: pd.DataFrame, subjects: pd.DataFrame, cutoff: Cutoff) -> Iterator[Finding]:
        """Yield a finding if the cut rests on a way of counting days that the plan does not state."""
        yield from ()

    def overlooks_death(self, outcome: pd.DataFrame, deaths: KnownDeaths) -> pd.Series:
        """Flag the subjects who are known to have died, and whom this outcome takes to be alive."""
        return pd.Series(False, index=outcome.index)

    def is_unfinished(self, outcome: pd.DataFrame) -> pd.Series:
        """Flag the subjects of whom more is to be learnt."""
        return outcome["value"].isna()

    @abstractmethod
    def is_followed(self, outcome: pd.DataFrame, subjects: pd.DataFrame, cutoff: date | None) -> pd.Series | None:
        """Flag the subjects whom the trial still watches for this outcome, or return None if that is not known."""

    @classmethod
    def draft(cls, candidate: Candidate) -> DraftEndpoint | None:
        """Draft an endpoint for a starter plan, if the column looks like an outcome of this kind."""
        return None

    @classmethod
    def draft_from_several(cls, candidates: Sequence[Candidate]) -> DraftEndpoint | None:
        """Draft one endpoint that is made of these columns, in their order, if this kind is made of others."""
        return None

    @classmethod
    def draft_standard(cls, table: FileTable) -> dict[str, DraftEndpoint]:
        """Draft endpoints by name, if this is a CDISC table for outcomes of this kind."""
        return {}

    @classmethod
    def draft_from_rows(cls, candidate: RowsCandidate) -> DraftEndpoint | None:
        """Draft an endpoint, if this table's rows look like the visits or events of this kind."""
        return None


W = TypeVar("W", bound=FixedWindowEndpoint)


class FixedWindowReader(OutcomeReader[W]):
    """Reads an outcome that is known all at once, when a window from enrolment has closed."""

    draft_remark = "window_days: 28  # until then a subject's outcome is pending"

    def at_cutoff(self, recorded: pd.DataFrame, subjects: pd.DataFrame, cutoff: Cutoff) -> pd.DataFrame:
        pending = recorded["pending"] if recorded["pending"].dtype == bool else recorded["pending"].eq(True)
        if (is_open := self.is_followed(recorded, subjects, cutoff.day)) is not None:
            pending = pending | is_open
        if self.endpoint.count_pending:
            pending = pending & recorded["value"].isna()
        # Events are reported before non-events can be, so counting them early would inflate the rate.
        value = np.where(pending.to_numpy(), np.nan, recorded["value"].to_numpy())
        return pd.DataFrame({**dict(recorded.items()), "pending": pending, "value": value}, copy=False)

    def is_followed(self, outcome: pd.DataFrame, subjects: pd.DataFrame, cutoff: date | None) -> pd.Series | None:
        days = self.endpoint.window_days
        return is_pending(subjects, days, cutoff) if days and cutoff else None


@dataclass(frozen=True)
class OwnKey(ABC, Generic[E]):
    """Describes a key that holds something other than arms. It may have many rows for a subject."""

    name: ClassVar[str]
    """What messages call the secret, after "the"."""
    may_lag: ClassVar[bool] = False
    """Whether intake accepts a key that lacks some of the enrolled subjects."""

    endpoints: Sequence[E]

    @abstractmethod
    def secret_columns(self) -> list[str]:
        """Return the columns that unblind. A table is taken for the key by the first."""

    @abstractmethod
    def columns(self) -> list[str]:
        """Return all the columns that a key's file must have beside the subject's."""

    @abstractmethod
    def read(self, sheet: Sheet, subject: str) -> pd.DataFrame:
        """Read the key's rows, each with a `subject` and under its index in the sheet, noting every fault."""

    @abstractmethod
    def dummy(self, data: TrialData, random: np.random.Generator) -> pd.DataFrame:
        """Make up rows like those of `read`, for a rehearsal."""


@dataclass(frozen=True)
class OwnTables(ABC, Generic[E]):
    """Reads all of a plan's endpoints of a kind whose data has a shape of its own."""

    draft_remark: ClassVar[str | None] = None
    """A comment for a starter plan in which no arm was found, saying how to draft this kind instead."""

    endpoints: Sequence[E]
    subject: str
    """The plan's name for the subject column."""

    @abstractmethod
    def tables(self) -> list[OwnTable]:
        """Declare the tables, so that intake can find them among the files and check their columns."""

    @abstractmethod
    def read(self, table: OwnTable, sheet: Sheet, *, enrolled: pd.Index, cutoff: date | None) -> pd.DataFrame:
        """Read one of the tables up to a stated cut-off, noting every fault against its cell."""

    def key(self) -> OwnKey[E] | None:
        """Describe the kind's own key, or return None if the key holds arms."""
        return None

    @classmethod
    def draft(cls, tables: Sequence[FileTable], *, subject: str, secret: str) -> Iterator[str]:
        """Yield the lines of a starter plan whose key is the column `secret`. The first table is the subjects'."""
        yield from ()
