"""Rows that record one thing twice, as when an export joins two tables or is pasted in again."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from app.tables.sheet import Sheet, column_in
from app.tables.values import comparable

_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)


def note_repeats(sheet: Sheet, identity: Sequence[str], date: str | None, read: Sequence[str], what: str) -> None:
    """Note each dated row that repeats an earlier one in all the columns that are read.

    Each still counts, since two events can look alike. Letter case and stray marks do not tell them apart.
    """
    if date is None:
        return
    subject, kind = identity
    alike = sheet.only(_are_alike(sheet, [subject, date], kind) & sheet.text(date).notna())
    cells = {column: comparable(alike.text(column)) for column in (kind, date, *read)}
    repeats = pd.DataFrame(cells | {subject: alike.text(subject)}).duplicated()
    problem = f"The {what} repeats an earlier row, in its subject, its date and all else that the plan reads."
    remedy = f"Each row counts as one more {what}, though no subject counts twice. Remove any that is a copy."
    alike.note(repeats, None, problem, remedy, prominent=True)


def note_undated_copies(sheet: Sheet, subject: str, term: str, date: str | None) -> None:
    """Note each event with no date that repeats an earlier row in every column of the file.

    Such rows are often true, so they are on the first page only if half of the table's rows are copies.
    """
    if not column_in(sheet.table, term) or (date and not column_in(sheet.table, date)):
        return
    if not (undated := sheet.text(date).isna()).any():
        return
    alike = sheet.only(undated & _are_alike(sheet, [subject], term))
    copies = alike.table.frame.duplicated()
    problem = "The event has no date, and repeats an earlier row in every column."
    remedy = "Each row counts as one more event, though no subject counts twice. Remove any that is a copy."
    alike.note(copies, None, problem, remedy, prominent=bool(2 * copies.sum() >= len(sheet.rows)))


def _are_alike(sheet: Sheet, exact: Sequence[str], kind: str) -> pd.Series:
    """Flag the rows that share these columns with another, which is far quicker than comparing whole rows."""
    kinds = sheet.distinct(kind)
    hashes = pd.factorize(comparable(kinds.values))[0].astype(np.uint64).take(kinds.codes) * _SCRAMBLE
    for column in exact:
        hashes = (hashes + sheet.distinct(column).codes.astype(np.uint64)) * _SCRAMBLE
    return pd.Series(hashes, index=sheet.rows).duplicated(keep=False)
