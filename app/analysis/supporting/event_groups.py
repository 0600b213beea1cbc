"""The groups of adverse events that a plan defines."""

import pandas as pd

from app.analysis.adverse_events import count_groups
from app.analysis.supporting.displays import Grouped
from app.analysis.supporting.rows import Rows
from app.analysis.supporting.study import JudgedStudy
from app.language.reads import ADVERSE_EVENTS
from app.plans.analyses.safety import EventGroup, EventGroupsAnalysis, OverviewAnalysis
from app.tables.values import comparable, comparable_value


def events_in(rows: Rows, group: EventGroup) -> pd.Series:
    """Flag the treatment-emergent events of the population that are in a group."""
    events = rows.events
    chosen = rows.study.meets(group.where, ADVERSE_EVENTS).loc[events.index]
    return chosen & comparable(events["term"]).isin(set(map(comparable_value, group.terms))) if group.terms else chosen


def event_groups(study: JudgedStudy, analysis: EventGroupsAnalysis | OverviewAnalysis) -> Grouped:
    rows = Rows(study, analysis)
    chosen = {label: events_in(rows, group) for label, group in analysis.groups.items()}
    sizes, groups = count_groups(
        study.plan, rows.events, rows.everyone, rows.arms, chosen, by_term=isinstance(analysis, EventGroupsAnalysis)
    )
    return Grouped(population=rows.described, sizes=sizes, groups=groups)
