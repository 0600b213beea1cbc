"""A composite: the time to the earliest of several dates, with the time to each of its parts."""

from itertools import permutations

import numpy as np
import pandas as pd

from app.endpoints.time_to_event.fields import FollowedEndpoint, Part
from app.tables.outcomes import DAYS_IN, UNKNOWN, Cutoff, days_between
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
    is_undated = since["earliest"].ne(since["latest"])
    is_backwards = until["latest"] < since["earliest"]
    subjects.note(is_backwards, endpoint.until, f"This comes before `{endpoint.since}`.", "Correct it.", blocking=True)
    start = by_subject(since["earliest"].mask(is_undated))

    def time_to(dates: pd.DataFrame) -> pd.Series:
        first = dates["earliest"].mask((dates["earliest"] < start) & (start <= dates["latest"]), start)
        return _time(endpoint, start, first, counts_first_day=subjects.reading.count_first_day is not False)

    dates = [rows.by_subject(_dates(endpoint, part, rows, rows.beside(start))) for part in endpoint.parts]
    _note_unknown_order(endpoint, rows, dates)
    times = pd.DataFrame({part_column(place): time_to(each) for place, each in enumerate(dates)})
    followed = pd.concat([times, time_to(by_subject(until))], axis="columns").max(axis="columns")
    lacking = "The subject's outcome counts as missing until this is corrected."
    loses_events = any((each["earliest"].notna() & start.isna()).any() for each in dates)
    remedy = f"{lacking} That leaves out any event, which can bias the comparison." if loses_events else lacking
    problem = "Follow-up runs from this, and it is no full date."
    subjects.note(is_undated, endpoint.since, problem, remedy, prominent=loses_events)
    unseen = rows.roll.by_row(start.notna() & followed.isna(), subjects.rows)
    problem = "The subject has neither an event nor a date of last contact."
    bias = "Those with an event count without that date, so the risk is overstated."
    subjects.note(unseen, endpoint.until, problem, f"{lacking} {bias}", prominent=True)
    return times.assign(**{FOLLOWED: followed, START: start})


def _time(
    endpoint: FollowedEndpoint, start: pd.Series, end: pd.Series | pd.Timestamp, *, counts_first_day: bool
) -> pd.Series:
    """Return the time to a date. One before the start is negative, however days are counted."""
    days = days_between(start, end, count_first_day=False).astype(float)
    return (days + days.ge(0) * counts_first_day) / DAYS_IN[endpoint.unit]


def _dates(endpoint: FollowedEndpoint, part: Part, rows: OutcomeRows, start: pd.Series) -> pd.DataFrame:
    """Read a part's dates. A blank means no event, so a cell that cannot be read must not pass for one."""
    filled = rows.sheet.only(~rows.sheet.holds(part.date, UNKNOWN))
    found = filled.dates(part.date)
    remedy = "Write the event's date, or leave it blank if there was no event."
    filled.note(found["earliest"].isna(), part.date, "An event needs its date.", remedy, blocking=True)
    problem = f"This comes before `{endpoint.since}`."
    is_early = is_impossible = found["latest"] < start.loc[filled.rows]
    if endpoint.starts_after_enrolment:
        enrolled = rows.beside(rows.roll.by_subject(rows.subjects.dates(rows.enrolled)["earliest"]))
        is_impossible = is_early & (found["latest"] < enrolled.loc[filled.rows])
        remedy = "The subject is left out, and is counted among those with a case before the time at risk."
        filled.note(is_early & ~is_impossible, part.date, problem, remedy)
    remedy = "Correct it, or leave it blank if it is no event of the trial."
    filled.note(is_impossible, part.date, problem, remedy, blocking=True)
    is_partial = found["earliest"] < found["latest"]
    filled.note(is_partial, part.date, "This is no full date.", "The event counts on the first day that it could be.")
    return found[["earliest", "latest"]].reindex(rows.sheet.rows)


def _note_unknown_order(endpoint: FollowedEndpoint, rows: OutcomeRows, dates: list[pd.DataFrame]) -> None:
    """Note the partial dates that decide whether a subject had the event, or one that competes with it."""
    for (part, own), (rival, other) in permutations(zip(endpoint.parts, dates, strict=True), 2):
        if rival.competes and not part.competes:
            is_open = (other["earliest"] < own["latest"]) & (own["earliest"] <= other["latest"])
            problem = f"A partial date leaves it unknown whether this came before `{part.date}`."
            remedy = "Complete the date. Until then its first possible day decides whether the event counts."
            rows.sheet.note(rows.beside(is_open), rival.date, problem, remedy, prominent=True)


def composite_limit(endpoint: FollowedEndpoint, recorded: pd.DataFrame, cutoff: Cutoff) -> pd.Series:
    """Return each subject's time until a stated cut-off, or NaN without one. It is negative for a later start."""
    if cutoff.day is None or not cutoff.is_stated:
        return pd.Series(np.nan, index=recorded.index)
    return _time(endpoint, recorded[START], pd.Timestamp(cutoff.day), counts_first_day=cutoff.counts_first_day)


def earliest_part(endpoint: FollowedEndpoint, recorded: pd.DataFrame, limit: pd.Series | None = None) -> pd.DataFrame:
    """Give each subject the `time` and `value` of their first part, once all that lies beyond `limit` is dropped.

    Of parts on one day, the one listed first is taken, but an event comes before whatever competes with it.
    """
    order = sorted(range(len(endpoint.parts)), key=lambda place: endpoint.parts[place].competes)
    times, followed = recorded[[part_column(place) for place in order]], recorded[FOLLOWED]
    if limit is not None:
        times = times.mask(times.gt(limit, axis="index"))
        followed = followed.mask(followed > limit, limit.clip(lower=0))
    earliest = times.min(axis="columns")
    first = pd.Series(np.take(order, times.fillna(np.inf).to_numpy().argmin(axis=1)), index=times.index)
    first = first.astype(float).where(earliest.notna())
    competes = first.isin([place for place, part in enumerate(endpoint.parts) if part.competes])
    value = (first.notna() & ~competes).astype(float).where(followed.notna())
    found = {"value": value, "time": earliest.fillna(followed), FIRST: first, FOLLOWED: followed}
    return times.assign(**found, pending=False, competing=competes.astype(float))
