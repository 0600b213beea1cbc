"""Checks across columns and tables. What they find is reported, and changes no result."""

from datetime import date

import pandas as pd

from app.endpoints.base.reading import KnownDeaths
from app.endpoints.open import reader_of
from app.intake.cdisc import is_cdisc
from app.plans.plan import Plan
from app.tables.findings import Finding
from app.tables.outcomes import days_between
from app.tables.sheet import Sheet, column_in
from app.tables.sources import Source, Sources
from app.tables.trial_data import TrialData
from app.tables.values import among
from app.tables.values.column import entries_for

_AS_IT_IS = "It is used as it stands. Check both dates."
_RECONCILE = "Reconcile the two tables."
_FEWEST_STRANGERS = 5


def check_plausibility(plan: Plan, sources: Sources, data: TrialData) -> None:
    subjects = sources.subjects
    _check_order_of_dates(plan, subjects.sheet)
    died = _died(sources, data)
    _check_endpoints_know_of_deaths(plan, sources, data)
    if sources.adverse_events and data.adverse_events and plan.adverse_events:
        events, fatal = sources.adverse_events, data.adverse_events.rows.get("fatal")
        # Without a flag these dates decide which events count, and are checked then.
        if plan.adverse_events.treatment_emergent:
            start, end = plan.adverse_events.start, plan.adverse_events.end
            _check_not_before(events.sheet, end, start, "The event ends before it starts.")
        if (deaths := data.conduct.deaths) is not None:
            is_after = data.adverse_events.rows["start"] > entries_for(events.subject, deaths["date"])
            events.sheet.note(is_after, plan.adverse_events.start, "The event starts after the death.", _AS_IT_IS)
        if died is not None and fatal is not None:
            _check_deaths_have_events(subjects, died, events.subject[fatal])
            # Where the plan reads deaths, the reverse is checked as they are read.
            if data.conduct.deaths is None:
                unrecorded = fatal & ~among(events.subject, subjects.subject[died])
                problem = "The event is fatal, but the subject table does not record a death."
                events.sheet.note(unrecorded, None, problem, _RECONCILE)
    if sources.stated_cutoff and plan.subjects.last_seen:
        is_followed = sources.roll.by_row(_is_still_followed(plan, data), subjects.sheet.rows)
        is_followed &= True if died is None else ~died
        _check_stale(plan, subjects.sheet, is_followed, sources.stated_cutoff)


def check_subjects_match(sheet: Sheet, column: str, listed: pd.Series) -> None:
    """A few unknown subjects are dirt. If all are unknown, the table would count as empty."""
    ids = sheet.distinct(column).values
    if not any(among(part, listed).any() for part in (ids.head(100), ids)) and ids.ne("").sum() >= _FEWEST_STRANGERS:
        problem = "None of this table's subjects is in the subject table."
        remedy = "Check that both tables identify subjects alike, leading zeros included."
        theirs = column_in(sheet.table, column)
        sheet.add(Finding(blocking=True, file=sheet.table.file, column=theirs, problem=problem, remedy=remedy))


def _check_order_of_dates(plan: Plan, sheet: Sheet) -> None:
    named = plan.subjects
    _check_not_before(sheet, named.first_dose, named.enrolled, "The first dose comes before enrolment.")
    _check_not_before(sheet, named.last_seen, named.enrolled, "The last contact comes before enrolment.")
    if named.enrolled and plan.enrolment.start:
        # The planned start is a forecast, and a slip in the year is what this looks for.
        early = sheet.dates(named.enrolled)["latest"] < pd.Timestamp(plan.enrolment.start) - pd.DateOffset(months=6)
        problem = "Enrolled more than six months before the plan's start of enrolment."
        sheet.note(early, named.enrolled, problem, _AS_IT_IS)


def _check_not_before(sheet: Sheet, later: str | None, earlier: str | None, problem: str) -> None:
    if later and earlier:
        sheet.note(sheet.dates(later)["latest"] < sheet.dates(earlier)["earliest"], later, problem, _AS_IT_IS)


def _died(sources: Sources, data: TrialData) -> pd.Series | None:
    subjects = sources.subjects
    if (deaths := data.conduct.deaths) is not None:
        return sources.roll.by_row(deaths["died"], subjects.sheet.rows)
    has_flag = is_cdisc(subjects.sheet.table) and column_in(subjects.sheet.table, "DTHFL")
    return subjects.sheet.holds("DTHFL", (True,)) if has_flag else None


def _check_deaths_have_events(subjects: Source, died: pd.Series, with_fatal_event: pd.Series) -> None:
    unexplained = died & ~among(subjects.subject, with_fatal_event)
    subjects.sheet.note(unexplained, None, "The subject has died, but has no fatal adverse event.", _RECONCILE)


def _check_endpoints_know_of_deaths(plan: Plan, sources: Sources, data: TrialData) -> None:
    if (deaths := data.conduct.deaths) is None or data.cutoff is None:
        return
    enrolled, sheet = data.subjects["enrolled"], sources.subjects.sheet
    day = days_between(enrolled, deaths["date"], count_first_day=False).astype(float)
    by_cutoff = days_between(enrolled, pd.Timestamp(data.cutoff), count_first_day=False).astype(float)
    known = KnownDeaths(day, by_cutoff.where(deaths["died"] & day.isna()))
    for name, endpoint in plan.endpoints.items():
        overlooked = sources.roll.by_row(reader_of(endpoint).overlooks_death(data.outcomes[name], known), sheet.rows)
        problem = f"The subject has died, but “{endpoint.label}” takes them to be alive."
        remedy = "The endpoint is analysed as it stands, which can bias the comparison. Reconcile the two records."
        sheet.note(overlooked, plan.conduct.death_date, problem, remedy, prominent=True)


def _is_still_followed(plan: Plan, data: TrialData) -> pd.Series:
    """Those of whom an outcome is still to come."""
    waiting = pd.Series(False, index=data.subjects.index)
    for name, endpoint in plan.endpoints.items():
        waiting |= reader_of(endpoint).is_unfinished(data.outcomes[name])
    if (stopping := data.conduct.stopping) is not None:
        waiting &= stopping["reason"].isna() & ~stopping.get("completed", pd.Series(False, index=stopping.index))
    return waiting


def _check_stale(plan: Plan, sheet: Sheet, is_followed: pd.Series, cutoff: date) -> None:
    days, column = plan.reading.stale_after_days, plan.subjects.last_seen
    heard = sheet.dates(column)["latest"].fillna(sheet.dates(plan.subjects.enrolled)["latest"])
    stale = is_followed & (heard < pd.Timestamp(cutoff) - pd.Timedelta(days=days))
    problem = f"Follow-up is stale: no outcome yet, and no contact in the {days} days before the cut-off."
    sheet.note(stale, column, problem, "Events since then are not known. Bring the follow-up up to date.")
