"""Holding a time from a table to the cut-off. Every kind that reads a time to an event, or at risk, does it here."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from app.document.numbers import counted
from app.tables.findings import Finding
from app.tables.outcomes import DAYS_IN, Cutoff, days_between, unsettled
from app.tables.sheet import Sheet

LIMIT = "limit"
"""The column in which a reader carries `derived_limit` from `recorded` to `at_cutoff`, which drops it."""
_LAST_DIGITS = 1e-5
"""The part of a day by which one time can differ from itself, once a file has written it to a limited precision."""


@dataclass(frozen=True)
class HeldTimes:
    longest: pd.Series
    """The longest that each subject can have been followed by the cut-off, or NaN if that is not known."""
    is_late: pd.Series
    """Whose time is longer."""
    is_in_doubt: pd.Series
    """Whose time is in only because the first day is taken to count, which the plan does not state."""


def time_to_cutoff(
    time: pd.Series, unit: str, enrolled: pd.Series, cutoff: Cutoff, limit: pd.Series | None = None
) -> HeldTimes:
    """Hold each subject's time to a stated cut-off.

    A time that the plan derives from dates has its own `limit`. Any other is taken to run from enrolment, and to be
    counted as the plan's `reading.count_first_day` says.
    """
    if cutoff.day is None or not cutoff.is_stated:
        nobody = pd.Series(False, index=time.index)
        return HeldTimes(pd.Series(float("nan"), index=time.index), nobody, nobody)
    length = DAYS_IN[unit]
    # Hours and minutes can run from the start of the first day to the end of the last, however days are counted.
    days = days_between(enrolled, pd.Timestamp(cutoff.day), count_first_day=cutoff.counts_first_day or length < 1)
    # A file's weeks, months or years are rounded, which must not push an event on the cut-off's day past it.
    slack = 0.5 if length > 1 else 0.0
    longest, is_late = (
        as_written(days / length, time.to_numpy(dtype=float), unit),
        time > days / length + slack / length,
    )
    is_in_doubt = ~is_late & (time * length > days - 0.5) & (cutoff.count_first_day is None and length >= 1)
    if limit is None:
        return HeldTimes(longest, is_late, is_in_doubt)
    return HeldTimes(limit.fillna(longest), is_late.where(limit.isna(), time > limit), is_in_doubt & limit.isna())


def as_written(limits: pd.Series, written: np.ndarray, unit: str) -> pd.Series:
    """Give each limit the digits with which the file writes that same time, if it does.

    Otherwise the last digit of a time in years would decide whether a subject who is censored at the cut-off was still
    at risk at an event of the same day.
    """
    times, tolerance = np.unique(written[np.isfinite(written)]), _LAST_DIGITS / max(DAYS_IN[unit], 1)
    if not len(times):
        return limits
    nearest = times[np.searchsorted(times, limits.to_numpy(dtype=float) - tolerance).clip(max=len(times) - 1)]
    return limits.mask((limits - nearest).abs() <= tolerance, nearest)


def note_half_an_outcome(sheet: Sheet, where: pd.Series, *, lacking: str, known: str) -> None:
    """Note the rows that have one of an outcome's two columns and lack the other.

    Which of them is filled in often depends on whether there was an event, so leaving these subjects out is not fair.
    """
    remedy = (
        "The outcome is left out, with any event, which can bias the comparison. Fill it in, or leave both blank if "
        "the outcome does not apply."
    )
    problem = f"This is missing, although `{known}` is known."
    sheet.note(where & ~unsettled(sheet, [lacking]), lacking, problem, remedy, prominent=True)


def undated_follow_up(column: str, cutoff: Cutoff, limit: pd.Series | None = None) -> Iterator[Finding]:
    """Yield a finding if the times in this column cannot be held to the cut-off."""
    is_derived = limit is not None and limit.notna().any()
    if cutoff.is_stated and not cutoff.has_dates_of_enrolment and not is_derived:
        problem = "The plan names no date of enrolment, so follow-up cannot be cut at the cut-off."
        remedy = "All of it counts. Unless the data was cut already, add `subjects.enrolled`."
        yield Finding(blocking=False, prominent=True, column=column, problem=problem, remedy=remedy)


def undated_events(column: str, held: HeldTimes, is_event: pd.Series | bool = True) -> Iterator[Finding]:
    """Yield a finding if the data runs past the cut-off, and some events cannot be held to it."""
    if held.is_late.any() and (events := int((held.longest.isna() & is_event).sum())):
        problem = f"With no date of enrolment, {counted(events, 'event')} cannot be placed before or after the cut-off."
        remedy = "Such an event counts, although other times run past the cut-off. Fill in the dates of enrolment."
        yield Finding(blocking=False, prominent=True, column=column, problem=problem, remedy=remedy)


def events_in_doubt(column: str, events: int) -> Iterator[Finding]:
    """Yield a finding if the way of counting days decides whether some events came by the cut-off."""
    if events:
        yield Finding(
            blocking=False,
            prominent=True,
            column=column,
            problem=f"{counted(events, 'event')} fell on the day of the cut-off if the day of enrolment is day 1, "
            "and on the day after it if that is day 0. The plan does not say which.",
            remedy="It is taken to be day 1, as in ADaM, so such an event counts. State `reading.count_first_day`.",
        )
