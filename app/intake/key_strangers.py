"""Subjects whom the key has and the snapshot lacks. This depends on the key, and is for the statistician alone."""

from collections.abc import Iterator
from datetime import date

import pandas as pd

from app.intake.arrangement import Arrangement
from app.intake.key import Key, holds_key, subject_column
from app.plans.plan import Plan
from app.tables.findings import MOST_ROWS_LISTED, Finding, quoted
from app.tables.guessing import sample
from app.tables.likeness import are_dates
from app.tables.sheet import Sheet
from app.tables.values import among


def randomised_but_absent(plan: Plan, arranged: Arrangement, key: Key, cutoff: date | None) -> Iterator[Finding]:
    listed = Sheet(arranged.subjects, plan.reading, []).text(plan.subjects.id).dropna()
    ids = key.spelt_as(pd.Index(listed.unique())).table.index.to_series().drop_duplicates()
    absent = ids[~among(ids, listed)]
    if cutoff is not None and len(absent):
        absent = absent[~absent.isin(list(_randomised_after(plan, arranged, cutoff)))]
    if len(absent):
        yield Finding(
            blocking=False,
            prominent=True,
            subjects=tuple(absent.sort_values()[:MOST_ROWS_LISTED].tolist()),
            unlisted=max(0, len(absent) - MOST_ROWS_LISTED),
            problem=f"The subject table lacks {len(absent):,} of the key's subjects: {quoted(absent)}.",
            remedy="They are in no analysis. If any was randomised by the cut-off, ask for a complete export.",
        )


def _randomised_after(plan: Plan, arranged: Arrangement, cutoff: date) -> Iterator[str]:
    """Yield those whom a key's own file dates after the cut-off, since a key is often drawn later than the data."""
    for table in (each for each in arranged.spare if holds_key(plan, each)):
        sheet, subject = Sheet(table, plan.reading, []), subject_column(plan, table)
        for column in (each for each in table.frame.columns if each not in plan.key_file_columns()):
            cells = sample(table, column)
            if len(cells) and not cells.str.isdigit().all() and are_dates(cells):
                yield from sheet.text(subject)[sheet.dates(column)["earliest"] > pd.Timestamp(cutoff)].dropna()
                break
