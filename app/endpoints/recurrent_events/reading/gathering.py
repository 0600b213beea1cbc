"""From a row for each event to each subject's `time` followed and the `times` of their events.

Dates become days since enrolment, on which they are 0. Follow-up that goes on is infinite.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from app.endpoints.base.follow_up import LIMIT
from app.endpoints.counts.reading import times_at_risk
from app.endpoints.recurrent_events.fields import RecurrentEventsEndpoint
from app.stats.columns import Floats, Whole
from app.tables.outcomes import days_between, derived_limit
from app.tables.sheet import Sheet
from app.tables.sources import OutcomeRows

_LEFT_OUT = "The event is left out. Check both."
_PARTIAL = "The date is partial.", "It is taken to be the first day that it can be, and no earlier than enrolment."


def from_dates(endpoint: RecurrentEventsEndpoint, rows: OutcomeRows) -> pd.DataFrame:
    subjects, column = rows.subjects, endpoint.date
    entry = subjects.dates(rows.enrolled)
    enrolled = entry["earliest"]
    remedy = "Complete it. Until then the time at risk runs from the first day that it can be, and so may be too long."
    subjects.note(
        enrolled < entry["latest"],
        rows.enrolled,
        "Follow-up runs from this, and it is no full date.",
        remedy,
        prominent=True,
    )
    ends = [_first_possible(subjects, each, enrolled) for each in endpoint.followed_until]
    days = pd.concat([days_between(enrolled, end, count_first_day=False) for end in ends], axis="columns")
    followed = days.astype(float).min(axis="columns")
    if endpoint.blank_is_ongoing:
        followed = followed.mask(_are_blank(subjects, endpoint.followed_until) & enrolled.notna(), np.inf)
    else:
        _note_endless(subjects, endpoint.followed_until)
    problem, remedy = "Follow-up ends before enrolment.", "The subject's events are unknown until it is corrected."
    for end, name in zip(ends, endpoint.followed_until, strict=True):
        subjects.note(end < enrolled, name, problem, remedy)
    followed = rows.roll.by_subject(followed.mask(followed < 0))

    dates, start = rows.sheet.dates(column), rows.beside(rows.roll.by_subject(enrolled))
    _note_untimed(endpoint, rows, dates["earliest"].isna())
    is_early = dates["latest"] < start
    rows.sheet.note(is_early, column, "The event comes before enrolment.", _LEFT_OUT)
    rows.sheet.note(~is_early & (dates["earliest"] < dates["latest"]), column, *_PARTIAL)
    times = days_between(start, dates["earliest"], count_first_day=False).astype(float).clip(lower=0)
    return _histories(endpoint, rows, times.mask(is_early), followed)


def from_times(endpoint: RecurrentEventsEndpoint, rows: OutcomeRows) -> pd.DataFrame:
    assert endpoint.time and endpoint.follow_up
    followed = rows.roll.by_subject(times_at_risk(rows.subjects, endpoint.follow_up))
    _note_endless(rows.subjects, [endpoint.follow_up])
    times, cells = rows.sheet.numbers(endpoint.time, blocking=True).astype(float), rows.sheet.distinct(endpoint.time)
    _note_untimed(endpoint, rows, cells.spread(cells.is_missing()))
    rows.sheet.note(times < 0, endpoint.time, "The event comes before enrolment.", _LEFT_OUT)
    limit = rows.roll.by_subject(derived_limit(rows.subjects, endpoint.follow_up))
    return _histories(endpoint, rows, times.mask(times < 0), followed).assign(**{LIMIT: limit})


def flattened(times: pd.Series) -> tuple[Whole, Floats]:
    """Return the place of each event's subject, and its time."""
    return np.repeat(np.arange(len(times)), [len(each) for each in times]), np.array([t for e in times for t in e])


def by_subject(places: Whole, times: Floats, subjects: pd.Index) -> pd.Series:
    """Return each subject's times in order, as a tuple: the reverse of `flattened`."""
    ordered = times[np.lexsort((times, places))].tolist()
    stops = np.cumsum(np.bincount(places, minlength=len(subjects))).tolist()
    parts = [tuple(ordered[start:stop]) for start, stop in zip([0, *stops], stops, strict=False)]
    return pd.Series(parts, index=subjects, dtype=object)


def _first_possible(subjects: Sheet, column: str, enrolled: pd.Series) -> pd.Series:
    """Read a date that ends follow-up. One that is partial, and spans enrolment, does not come before it."""
    dates = subjects.dates(column)
    is_partial = (dates["earliest"] < dates["latest"]) & (dates["latest"] >= enrolled)
    subjects.note(is_partial, column, *_PARTIAL)
    return dates["earliest"].mask(is_partial & (dates["earliest"] < enrolled), enrolled)


def _are_blank(subjects: Sheet, columns: Sequence[str]) -> pd.Series:
    blanks = [each.spread(each.is_missing()) for each in map(subjects.distinct, columns)]
    return pd.concat(blanks, axis="columns").all(axis="columns")


def _note_endless(subjects: Sheet, columns: Sequence[str]) -> None:
    problem, remedy = "The end of follow-up is missing.", "The subject's events are unknown until it is filled in."
    subjects.note(_are_blank(subjects, columns), columns[0], problem, remedy)


def _note_untimed(endpoint: RecurrentEventsEndpoint, rows: OutcomeRows, is_untimed: pd.Series) -> None:
    problem = f"The event has no {'date' if endpoint.date else 'time'}."
    remedy = f"Fill it in. If the row is no event, leave it out with `tables.{endpoint.table}.where`."
    rows.sheet.note(is_untimed, endpoint.outcome_columns()[0], problem, remedy, blocking=True)


def _histories(
    endpoint: RecurrentEventsEndpoint, rows: OutcomeRows, times: pd.Series, followed: pd.Series
) -> pd.DataFrame:
    assert rows.whose is not None
    sheet, column = rows.sheet, endpoint.outcome_columns()[0]
    # Following a subject for longer only because they had an event would raise the rate.
    is_after = times > rows.beside(followed)
    sheet.note(is_after, column, "The event comes after the subject's follow-up ends.", _LEFT_OUT, prominent=True)
    is_kept = times.notna() & ~is_after
    is_twice = is_kept & pd.concat([rows.whose, times], axis="columns", ignore_index=True).duplicated(keep=False)
    problem, remedy = "A subject has more than one event at this time.", "Each counts. Remove any that is a copy."
    sheet.note(is_twice, column, problem, remedy, prominent=True)
    places = followed.index.get_indexer(pd.Index(rows.whose[is_kept]))
    return pd.DataFrame({"time": followed, "times": by_subject(places, times[is_kept].to_numpy(), followed.index)})
