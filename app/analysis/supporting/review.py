"""The supporting analyses of one review."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

from app.analysis.closed_analysis import ClosedReview
from app.analysis.supporting import (
    attendance,
    backlog,
    consistency,
    describing,
    event_groups,
    exclusions,
    first_times,
    imputing,
    ordering,
    over_visits,
    rates,
    sensitivity,
    site_reporting,
)
from app.analysis.supporting.results import AnyFound, Failed, SupportingResults
from app.analysis.supporting.study import JudgedStudy
from app.endpoints.base.comparison.own_analyses import AnalysisData
from app.endpoints.closed import OWN_ANALYSES, AnyOwnFound
from app.language.analyses import CROSSING, EVERY, FINAL, MayAddSubjects, OfOwnTables
from app.plans.analyses import AnyAnalysis
from app.plans.analyses.timing import needs_efficacy_shown
from app.rules.closed import conclusions_of
from app.rules.open import shows_efficacy
from app.stats.estimable import InvalidInput, NotEstimable

_RUN: dict[str, Callable[[JudgedStudy, Any], AnyFound]] = {
    "comparison": sensitivity.compare,
    "best-worst-case": sensitivity.extremes,
    "subgroups": consistency.subgroups,
    "poolability": consistency.pool,
    "screening": consistency.screen,
    "testing-order": ordering.in_order,
    "imputation": imputing.impute,
    "description": describing.describe,
    "counts": describing.count_terms,
    "listing": describing.list_rows,
    "rates": rates.rates,
    "kaplan-meier": rates.survival,
    "over-visits": over_visits.over_visits,
    "event-groups": event_groups.event_groups,
    "overview": event_groups.event_groups,
    "time-to-first-event": first_times.time_to_first_event,
    "time-to-discontinuation": first_times.time_to_discontinuation,
    "visits-due": attendance.visits_due,
    "backlog": backlog.backlog,
    "site-reporting": site_reporting.site_reporting,
    "exclusions": exclusions.exclusions,
}


def judged_study(review: ClosedReview) -> JudgedStudy:
    each = review.study
    return JudgedStudy(
        each.plan, each.data, each.key, each.occasion, each.restart, supplied=each.supplied, review=review.rules
    )


def study_for(study: JudgedStudy, analysis: AnyAnalysis) -> JudgedStudy:
    """Return the study as one analysis sees it, which may add the subjects who count only for safety."""
    adds_subjects = isinstance(analysis, MayAddSubjects) and analysis.with_safety_only
    return replace(study, with_safety_only=True) if adds_subjects else study


def analyse_supporting(review: ClosedReview, withheld: Collection[int]) -> SupportingResults:
    """Run the analyses that are due, but for those at the places `withheld`."""
    study = judged_study(review)
    plan, occasion = study.plan, study.occasion
    today = {EVERY: True, occasion.name: True, FINAL: review.rules.is_last}
    today[CROSSING] = conclusions_of(review.results).has_crossed
    sees_efficacy = shows_efficacy(plan, occasion.tests, occasion.number)
    due = {
        place: each
        for place, each in enumerate(plan.analyses)
        if any(today.get(name) for name in each.at) and (sees_efficacy or not needs_efficacy_shown(plan, each))
    }
    return SupportingResults(
        found={place: _run(study, each) for place, each in due.items() if place not in withheld},
        withheld=[place for place in due if place in withheld],
    )


def _run(study: JudgedStudy, analysis: AnyAnalysis) -> AnyFound:
    """Run one supporting analysis, or return why it failed.

    Data that one supporting analysis cannot take must not cost the board its report.
    """
    study = study_for(study, analysis)
    try:
        return _run_own(study, analysis) if isinstance(analysis, OfOwnTables) else _RUN[analysis.type](study, analysis)
    except InvalidInput as error:
        return Failed(why=NotEstimable(f"`{error.field}` {error.problem}"))


def _run_own(study: JudgedStudy, analysis: OfOwnTables) -> AnyOwnFound:
    endpoints, members = study.plan.endpoints_after(study.restart), study.data.in_population(analysis.population)
    source = AnalysisData(
        endpoints=[each for name, each in endpoints.items() if name in (analysis.endpoint or endpoints)],
        subjects=members.index[members].difference(study.set_aside),
        data=study.data,
        key=study.key.table,
        grouper=study,
        state=study.review.ledger.state,
    )
    return OWN_ANALYSES[type(analysis)].run(source, analysis)
