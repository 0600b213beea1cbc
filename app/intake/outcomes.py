"""Each endpoint's outcome, row by row."""

from collections.abc import Iterable
from datetime import date

import numpy as np
import pandas as pd

from app.language.section import Code
from app.plans.endpoints import AnyEndpoint, BinaryEndpoint, ContinuousEndpoint, TimeToEventEndpoint
from app.tables.findings import quoted
from app.tables.sheet import Sheet

UNKNOWN: tuple[Code, ...] = (None, "NA", "N/A", "#N/A", "NaN", "NULL", ".")
DAYS_IN = {"minutes": 1 / 1440, "hours": 1 / 24, "days": 1.0, "weeks": 7.0, "months": 365.25 / 12, "years": 365.25}


def pending_column(derived: str) -> str:
    """Beside a derived column, this one is filled for each subject whose value is not yet settled at the cut-off."""
    return f"\0{derived.casefold()}"


def unsettled(sheet: Sheet, columns: Iterable[str]) -> pd.Series:
    marks = [name for name in map(pending_column, columns) if name in sheet.table.frame.columns]
    if not marks:
        return pd.Series(False, index=sheet.rows)
    return sheet.table.frame[marks].notna().any(axis="columns")


def recorded(sheet: Sheet, endpoint: AnyEndpoint) -> pd.DataFrame:
    return _values(sheet, endpoint).assign(pending=unsettled(sheet, endpoint.outcome_columns()))


def _values(sheet: Sheet, endpoint: AnyEndpoint) -> pd.DataFrame:
    match endpoint:
        case BinaryEndpoint():
            return _binary(sheet, endpoint).to_frame("value")
        case ContinuousEndpoint():
            known = sheet.only(~sheet.holds(endpoint.column, endpoint.missing))
            return known.numbers(endpoint.column, blocking=True).reindex(sheet.rows).to_frame("value")
        case TimeToEventEndpoint():
            return _time_to_event(sheet, endpoint)


def as_at_cutoff(
    outcome: pd.DataFrame, endpoint: AnyEndpoint, subjects: pd.DataFrame, cutoff: date | None
) -> pd.DataFrame:
    """Keeps only what could be known at the cut-off, and marks the subjects whose window is still open."""
    if isinstance(endpoint, TimeToEventEndpoint):
        # A status derived over a window is blank while that is open. Leaving those out would keep only events.
        is_at_risk = outcome["pending"].eq(True) & outcome["value"].isna() & outcome["time"].notna()
        outcome = outcome.assign(pending=False, value=outcome["value"].mask(is_at_risk, 0.0))
        return outcome if cutoff is None else _censored_at(outcome, endpoint, subjects["enrolled"], cutoff)
    pending = outcome["pending"] if outcome["pending"].dtype == bool else outcome["pending"].eq(True)
    if endpoint.window_days and cutoff is not None:
        pending = pending | is_pending(subjects, endpoint.window_days, cutoff)
    if endpoint.count_pending:
        pending = pending & outcome["value"].isna()
    # Events are reported before non-events can be, so counting them early would inflate the rate.
    value = np.where(pending.to_numpy(), np.nan, outcome["value"].to_numpy())
    return pd.DataFrame({**dict(outcome.items()), "pending": pending, "value": value}, copy=False)


def is_pending(subjects: pd.DataFrame, window_days: int, cutoff: date) -> pd.Series:
    return subjects["enrolled_latest"] > pd.Timestamp(cutoff).as_unit("s") - np.timedelta64(window_days, "D")


def _binary(sheet: Sheet, endpoint: BinaryEndpoint) -> pd.Series:
    columns = [_coded(sheet, column, endpoint.event, endpoint.no_event, endpoint.missing) for column in endpoint.column]
    if len(columns) == 1:
        return columns[0]
    parts = pd.concat(columns, axis="columns")
    return parts.max(axis="columns", skipna=False).mask(parts.eq(1).any(axis="columns"), 1.0)


def _coded(
    sheet: Sheet, column: str, event: tuple[Code, ...], no_event: tuple[Code, ...], missing: tuple[Code, ...]
) -> pd.Series:
    listed = event + no_event + missing
    is_event, is_not = sheet.holds(column, event, beside=listed), sheet.holds(column, no_event, beside=listed)
    text = sheet.text(column)
    unknown = ~(is_event | is_not | sheet.holds(column, missing + UNKNOWN, beside=listed))
    remedy = "Correct it, or list it under the endpoint's `event`, `no_event` or `missing`."
    sheet.note(unknown, column, f"Unknown outcome code: {quoted(text[unknown])}.", remedy, blocking=True)
    problem = "The plan counts this code both as an event and as none."
    sheet.note(is_event & is_not, column, problem, "State both `event` and `no_event` in the plan.", blocking=True)
    return pd.Series(np.where(is_event | is_not, is_event, np.nan), index=sheet.rows)


def _time_to_event(sheet: Sheet, endpoint: TimeToEventEndpoint) -> pd.DataFrame:
    time = sheet.numbers(endpoint.time, blocking=True)
    sheet.note(time < 0, endpoint.time, "The time is negative.", "Correct it.", blocking=True)
    if endpoint.censored is not None:
        codes = sheet.numbers(endpoint.censored, blocking=True)
        remedy = "Write 0 for an event, or a positive number for censoring."
        sheet.note(codes < 0, endpoint.censored, "The censoring code is negative.", remedy, blocking=True)
        event = codes.eq(0).astype(float).where(codes.notna())
    else:
        assert endpoint.status is not None
        event = _coded(sheet, endpoint.status, endpoint.event, endpoint.no_event, ())
    return pd.DataFrame({"value": event.where(time.notna()), "time": time})


def _censored_at(
    outcome: pd.DataFrame, endpoint: TimeToEventEndpoint, enrolled: pd.Series, cutoff: date
) -> pd.DataFrame:
    # One day more than the gap, since ADaM counts the first day as day 1.
    longest = ((pd.Timestamp(cutoff) - enrolled).dt.days + 1) / DAYS_IN[endpoint.unit]
    # A file's weeks, months or years are rounded, which must not push an event on the cut-off's day past it.
    slack = 0.5 / DAYS_IN[endpoint.unit] if DAYS_IN[endpoint.unit] > 1 else 0.0
    late = (outcome["time"] > longest + slack) & outcome["value"].notna()
    return outcome.assign(value=outcome["value"].mask(late, 0.0), time=outcome["time"].mask(late, longest))
