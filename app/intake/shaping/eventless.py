"""The rows of an adverse event table that record no event, as when an export has a row for every subject."""

import re
from dataclasses import replace

import pandas as pd

from app.intake.redcap.export import instruments_of, is_long, own_columns
from app.language.conditions import columns_of
from app.plans.plan import Plan
from app.tables.likeness import bare
from app.tables.sheet import Sheet, column_in
from app.tables.values import comparable
from app.tables.values.column import matches

_NONE = r"(?:none|nil|no|nothing)(?: (?:adverse )?(?:events?|s?aes?))?(?: (?:reported|recorded|observed|to report))?"
_NONE += "|keine?|aucune?|geen|ningun[oa]|nessun[oa]|nenhuma?"
_NOTHING = rf"{_NONE}|0|-+|–|—|not applicable"
# Columns that show an event to be there though it is not coded yet, whether or not the plan reads them.
_OF_AN_EVENT = re.compile(
    r"(ae|event|adverseevent)?(term|verbatim\w*|reported\w*|llt|modify|desc\w*|text|event|start(date|dt)?|onset\w*"
    r"|st(dtc|dat|dt)|sev(erity)?|grade|toxgr)|astdt|(ae|event)(name|date)"
)


def with_events_only(plan: Plan, sheet: Sheet) -> Sheet:
    """Leave out each row whose term is blank or says “None”, and in which nothing else tells of an event."""
    events, table = plan.adverse_events, sheet.table
    assert events is not None
    if not column_in(table, events.term):
        return sheet
    has_term = ~_is_empty(sheet, events.term)
    if has_term.all():
        return sheet
    subject, *read = plan.adverse_event_columns()
    framing = [subject, *columns_of(events.where), *([events.unpivot.name] if events.unpivot else [])]
    others = {column_in(table, name) for name in read} | {
        column for column in table.frame.columns if _OF_AN_EVENT.fullmatch(bare(column))
    }
    others -= {*own_columns(table), *(column_in(table, name) for name in framing)}
    # Beside "None", a date is that of the visit at which the question was asked.
    says_none = ~has_term & comparable(sheet.text(events.term)).str.fullmatch(_NONE)
    dates = {column_in(table, name) for name in columns_of(events.start, events.end)}
    is_event = has_term.copy()
    for column in filter(None, others):
        is_event |= ~_is_empty(sheet, column) & ~(says_none & (column in dates))
    # With nothing but the term to go by, a blank may as well be an event that is not coded yet.
    is_unclear = ~has_term & ~says_none & (others <= {column_in(table, events.term)} and not is_long(table))
    problem = "The term is blank, and no other column tells whether there was an event."
    remedy = "It counts as one. If there was none, leave the row out with `adverse_events.where`."
    sheet.note(is_unclear, events.term, problem, remedy, prominent=True)
    is_event |= is_unclear
    is_expected = pd.Series(events.unpivot is not None, index=sheet.rows)
    if is_long(table):
        instruments = instruments_of(table)
        is_of_form = instruments.isin(instruments[has_term].unique()) | (not has_term.any())
        is_event &= is_of_form
        is_expected |= ~is_of_form | (instruments == "") | (not has_term.any())
    sheet.note(~is_event & ~is_expected, events.term, "The row records no event.", "It is left out.")
    return sheet.only(is_event)


def _is_empty(sheet: Sheet, column: str) -> pd.Series:
    """Flag the cells that are blank, are coded as missing or say no, as an unticked box does."""
    is_coded = sheet.distinct(column).spread(replace(sheet, findings=[]).missing_codes(column, ""))
    distinct = sheet.labelled(column).distinct(column)
    says_nothing = distinct.is_missing() | matches(comparable(distinct.values).fillna(""), _NOTHING)
    return distinct.spread(says_nothing) | is_coded
