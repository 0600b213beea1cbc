"""A composite: the time to the earliest of several dates, with the time to each of its parts."""

import numpy as np
import pandas as pd

from app.endpoints.time_to_event.fields import FollowedEndpoint, Part
from app.tables.outcomes import DAYS_IN, UNKNOWN, Cutoff, days_between
from app.tables.sheet import Sheet
from app.tables.sources import OutcomeRows

FIRST, FOLLOWED, START = "first part", "followed", "start"
"""The place of the part that came first, the time until a subject was last known of, and the date it runs from."""


def part_column(place: int) -> str:
    """Name the column with the time to a part, which is NaN for a subject who has not had it."""
    return f"part {place}"


def read_composite(endpoint: FollowedEndpoint, rows: OutcomeRows) -> pd.DataFrame:
    """Return a row for each subject. One who has no row in the endpoint's table has had none of the parts."""
    assert endpoint.since and endpoint.until
    subjects, by_subject = rows.subjects, rows.roll.by_subject
    since, until = subjects.dates(endpoint.since), subjects.dates(endpoint.until)
    lacking = "The subject's outcome counts as missing until this is corrected."
    is_undated = since["earliest"].ne(since["latest"])
    subjects.note(is_undated, endpoint.since, "Follow-up runs from this, and it is no full date.", lacking)
    is_backwards = until["latest"] < since["earliest"]
    subjects.note(is_backwards, endpoint.until, f"This comes before `{endpoint.since}`.", "Correct it.", blocking=True)
    start = by_subject(since["earliest"].mask(is_undated))

    def time_to(dates: pd.Series) -> pd.Series:
        days = days_between(start, dates.mask(dates < start, start), count_first_day=_counts_first_day(subjects))
        return days.astype(float) / DAYS_IN[endpoint.unit]

    dates = [rows.by_subject(_dates(endpoint, part, rows.sheet, rows.beside(start))) for part in endpoint.parts]
    times = pd.DataFrame({part_column(place): time_to(each) for place, each in enumerate(dates)})
    followed = pd.concat([times, time_to(by_subject(until["earliest"]))], axis="columns").max(axis="columns")
    unseen = rows.roll.by_row(start.notna() & followed.isna(), subjects.rows)
    problem = "The subject has neither an event nor a date of last contact."
    bias = "Those with an event count without that date, so the risk is overstated."
    subjects.note(unseen, endpoint.until, problem, f"{lacking} {bias}", prominent=True)
    return times.assign(**{FOLLOWED: followed, START: start})


def _counts_first_day(sheet: Sheet) -> bool:
    return sheet.reading.count_first_day is not False


def _dates(endpoint: FollowedEndpoint, part: Part, sheet: Sheet, start: pd.Series) -> pd.Series:
    """Read a part's dates. A blank means no event, so a cell that cannot be read must not pass for one."""
    filled = sheet.only(~sheet.holds(part.date, UNKNOWN))
    found = filled.dates(part.date)
    remedy = "Write the event's date, or leave it blank if there was no event."
    filled.note(found["earliest"].isna(), part.date, "An event needs its date.", remedy, blocking=True)
    problem = f"This comes before `{endpoint.since}`."
    remedy = "Correct it, or leave it blank if it is no event of the trial."
    filled.note(found["latest"] < start.loc[filled.rows], part.date, problem, remedy, blocking=True)
    is_partial = found["earliest"] < found["latest"]
    filled.note(is_partial, part.date, "This is no full date.", "The event counts on the first day that it could be.")
    return found["earliest"].reindex(sheet.rows)


def composite_limit(endpoint: FollowedEndpoint, recorded: pd.DataFrame, cutoff: Cutoff) -> pd.Series:
    """Return each subject's time until a stated cut-off, or NaN without one."""
    if cutoff.day is None or not cutoff.is_stated:
        return pd.Series(np.nan, index=recorded.index)
    days = days_between(recorded[START], pd.Timestamp(cutoff.day), count_first_day=cutoff.counts_first_day)
    return days.clip(lower=0).astype(float) / DAYS_IN[endpoint.unit]


def earliest_part(endpoint: FollowedEndpoint, recorded: pd.DataFrame, limit: pd.Series | None = None) -> pd.DataFrame:
    """Give each subject the `time` and `value` of their first part, once all that lies beyond `limit` is dropped.

    Of parts on one day, the one listed first is taken, but an event comes before whatever competes with it.
    """
    order = sorted(range(len(endpoint.parts)), key=lambda place: endpoint.parts[place].competes)
    times, followed = recorded[[part_column(place) for place in order]], recorded[FOLLOWED]
    if limit is not None:
        times, followed = times.mask(times.gt(limit, axis="index")), followed.mask(followed > limit, limit)
    earliest = times.min(axis="columns")
    first = pd.Series(np.take(order, times.fillna(np.inf).to_numpy().argmin(axis=1)), index=times.index)
    first = first.astype(float).where(earliest.notna())
    competes = first.isin([place for place, part in enumerate(endpoint.parts) if part.competes])
    value = (first.notna() & ~competes).astype(float).where(followed.notna())
    found = {"value": value, "time": earliest.fillna(followed), FIRST: first, FOLLOWED: followed}
    return times.assign(**found, pending=False, competing=competes.astype(float))
