"""Rows that record one thing twice, as when an export joins two tables or is pasted in again."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from app.tables.sheet import Sheet

_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)


def note_repeats(sheet: Sheet, identity: Sequence[str], date: str | None, read: Sequence[str], what: str) -> None:
    """Note each dated row that repeats an earlier one in all the columns that are read.

    Each still counts, since two events can look alike. Undated rows do so too often to be worth a finding.
    """
    if date is None:
        return
    hashes = np.zeros(len(sheet.rows), dtype=np.uint64)
    for column in (*identity, date):
        hashes = (hashes + sheet.distinct(column).codes.astype(np.uint64)) * _SCRAMBLE
    alike = sheet.only(pd.Series(hashes, index=sheet.rows).duplicated(keep=False) & sheet.text(date).notna())
    repeats = pd.DataFrame({column: alike.text(column) for column in (*identity, date, *read)}).duplicated()
    problem = f"The {what} repeats an earlier row, in its subject, its date and all else that the plan reads."
    remedy = f"Each row counts as one more {what}, though no subject counts twice. Remove any that is a copy."
    alike.note(repeats, None, problem, remedy, prominent=True)
