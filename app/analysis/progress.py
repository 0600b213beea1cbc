"""Counts how far one comparison's subjects have come, for the rules that look ahead."""

import pandas as pd

from app.analysis.follow_up_limits import days_followed, status_window_days
from app.analysis.study_data import StudyData
from app.endpoints.base.fields import FixedWindowEndpoint
from app.endpoints.open import reader_of
from app.rules.base.judgement.progress import Progress, Sides


def progress_of(study: StudyData, name: str, treatment: str) -> Progress:
    endpoint, outcomes = study.plan.endpoints[name], study.data.outcomes[name]
    arms = study.allocation.key[study.plan.population(endpoint.population).arm]
    is_compared, is_control = _is_compared(study, name, treatment, arms), arms.eq(study.plan.control.name)

    def count(is_counted: pd.Series) -> int:
        return int((is_compared & is_counted).sum())

    def by_side(is_counted: pd.Series) -> Sides:
        return Sides(count(is_counted & ~is_control), count(is_counted & is_control))

    has_fixed_window, is_followed = isinstance(endpoint, FixedWindowEndpoint), _is_followed(study, name)
    if is_followed is not None:
        is_unfinished = may_add = outcomes["pending"] | is_followed
    else:
        # With no window, a blank may yet be filled in, and a count or a time at risk may grow.
        is_known_at_once = has_fixed_window and not endpoint.gives("recurrences")
        is_unfinished = outcomes["pending"] | (endpoint.time_unit is not None)
        may_add = outcomes["value"].isna() | (not is_known_at_once)
    sample = study.sample_for(name, treatment).against_control(treatment)
    return Progress(
        subjects=by_side(is_compared),
        analysed=sum(sample.outcomes_on(arm).n for arm in (treatment, sample.control)),
        pending=count(outcomes["pending"]),
        unfinished=count(is_unfinished),
        may_add=count(may_add),
        finished=count(~may_add & outcomes["value"].notna() if has_fixed_window else ~may_add),
        # With `count_pending`, an outcome can be in the analysis while its window is open.
        outcomes_to_come=by_side(may_add & outcomes["value"].isna() if endpoint.gives("shares") else may_add),
    )


def _is_followed(study: StudyData, name: str) -> pd.Series | None:
    endpoint, data = study.plan.endpoints[name], study.data
    is_followed = reader_of(endpoint).is_followed(data.outcomes[name], data.subjects, data.cutoff)
    if is_followed is None or (first := endpoint.first_event) is None:
        return is_followed
    return is_followed & ~days_followed(first, data.outcomes[name]).ge(status_window_days(study.plan, endpoint))


def _is_compared(study: StudyData, name: str, treatment: str, arms: pd.Series) -> pd.Series:
    plan, factor = study.plan, study.plan.factors.get(treatment)
    compared = (*factor.given, *factor.against) if factor else (treatment, plan.control.name)
    is_compared = study.data.in_population(plan.endpoints[name].population) & arms.isin(compared)
    change = plan.arm_changes.get(treatment)
    return is_compared & study.data.enrolled_while_open(change) if change else is_compared
