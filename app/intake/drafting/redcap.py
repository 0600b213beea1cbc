"""A REDCap export as the tables that a draft is made from: one of subjects, and one of adverse events."""

import re
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from app.intake.drafting.layout import Layout, dated, find_layout, named
from app.intake.redcap.dictionary import is_dictionary
from app.intake.redcap.export import SITE, instruments_of, is_long, own_column, own_columns
from app.intake.redcap.labels import labelled, with_dictionary
from app.intake.redcap.records import Records
from app.language.arm_names import is_named_like_an_arm
from app.language.reading import Reading
from app.language.shapes import field_and_event
from app.tables.guessing import is_named_like_a_scale
from app.tables.sheet import Sheet
from app.tables.table import Table

_STATUS = re.compile(r".*_complete|Complete\?.*")


def layout_of(tables: Sequence[Table], arm: str | None, *, has_arms: bool = True) -> Layout:
    """Find the layout of any files. Where a data dictionary gives labels, the guesses go by those."""
    described = [table for table in with_dictionary(tables) if not is_dictionary(table)]
    is_described = len(described) < len(tables)
    coded = {name: codes for table in described for name, codes in table.value_labels.items() if is_described}
    shown = [labelled(table, [name for name in coded if not is_named_like_a_scale(name)]) for table in described]
    export = max(filter(_has_records, shown), key=lambda table: len(table.frame.columns), default=None)
    if export is None:
        return replace(find_layout(shown, arm, has_arms=has_arms), value_labels=coded)
    subject, events = str(export.frame.columns[0]), _adverse_events(export)
    subjects, later = _subjects(export, subject, events)
    layout = find_layout([subjects, *(table for table in shown if table is not export)], arm, has_arms=has_arms)
    if layout.subjects is not subjects:
        return replace(layout, value_labels=coded)
    return replace(layout, subject=subject, events=events or layout.events, later=later, value_labels=coded)


def _has_records(table: Table) -> bool:
    """Say whether a table is a long export with forms that do not repeat, and so with something on each subject."""
    if not is_long(table):
        return False
    fields = [column for column in table.frame.columns[1:] if column not in own_columns(table)]
    return bool(table.frame.loc[instruments_of(table) == "", fields].notna().to_numpy().any())


def _adverse_events(export: Table) -> Table | None:
    """Return the rows and columns of the form that has a term."""
    fields = replace(export, frame=export.frame.drop(columns=list(own_columns(export))))
    term = named(fields, "term", ("AEDECOD", "AETERM"))
    if term is None:
        return None
    columns = list(fields.frame.columns)
    ends = [place for place, column in enumerate(columns) if _STATUS.fullmatch(column)]
    start = max((end + 1 for end in ends if end < columns.index(term)), default=1)
    stop = min((end for end in ends if end > columns.index(term)), default=len(columns))
    has_term, instruments = export.frame[term].notna(), instruments_of(export)
    elsewhere = ~instruments.isin(instruments[has_term].unique())
    own = [each for each in columns[start:stop] if not has_term.any() or export.frame.loc[elsewhere, each].isna().all()]
    return replace(export, frame=export.frame.loc[has_term, [columns[0], *own]], _distinct={})


def _subjects(export: Table, subject: str, events: Table | None) -> tuple[Table, tuple[str, ...]]:
    """Return a row for each record, and the columns that come from events after the one of enrolment."""
    single = export.only((instruments_of(export) == "").to_numpy())
    records, site = Records(Sheet(single, Reading(), []), subject), own_column(export, SITE)
    passed = {subject, *own_columns(export), *(events.frame.columns if events else ())} - {site}
    fields = [each for each in export.frame.columns if each not in passed and not _STATUS.fullmatch(each)]
    at = {field: records.events_with(field) for field in fields}
    order, enrolled = list(pd.unique(records.events)), dated(single, "enrolled", ())
    start = order.index(at[enrolled][0]) if enrolled and at.get(enrolled) else 0
    places = {
        (field if len(names) == 1 or is_named_like_an_arm(field) else f"{field}@{name}"): order.index(name)
        for field, names in at.items()
        for name in names
    }
    aliases = {name.casefold(): field_and_event(name)[0] for name in places if name not in at}
    # An outcome is likeliest at the last event, and the first likely column is taken.
    later = sorted((name for name in places if places[name] > start), key=lambda name: -places[name])
    records = Records(Sheet(replace(single, aliases=aliases), Reading(), []), subject)
    table = records.table([subject, *later, *(name for name in places if name not in later)])
    labels = {
        name: f"{table.labels.get(name) or field.replace('_', ' ').capitalize()} at {event.replace('_', ' ')}"
        for name, (field, event) in ((name, field_and_event(name)) for name in places if name not in at)
        if event
    }
    return replace(table, labels={**table.labels, **labels}, places=None), tuple(later)
