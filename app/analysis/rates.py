"""Adverse events for each 100 subject-years, which allows for arms that stay on treatment for different times."""

import pandas as pd

from app.analysis.adverse_events import kinds_of_event
from app.analysis.follow_up import days_at_risk, starts_after_risk
from app.plans.plan import Plan
from app.record import Record
from app.stats.comparison import Estimate
from app.stats.event_rates import Exposure, event_rate
from app.tables.groups import Arms, ByArm, by_arm, count
from app.tables.trial_data import TrialData
from app.tables.values.column import positions_in

_DAYS_IN_A_YEAR = 365.25
_COMMONEST = 10


class Rate(Record):
    events: int
    rate: Estimate


class RateRow(Record):
    name: str
    rates: ByArm[Rate]


class EventRates(Record):
    timed: ByArm[int]
    untimed: int
    """Subjects whose time at risk is unknown. They and their events are left out."""
    years: ByArm[float]
    kinds: list[RateRow]
    terms: list[RateRow]
    late: int = 0
    """Events that began after the time at risk. They are left out."""


def event_rates(plan: Plan, data: TrialData, events: pd.DataFrame, at_risk: pd.Series, arms: Arms) -> EventRates | None:
    days = days_at_risk(plan, data)
    if plan.adverse_events is None or days is None or days[at_risk].isna().all():
        return None
    timed, is_late = at_risk & days.notna(), starts_after_risk(plan, data, events)
    events = events[~is_late] if is_late.any() else events
    years = by_arm(lambda flags: float(days[flags].sum()) / _DAYS_IN_A_YEAR, timed, arms)
    places = positions_in(events["subject"], data.subjects.index)
    among = {arm: (timed & flags).to_numpy()[places] for arm, flags in {**arms, "": timed}.items()}

    def row(name: str, chosen: pd.Series) -> RateRow:
        def rate(arm: str, time: float) -> Rate:
            number = int((among[arm] & chosen.to_numpy()).sum())
            return Rate(events=number, rate=event_rate(Exposure(number, time), per=100))

        rates = ByArm[Rate](
            arms={arm: rate(arm, time) for arm, time in years.arms.items()}, total=rate("", years.total)
        )
        return RateRow(name=name, rates=rates)

    commonest = events["term"].value_counts().sort_index().nlargest(_COMMONEST).index
    return EventRates(
        timed=count(timed, arms),
        untimed=int((at_risk & ~timed).sum()),
        years=years,
        kinds=[row(name, flags) for name, flags in kinds_of_event(events).items()],
        terms=[row(term, events["term"] == term) for term in commonest],
        late=int(is_late.sum()),
    )
