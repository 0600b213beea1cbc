"""The sheets of who is in the trial, and of what became of them."""

from collections.abc import Iterator

import pandas as pd

from app.analysis.cases import Casebook
from app.analysis.conduct import DAYS_ON_TREATMENT, fates
from app.analysis.deaths import DeathRecords, without_deaths
from app.analysis.follow_up import OVERDUE_DAYS, days_at_risk, days_on_treatment, days_since_contact, study_day
from app.analysis.lists import names
from app.analysis.lists.roster import SUBJECTS, Sheet
from app.analysis.lists.sheets import Columns, SheetMaker
from app.analysis.subjects import named_levels
from app.intake.conduct import NOT_RECORDED
from app.tables.groups import POOLED, Arms, natural

Named = Iterator[tuple[str, Sheet]]


def subject_sheets(make: SheetMaker, book: Casebook, assigned: Arms, treated: Arms) -> Named:
    plan, data, everyone = book.plan, book.data, book.data.subjects.index.to_series()
    told = data if book.shows_deaths else without_deaths(data)
    flags, stopping = fates(told), told.conduct.stopping
    label = plan.conduct.discontinuation.label if plan.conduct.discontinuation else ""
    course: Columns = {
        "reason": (label, None if stopping is None else stopping["reason"]),
        "completed": ("Completed", flags.get("completed")),
    }
    baseline: Columns = {
        names.baseline(place): (row.label or row.column, values if row.type == "number" else named_levels(row, values))
        for place, (row, values) in enumerate(zip(plan.baseline, data.baseline, strict=True))
    }
    days = days_on_treatment(data)
    exposure: Columns = {names.exposure(DAYS_ON_TREATMENT): (DAYS_ON_TREATMENT, days)}
    exposure |= {names.exposure(name): (name, values) for name, values in data.conduct.doses.items()}
    has_actual = bool(plan.arms and plan.key.actual)
    who: Columns = {
        "id": ("Subject", _in_order(everyone)),
        "site": ("Site", data.subjects["site"] if plan.subjects.site else None),
        "assigned": ("Randomised to", book.key["assigned"] if plan.arms else None),
        "actual": ("Given", book.key["actual"] if has_actual else None),
        "day 1": ("Day 1", data.conduct.first_dose if plan.subjects.first_dose or plan.subjects.enrolled else None),
    }
    yield SUBJECTS, make("Subjects", "subject", everyone, POOLED, who | baseline | exposure | course, is_listing=True)
    flags |= {"treated otherwise": book.key["assigned"] != book.key["actual"]} if has_actual else {}
    hidden = {name: each for name, each in flags.items() if name != "completed"} | {
        "site": data.subjects["site"].fillna(NOT_RECORDED)
    }
    enrolled = make.of(data.in_population(None))
    yield names.ENROLLED.sheet, make("Enrolled subjects", "subject", enrolled, assigned, baseline | course, hidden)
    at_risk, timed = make.of(at_risk_of(book)), days_at_risk(plan, data)
    hidden = {} if timed is None else {"is timed": timed.notna()}
    yield names.AT_RISK.sheet, make(plan.safety_population.label, "subject", at_risk, treated, exposure, hidden)


def _in_order(subjects: pd.Series) -> pd.Series:
    """Make an ordered category of identifiers, with 9 before 10. Those of one length are in order as they stand."""
    names = sorted(subjects.tolist(), key=natural if subjects.str.len().nunique() > 1 else None)
    return subjects.astype(pd.CategoricalDtype(names, ordered=True))


def at_risk_of(book: Casebook) -> pd.Series:
    events = book.plan.adverse_events
    return book.data.in_population(events.population if events else None, for_safety=True)


def death_sheets(make: SheetMaker, book: Casebook, records: DeathRecords, assigned: Arms) -> Named:
    known = book.data.in_population(None, for_safety=True) & records.is_known
    dead = book.deaths[known.loc[book.deaths.index].to_numpy()]
    whose, is_dead = dead.index.to_series(), pd.Series(known.index.isin(dead.index), index=known.index)
    shown: Columns = {
        "date": ("Date", dead["date"]),
        "day": ("Study day", study_day(book.data, whose, dead["date"])),
        "cause": ("Cause", dead["cause"].fillna(NOT_RECORDED)),
        "is_new": ("New", dead["is_new"]),
    }
    yield names.DEATHS.sheet, make("Deaths", "subject", whose, assigned, shown, is_listing=True, in_profile=True)
    shown = {"died": ("Died", is_dead)}
    yield names.VITAL_STATUS.sheet, make("Vital status", "subject", make.of(known), assigned, shown)


def deviation_sheets(make: SheetMaker, book: Casebook, assigned: Arms) -> Named:
    if (rows := book.data.conduct.deviations) is not None and (section := book.plan.conduct.deviations):
        rows = rows[book.data.in_population(None).loc[rows["subject"]].to_numpy()].reset_index(drop=True)
        shown: Columns = {"category": ("Category", rows["category"])}
        shown["major"] = ("Major", rows["major"] if section.major else None)
        title, whose = "Protocol deviations", rows["subject"]
        yield names.DEVIATIONS.sheet, make(title, "deviation", whose, assigned, shown, is_listing=True, in_profile=True)


def contact_sheets(make: SheetMaker, book: Casebook, assigned: Arms) -> Named:
    if (days := days_since_contact(book.plan, book.data, book.deaths.index)) is not None:
        shown: Columns = {"days": ("Days since the last contact", days)}
        whose, hidden = days.index.to_series(), {"overdue": days > OVERDUE_DAYS}
        yield names.FOLLOWED.sheet, make("Subjects still in follow-up", "subject", whose, assigned, shown, hidden)
