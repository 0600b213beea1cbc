"""A snapshot's sheets, cut to the enrolled subjects, for the readers of further columns."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import pandas as pd

from app.intake.sheet import Sheet


@dataclass(frozen=True)
class Source:
    sheet: Sheet
    subject: pd.Series
    """Whose each row is."""


@dataclass(frozen=True)
class Sources:
    subjects: Source
    adverse_events: Source | None
    """With the index of `AdverseEvents.rows`."""
    tables: Mapping[str, Source]
    """The plan's `tables`, each with its `where` applied. A subject may have any number of rows."""
    first_dose: pd.Series
    """By subject, sorted. The date of enrolment stands in where there is none."""
    stated_cutoff: date | None
