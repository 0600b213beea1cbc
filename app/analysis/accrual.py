"""Enrolment over time and by site, and when it would finish at its recent pace."""

from datetime import date, timedelta

import pandas as pd
from scipy.special import betaincinv

from app.intake.conduct import NOT_RECORDED
from app.plans.plan import Plan
from app.record import Record
from app.stats.estimable import NotEstimable
from app.tables.groups import natural
from app.tables.trial_data import TrialData

_RECENT_DAYS = 182
_FURTHEST_DAYS = 100 * 365


class Site(Record):
    first: date | None
    latest: date | None
    recent: int
    """Subjects enrolled in the projection's stretch of days."""


class Finish(Record):
    """The median date for reaching the target, and a 95% prediction interval."""

    expected: date
    earliest: date
    latest: date


class Pace(Record):
    days: int
    subjects: int
    finish: Finish | NotEstimable | None
    """None once the target is met."""


class Accrual(Record):
    cumulative: list[tuple[date, int]]
    undated: int
    sites: dict[str, int]
    """Largest first."""
    site_dates: dict[str, Site] = {}
    pace: Pace | None = None

    @property
    def known_sites(self) -> int:
        return len(self.sites.keys() - {NOT_RECORDED})


def accrual(plan: Plan, data: TrialData) -> Accrual:
    subjects = data.subjects[data.in_population(None)]
    daily = subjects["enrolled"].value_counts().sort_index().cumsum()
    site = subjects["site"].fillna(NOT_RECORDED)
    sizes = site.value_counts() if plan.subjects.site else pd.Series()
    pace, dates = None, {}
    if len(daily) and data.cutoff:
        ago = (pd.Timestamp(data.cutoff) - subjects["enrolled"]).dt.days
        days = min(_RECENT_DAYS, int(ago.max()) + 1)
        # A partial date counts by the share of its possible days that are recent.
        least_ago = (pd.Timestamp(data.cutoff) - subjects["enrolled_latest"]).dt.days.clip(lower=0)
        recent = ((days - least_ago) / (ago - least_ago + 1)).clip(0, 1)
        pace = _pace(data.cutoff, days, round(recent.sum()), plan.enrolment.target - len(subjects))
        dates = _site_dates(subjects["enrolled"], recent, site) if plan.subjects.site else {}
    return Accrual(
        cumulative=list(zip(pd.DatetimeIndex(daily.index).date, daily.tolist(), strict=True)),
        undated=int(subjects["enrolled"].isna().sum()),
        sites={site: int(sizes[site]) for site in sorted(sizes.index, key=lambda site: (-sizes[site], natural(site)))},
        site_dates=dates,
        pace=pace,
    )


def _site_dates(enrolled: pd.Series, recent: pd.Series, site: pd.Series) -> dict[str, Site]:
    dates, counts = enrolled.groupby(site), recent.groupby(site).sum()
    return {
        str(name): Site(first=day_of(first), latest=day_of(latest), recent=round(count))
        for name, first, latest, count in zip(counts.index, dates.min(), dates.max(), counts, strict=True)
    }


def day_of(moment: pd.Timestamp) -> date | None:
    return None if pd.isna(moment) else moment.date()


def _pace(cutoff: date, days: int, recent: int, wanted: int) -> Pace:
    return Pace(
        days=days, subjects=recent, finish=finish_of_enrolment(cutoff, days, recent, wanted) if wanted > 0 else None
    )


def finish_of_enrolment(cutoff: date, days: int, recent: int, wanted: int) -> Finish | NotEstimable:
    """Predict the date by which `wanted` more subjects will have enrolled.

    Arrivals are Poisson, at a rate known only from the `recent` subjects of the last `days`. The wait divided by `days`
    is then a ratio of gammas.
    """
    if recent == 0:
        return NotEstimable(f"no subject has enrolled in the last {days} days")
    shares = betaincinv(wanted, recent, [0.5, 0.025, 0.975])
    waits = days * shares / (1 - shares)
    if waits[-1] > min(_FURTHEST_DAYS, (date.max - cutoff).days - 1):
        return NotEstimable("too few subjects have enrolled lately")
    expected, earliest, latest = (cutoff + timedelta(days=round(wait)) for wait in waits)
    return Finish(expected=expected, earliest=earliest, latest=latest)
