"""How the subjects of each arm are faring, beyond what the plan's rules test. All of it is closed."""

import re
from collections import Counter
from dataclasses import replace

import pandas as pd

from app.analysis import conduct, follow_up, new_events
from app.analysis.adverse_events import counted_events, differences
from app.analysis.allocation import Allocation
from app.analysis.cases import Casebook, CaseListings
from app.analysis.closed_analysis import ClosedResults
from app.analysis.clustered_events import clustered_differences
from app.analysis.laboratory import LaboratoryResults, laboratory, liver_peaks
from app.analysis.new_events import News
from app.analysis.rates import EventRates, event_rates
from app.analysis.shown import Shown
from app.analysis.subjects import CategoryCount
from app.intake.conduct import NOT_RECORDED
from app.language.conditions import columns_of
from app.plans.plan import Plan
from app.record import Record
from app.rules.base.outline import ALL_RANDOMISED
from app.stats.comparison import Estimate
from app.tables.groups import POOLED, Arms, ByArm, count
from app.tables.trial_data import TrialData

_ABOUT_DEATH = re.compile(r"\b(deaths?|dead|died|mortality|survival|alive)\b", re.IGNORECASE)
_NO_EVENTS = {"subject": "str", "organ_class": "str", "term": "str"} | dict.fromkeys(
    ("start", "start_latest", "end"), "datetime64[s]"
)


class Deaths(Record):
    """From the subject table and from fatal events, whichever has them."""

    of: ByArm[int]
    subjects: ByArm[int]
    causes: list[CategoryCount]
    differences: dict[str, Estimate]


class SafetyAndConduct(Record):
    disposition: conduct.Disposition = conduct.Disposition()
    deviations: conduct.DeviationResults | None = None
    exposure: conduct.ExposureResults | None = None
    currency: follow_up.Currency | None = None
    deaths: Deaths | None = None
    pools_deaths: bool = False
    """Death is an efficacy endpoint that this review does not show."""
    rates: EventRates | None = None
    laboratory: LaboratoryResults | None = None
    cases: CaseListings | None = None
    """None under a mask that they could undo: a weak one, or that of a cluster trial."""
    news: News = News()
    seen: new_events.Seen = new_events.Seen()


def analyse_safety(shown: Shown, closed: ClosedResults, earlier: new_events.Seen) -> SafetyAndConduct:
    plan, data, key, subjects = shown.plan, shown.data, shown.key, shown.data.subjects.index
    pools_deaths = any(is_about_death(plan, name) for name in plan.endpoints if name not in closed.endpoints)
    arms = key.of(subjects) if plan.arms else pd.DataFrame("", index=subjects, columns=["assigned", "actual"])
    assigned, treated = (Allocation(plan, arms).arms(each) for each in (ALL_RANDOMISED, plan.safety_population))
    at_risk = data.in_population(plan.adverse_events.population if plan.adverse_events else None, for_safety=True)
    events, dead = _events(plan, data, earlier), _dead(data, earlier)
    results = data.conduct.laboratory
    peaks = liver_peaks(results, subjects)
    has_liver = plan.conduct.laboratory is not None and plan.conduct.laboratory.liver is not None
    book = Casebook(plan, data, arms, events, dead, peaks[at_risk], shows_deaths=not pools_deaths)
    return SafetyAndConduct(
        disposition=conduct.disposition(_without_deaths(data) if pools_deaths else data, assigned),
        deviations=conduct.deviations(data, assigned),
        exposure=conduct.exposure(follow_up.days_on_treatment(data), data.conduct.doses, at_risk, treated),
        currency=follow_up.currency(plan, data, assigned if len(closed.endpoints) == len(plan.endpoints) else POOLED),
        deaths=_deaths(plan, data, dead, POOLED if pools_deaths else assigned) if _reads_deaths(plan) else None,
        pools_deaths=pools_deaths,
        rates=event_rates(plan, data, events, at_risk, treated),
        laboratory=None if results is None else laboratory(results, peaks if has_liver else None, at_risk, treated),
        cases=book.cases() if shown.lists_subjects else None,
        news=_news(plan, events, dead, earlier),
        seen=new_events.Seen(
            events=new_events.packed(events["mark"]) if plan.adverse_events else None,
            deaths=new_events.packed(dead["mark"]) if _reads_deaths(plan) else None,
        ),
    )


