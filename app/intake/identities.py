"""Making a snapshot's tables name their subjects alike."""

import pandas as pd

from app.intake.files import Table
from app.tables.sheet import column_in
from app.tables.values import among, as_whole_numbers, respellings


def with_plain_subjects(table: Table, subject: str) -> Table:
    column = column_in(table, subject) or subject
    ids = table.frame[column]
    plain = as_whole_numbers(ids)
    return table if plain is ids else table.with_cells(column, plain)


def spelt_as(listed: pd.Series, table: Table, subject: str) -> Table:
    """A subject whom the subject table has in another letter case takes the spelling there."""
    table = with_plain_subjects(table, subject)
    column = column_in(table, subject) or subject
    distinct = table.distinct(column)
    spellings = respellings(distinct.values[~among(distinct.values, listed) & distinct.values.ne("")], listed)
    if not spellings:
        return table
    ids = table.frame[column]
    return table.with_cells(column, ids.map(spellings).astype("str").fillna(ids))
