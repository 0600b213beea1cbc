"""How the subjects of each arm are faring, beyond what the plan's rules test. All of it is closed."""

from collections import Counter

import pandas as pd

from app.analysis import conduct, follow_up, new_events
from app.analysis.adverse_events import counted_events
from app.analysis.allocation import Allocation
from app.analysis.cases import Casebook, CaseListings
from app.analysis.closed_analysis import ClosedResults
from app.analysis.deaths import DeathRecords, Deaths, count_deaths, death_records, withholds_deaths, without_deaths
from app.analysis.laboratory import LaboratoryResults, laboratory, liver_peaks
from app.analysis.new_events import News
from app.analysis.rates import EventRates, event_rates
from app.analysis.screening import Screened, screen_failures, screened
from app.analysis.shown import Shown
from app.plans.plan import Plan
from app.record import Record
from app.rules.base.outline import ALL_RANDOMISED
from app.rules.base.which_review import Occasion
from app.tables.groups import POOLED, Arms
from app.tables.trial_data import TrialData

_NO_DEATHS = {"died": "bool", "date": "datetime64[s]", "cause": "str"}
_NO_EVENTS = {"subject": "str", "organ_class": "str", "term": "str"} | dict.fromkeys(
    ("start", "start_latest", "end"), "datetime64[s]"
)


class SafetyAndConduct(Record):
    disposition: conduct.Disposition = conduct.Disposition()
    deviations: conduct.DeviationResults | None = None
    exposure: conduct.ExposureResults | None = None
    currency: follow_up.Currency | None = None
    deaths: Deaths | None = None
    pools_deaths: bool = False
    """The plan withholds deaths by arm at this review."""
    rates: EventRates | None = None
    laboratory: LaboratoryResults | None = None
    cases: CaseListings | None = None
    """None under a mask that they could undo: a weak one, or that of a cluster trial."""
    screened: Screened | None = None
    news: News = News()
    seen: new_events.Seen = new_events.Seen()


def analyse_safety(
    shown: Shown, closed: ClosedResults, earlier: new_events.Seen, occasion: Occasion
) -> tuple[SafetyAndConduct, Casebook]:
    """Return the results, and the single subjects' records that they were counted from."""
    plan, data, key, subjects = shown.plan, shown.data, shown.key, shown.data.subjects.index
    pools_deaths = withholds_deaths(plan, occasion)
    arms = key.of(subjects) if plan.arms else pd.DataFrame("", index=subjects, columns=["assigned", "actual"])
    assigned, treated = (Allocation(plan, arms).arms(each) for each in (ALL_RANDOMISED, plan.safety_population))
    at_risk = data.in_population(plan.adverse_events.population if plan.adverse_events else None, for_safety=True)
    records = death_records(plan, data)
    events, dead = _events(plan, data, earlier), _dead(records, earlier)
    results = data.conduct.laboratory
    peaks = liver_peaks(results, subjects)
    has_liver = plan.conduct.laboratory is not None and plan.conduct.laboratory.liver is not None
    book = Casebook(plan, data, arms, events, dead, peaks[at_risk], shows_deaths=not pools_deaths)
    # Who is still followed tells who has had an outcome, and who has died.
    shows_who_is_followed = len(closed.endpoints) == len(plan.endpoints) and not pools_deaths
    found = SafetyAndConduct(
        disposition=conduct.disposition(without_deaths(data) if pools_deaths else data, assigned),
        deviations=conduct.deviations(data, assigned),
        exposure=conduct.exposure(follow_up.days_on_treatment(data), data.conduct.doses, at_risk, treated),
        currency=follow_up.currency(plan, data, dead.index, assigned if shows_who_is_followed else POOLED),
        deaths=count_deaths(plan, data, records, POOLED if pools_deaths else assigned) if records else None,
        pools_deaths=pools_deaths,
        rates=event_rates(plan, data, events, at_risk, treated),
        laboratory=None if results is None else laboratory(results, peaks if has_liver else None, at_risk, treated),
        cases=book.cases() if shown.lists_subjects else None,
        screened=screened(data, arms=_arms_of_screen_failures(shown)),
        news=_news(plan, events, dead if records else None, earlier),
        seen=new_events.Seen(
            events=new_events.packed(events["mark"]) if plan.adverse_events else None,
            deaths=new_events.packed(dead["mark"]) if records else None,
        ),
    )
    return found, book


def _arms_of_screen_failures(shown: Shown) -> Arms:
    """Flag the arm of each screen failure whom the key has, because they were randomised first."""
    rows = screen_failures(shown.data)
    if rows is None or "randomised" not in rows or not shown.plan.arms:
        return POOLED
    assigned = rows["subject"].map(shown.key.spelt_as(pd.Index(rows["subject"].dropna())).table["assigned"])
    return {arm.name: assigned == arm.name for arm in shown.plan.arms}


def _events(plan: Plan, data: TrialData, earlier: new_events.Seen) -> pd.DataFrame:
    empty = pd.DataFrame({name: pd.Series(dtype=kind) for name, kind in _NO_EVENTS.items()})
    rows = empty if data.adverse_events is None else counted_events(plan, data)
    marks = new_events.event_marks(rows)
    return rows.assign(mark=marks, is_new=new_events.is_new(marks, earlier.events))


def _dead(records: DeathRecords | None, earlier: new_events.Seen) -> pd.DataFrame:
    """Return a row for each subject who has died, with the date, the cause and whether the death is new."""
    none = pd.DataFrame({name: pd.Series(dtype=kind) for name, kind in _NO_DEATHS.items()}, pd.Index([], dtype="str"))
    rows = none if records is None else records.dead
    marks = new_events.marks(rows.index.to_series())
    return rows.assign(mark=marks, is_new=new_events.is_new(marks, earlier.deaths))


def _news(plan: Plan, events: pd.DataFrame, dead: pd.DataFrame | None, earlier: new_events.Seen) -> News:
    new, by_term = events[events["is_new"]], dict[str, dict[str, int]]()
    for (organ_class, term), number in sorted(Counter(zip(new["organ_class"], new["term"], strict=True)).items()):
        by_term.setdefault(organ_class, {})[term] = number
    has_events = earlier.events is not None and plan.adverse_events is not None
    return News(
        events=len(new) if has_events else None,
        serious=int(new["serious"].sum()) if has_events and "serious" in new else None,
        deaths=int(dead["is_new"].sum()) if earlier.deaths is not None and dead is not None else None,
        by_term=by_term,
    )
