"""How long each subject has been treated and watched, and how fresh that knowledge is."""

from datetime import date

import numpy as np
import pandas as pd

from app.analysis.accrual import day_of
from app.endpoints.open import reader_of
from app.plans.plan import Plan
from app.record import Record
from app.stats.descriptive import Summary, summarise
from app.tables.groups import Arms, ByArm, by_arm, count
from app.tables.trial_data import TrialData
from app.tables.values.column import entries_for

OVERDUE_DAYS = 90


class LatestDates(Record):
    """The blinded side is shown the contacts only where deaths are open, since the dead are not seen again."""

    enrolment: date | None = None
    contact: date | None = None
    without_contact: int = 0


class Currency(Record):
    """Of the subjects still being followed."""

    followed: ByArm[int]
    days_since_contact: ByArm[Summary]
    overdue: ByArm[int]
    """With no contact in the last OVERDUE_DAYS, counting from enrolment where there has been none."""
    without_contact: int = 0


def latest_dates(data: TrialData) -> LatestDates:
    subjects = data.subjects[data.in_population(None)]
    latest = day_of(subjects["enrolled_latest"].max())
    return LatestDates(
        enrolment=min(latest, data.cutoff) if latest and data.cutoff else latest,
        contact=day_of(_last_seen(data).loc[subjects.index].max()),
        without_contact=int(subjects["last_seen"].isna().sum()),
    )


def currency(plan: Plan, data: TrialData, dead: pd.Index, arms: Arms) -> Currency | None:
    if (days := days_since_contact(plan, data, dead)) is None:
        return None
    followed = pd.Series(True, index=days.index).reindex(data.subjects.index, fill_value=False)
    silent = days.reindex(data.subjects.index)
    return Currency(
        followed=count(followed, arms),
        days_since_contact=by_arm(lambda flags: summarise(silent[flags]), followed, arms),
        overdue=count(followed & (silent > OVERDUE_DAYS), arms),
        without_contact=int((followed & data.subjects["last_seen"].isna()).sum()),
    )


def days_since_contact(plan: Plan, data: TrialData, dead: pd.Index) -> pd.Series | None:
    """Return the days since each subject who is still followed was last seen, or None if the data cannot tell."""
    followed = _is_followed(plan, data, dead)
    if followed is None or data.cutoff is None or plan.subjects.last_seen is None:
        return None
    days: pd.Series = (pd.Timestamp(data.cutoff) - _last_seen(data).fillna(data.subjects["enrolled"])).dt.days
    return days[followed]


def _is_followed(plan: Plan, data: TrialData, dead: pd.Index) -> pd.Series | None:
    """Flag the subjects who are still being followed, or return None if the data cannot tell.

    They are alive, with an outcome still to come. If no endpoint can tell that, they are those who have neither
    completed nor discontinued.
    """
    flags = (
        reader_of(each).is_followed(data.outcomes[name], data.subjects, data.cutoff)
        for name, each in plan.endpoints.items()
    )
    waits, conduct = [each for each in flags if each is not None], data.conduct
    if not waits and conduct.stopping is not None and "completed" in conduct.stopping:
        waits.append(conduct.stopping["reason"].isna() & ~conduct.stopping["completed"])
    if not waits:
        return None
    followed = pd.concat(waits, axis="columns").any(axis="columns") & data.in_population(None)
    return followed & ~followed.index.isin(dead)


def days_on_treatment(data: TrialData) -> pd.Series | None:
    """Return each subject's days on treatment, or None without data on exposure.

    Treatment that goes on counts until the last contact, or else the cut-off, but not past a discontinuation.
    """
    exposure = data.conduct.exposure
    if exposure is None:
        return None
    so_far = _days_until(data, _end_of_risk(data).fillna(_cutoff(data))).clip(upper=exposure["days"])
    days: pd.Series = exposure["days"].mask(exposure["ongoing"], so_far)
    return days.clip(upper=_days_until(data, _cutoff(data))) if data.cutoff_is_stated else days


def days_at_risk(plan: Plan, data: TrialData) -> pd.Series | None:
    """Return each subject's days at risk of an adverse event, or None if the data cannot tell.

    These are the days on treatment and the plan's days after it; or, with no exposure, those from the first dose to the
    last contact.
    """
    days, end = days_on_treatment(data), _end_of_risk(data)
    if days is None or plan.conduct.exposure is None:
        return _days_until(data, end) if plan.subjects.last_seen else None
    watched = _days_until(data, end.fillna(_cutoff(data)) if data.cutoff_is_stated else end)
    return days + (watched - days).clip(0, plan.conduct.exposure.days_after).fillna(plan.conduct.exposure.days_after)


def days_watched(data: TrialData, *, or_cutoff: bool = False) -> pd.Series:
    """Return each subject's days from the first dose to death or the last contact.

    With `or_cutoff`, a subject who has neither is watched until the cut-off.
    """
    end = _end_of_watch(data)
    return _days_until(data, end.fillna(_cutoff(data)) if or_cutoff else end)


def starts_after_risk(plan: Plan, data: TrialData, events: pd.DataFrame) -> pd.Series:
    """Flag the events whose dates prove that they began once treatment, and the plan's days after it, had ended."""
    if data.conduct.exposure is None or plan.conduct.exposure is None:
        return pd.Series(False, index=events.index)
    last_day = data.conduct.exposure["days"] + plan.conduct.exposure.days_after
    return study_day(data, events["subject"], events["start"]) > last_day.reindex(events["subject"]).to_numpy()


def study_day(data: TrialData, subjects: pd.Series, dates: pd.Series) -> pd.Series:
    """Turn dates into study days. The day of the first dose is day 1, and the one before it day −1."""
    assert data.conduct.first_dose is not None
    gap: pd.Series = (dates - entries_for(subjects, data.conduct.first_dose).set_axis(dates.index)).dt.days
    return gap + (gap >= 0)


def _cutoff(data: TrialData) -> pd.Series:
    return pd.Series(np.full(len(data.subjects), data.cutoff, dtype="datetime64[s]"), index=data.subjects.index)


def _last_seen(data: TrialData) -> pd.Series:
    seen = data.subjects["last_seen"]
    return seen.mask(seen > _cutoff(data), _cutoff(data))


def _end_of_watch(data: TrialData) -> pd.Series:
    deaths = data.conduct.deaths
    return _last_seen(data) if deaths is None else deaths["date"].fillna(_last_seen(data))


def _end_of_risk(data: TrialData) -> pd.Series:
    """Return the date of death or else of the last contact, for which the onset of a later adverse event stands in.

    Otherwise a rate would count that event, and not the time in which it arose.
    """
    seen = _last_seen(data)
    if data.adverse_events is not None:
        onset = data.adverse_events.rows.groupby("subject")["start"].max().reindex(seen.index)
        seen = seen.mask(onset > seen, onset)
    deaths = data.conduct.deaths
    return seen if deaths is None else deaths["date"].fillna(seen)


def _days_until(data: TrialData, end: pd.Series) -> pd.Series:
    assert data.conduct.first_dose is not None
    days: pd.Series = ((end - data.conduct.first_dose).dt.days + 1).clip(lower=0)
    return days