def _reads_deaths(plan: Plan) -> bool:
    return bool(plan.conduct.died or plan.conduct.death_date or (plan.adverse_events and plan.adverse_events.fatal))


def is_about_death(plan: Plan, name: str) -> bool:
    """Say whether an endpoint is about death: its label says so, or it reads a column that tells who has died."""
    endpoint, telling = plan.endpoints[name], columns_of(plan.conduct.died, plan.conduct.death_date)
    shared = {column.casefold() for column in telling} & {column.casefold() for column in endpoint.outcome_columns()}
    return bool(shared or any(_ABOUT_DEATH.search(each.label) for each in (endpoint, *endpoint.components)))


def _without_deaths(data: TrialData) -> TrialData:
    """Return the data without deaths, or any reason for stopping that tells of one.

    Completions go too, since those who neither complete nor stop are the dead.
    """
    stopping = data.conduct.stopping
    if stopping is not None:
        stopping = stopping[["reason"]][~stopping["reason"].map(lambda text: bool(_ABOUT_DEATH.search(str(text))))]
        stopping = stopping.reindex(data.subjects.index)
    return replace(data, conduct=replace(data.conduct, deaths=None, stopping=stopping))


def _events(plan: Plan, data: TrialData, earlier: new_events.Seen) -> pd.DataFrame:
    empty = pd.DataFrame({name: pd.Series(dtype=kind) for name, kind in _NO_EVENTS.items()})
    rows = empty if data.adverse_events is None else counted_events(plan, data)
    marks = new_events.event_marks(rows)
    return rows.assign(mark=marks, is_new=new_events.is_new(marks, earlier.events))


def _dead(data: TrialData, earlier: new_events.Seen) -> pd.DataFrame:
    """Return a row for each subject who has died, with the date, the cause and whether the death is new.

    A fatal event counts whether or not it is serious or treatment-emergent, and its term stands in for a cause.
    """
    rows = pd.DataFrame(
        {"died": False, "date": pd.Series(dtype="datetime64[s]"), "cause": pd.Series(dtype="str")},
        index=data.subjects.index,
    )
    rows = rows if data.conduct.deaths is None else data.conduct.deaths
    if data.adverse_events is not None and "fatal" in (events := data.adverse_events.rows):
        fatal = events[events["fatal"]].drop_duplicates(["subject", "term"]).sort_values("term")
        terms = fatal.groupby("subject")["term"].agg("; ".join).reindex(rows.index).astype("str")
        rows = rows.assign(died=rows["died"] | terms.notna(), cause=rows["cause"].fillna(terms))
    rows = rows[rows["died"]]
    marks = new_events.marks(rows.index.to_series())
    return rows.assign(mark=marks, is_new=new_events.is_new(marks, earlier.deaths))


def _deaths(plan: Plan, data: TrialData, dead: pd.DataFrame, arms: Arms) -> Deaths:
    everyone = data.in_population(None, for_safety=True)
    died = dead["died"].reindex(everyone.index, fill_value=False)
    of, subjects = count(everyone, arms), count(everyone & died, arms)
    found = differences(subjects, of, plan.control.name) if arms else {}
    if data.clusters is not None:
        allowed = clustered_differences(died, everyone, arms, plan.control.name, data.clusters)
        found = {arm: each.estimate for arm, each in allowed.items()}
    return Deaths(
        of=of,
        subjects=subjects,
        causes=conduct.levels(dead["cause"].fillna(NOT_RECORDED), arms) if dead["cause"].notna().any() else [],
        differences=found,
    )


def _news(plan: Plan, events: pd.DataFrame, dead: pd.DataFrame, earlier: new_events.Seen) -> News:
    new, by_term = events[events["is_new"]], dict[str, dict[str, int]]()
    for (organ_class, term), number in sorted(Counter(zip(new["organ_class"], new["term"], strict=True)).items()):
        by_term.setdefault(organ_class, {})[term] = number
    has_events = earlier.events is not None and plan.adverse_events is not None
    return News(
        events=len(new) if has_events else None,
        serious=int(new["serious"].sum()) if has_events and "serious" in new else None,
        deaths=int(dead["is_new"].sum()) if earlier.deaths is not None and _reads_deaths(plan) else None,
        by_term=by_term,
    )
