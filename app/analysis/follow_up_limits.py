"""The limit that a plan sets on each subject's time at risk of an event."""

from math import inf

import pandas as pd

from app.endpoints.base.fields import Endpoint, FirstEvent
from app.language.reads import Read
from app.plans.derived import Within, derivation_of
from app.plans.plan import Plan
from app.tables.outcomes import DAYS_IN


def status_window_days(plan: Plan, endpoint: Endpoint) -> float:
    """Return the days after which no event can count, since the status is derived `within` a window, or else inf."""
    if (first := endpoint.first_event) is None or first.status is None:
        return inf
    status = derivation_of(Read(endpoint.table, first.status), plan.derived)
    return status.window_hours / 24 if isinstance(status, Within) else inf


def days_followed(first: FirstEvent, outcomes: pd.DataFrame) -> pd.Series:
    """Return each subject's days of follow-up, with any first days that are not at risk."""
    return outcomes["whole_time" if "whole_time" in outcomes else "time"] * DAYS_IN[first.unit]


def longest_follow_up(plan: Plan, endpoint: Endpoint, outcomes: pd.DataFrame, since: pd.Series) -> float:
    """Return the days for which a subject's events are gathered, or inf. `since` has the days since each enrolled.

    A horizon limits the comparison, and some trials follow their subjects past it. So it ends follow-up unless the
    data holds most of the time that could have been observed after it. A few late last visits do not amount to that.
    """
    window, first = status_window_days(plan, endpoint), endpoint.first_event
    if first is None or first.horizon is None:
        return window
    horizon, days = first.horizon * DAYS_IN[first.unit], days_followed(first, outcomes)
    has_reached = outcomes["time"].ge(first.horizon) & since.notna()
    could_be = days.where(outcomes["value"].eq(1), since.clip(lower=days))
    observed, possible = ((each[has_reached] - horizon).sum() for each in (days, could_be))
    return window if observed > possible / 2 else min(window, horizon)
