"""The columns by which a REDCap export says what each of its rows is."""

import re
from dataclasses import replace

import pandas as pd

from app.tables.likeness import bare
from app.tables.sheet import column_in
from app.tables.table import Table

EVENT, INSTRUMENT, INSTANCE = "redcap_event_name", "redcap_repeat_instrument", "redcap_repeat_instance"
SITE = "redcap_data_access_group"
HEADINGS = {
    EVENT: "Event Name",
    INSTRUMENT: "Repeat Instrument",
    INSTANCE: "Repeat Instance",
    SITE: "Data Access Group",
}
"""What a label export calls these columns."""
STATUS_HEADING = "Complete?"
ARM = re.compile(r"_arm_([0-9]+)(?=[a-z]?$)| ?\(Arm ([0-9]+): .*\)$")
"""The end of an event's unique name, or of its label where the project has several arms."""


def own_column(table: Table, name: str) -> str | None:
    """Find one of REDCap's own columns. Any file may have an “Event Name”, so a heading needs a second sign."""
    is_labelled = column_in(table, STATUS_HEADING) or column_in(table, HEADINGS[INSTRUMENT])
    return column_in(table, name) or (column_in(table, HEADINGS[name]) if is_labelled else None)


def own_columns(table: Table) -> set[str]:
    return {column for name in HEADINGS if (column := own_column(table, name))}


def is_long(table: Table) -> bool:
    """Say whether this is an export in which a record can have several rows."""
    return bool(own_column(table, EVENT) or own_column(table, INSTRUMENT))


def with_blanks(table: Table) -> Table:
    """Restore the blanks of a long export that R has written again, with `NA` for each.

    Most of its cells are blank by its very layout, so one with no blank at all has been through R. In just one column,
    `NA` may still be a code.
    """
    if not is_long(table) or any(cells.hasnans for _, cells in table.frame.items()):
        return table
    is_na = table.frame == "NA"
    return replace(table, frame=table.frame.mask(is_na), _distinct={}) if is_na.any().sum() > 1 else table


def events_of(table: Table) -> pd.Series:
    """Return each row's event without its REDCap arm, which may be the treatment. It is empty if there are none."""
    return _cells(table, EVENT).str.replace(r"_arm_[0-9]+([a-z]?)$| ?\(Arm [0-9]+: .*\)$", r"\1", regex=True)


def instruments_of(table: Table) -> pd.Series:
    """Return each row's repeating instrument, which is empty in the rows of the forms that do not repeat."""
    return _cells(table, INSTRUMENT)


def at_event(events: pd.Series, name: str) -> pd.Series:
    """Flag the rows of the event that a plan names, by its unique name or its label."""
    wanted = bare(ARM.sub("", name))
    return events.isin([each for each in events.unique().tolist() if bare(each) == wanted])


def _cells(table: Table, name: str) -> pd.Series:
    column = own_column(table, name)
    return table.frame[column].fillna("") if column else pd.Series("", index=table.frame.index, dtype="str")
