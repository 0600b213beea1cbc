"""The supporting analyses of one review."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from app.analysis.boundaries import BoundariesResult
from app.analysis.closed_analysis import ClosedResults, ClosedReview
from app.analysis.masking import masked_plan
from app.analysis.occasion import Occasion
from app.analysis.supporting import consistency, describing, diagnostic, imputing, ordering, rates, sensitivity
from app.analysis.supporting.results import AnyFound, Failed, SupportingResults
from app.analysis.supporting.study import Study
from app.intake.key import Key
from app.plans.analyses import AnyAnalysis
from app.plans.analyses.base import CROSSING, EVERY, FINAL, MayAddSubjects
from app.plans.analyses.timing import can_be_masked, is_about_efficacy
from app.plans.designs import compares_efficacy
from app.plans.plan import Plan
from app.stats.estimable import InvalidInput, NotEstimable
from app.tables.trial_data import TrialData

_RUN: dict[str, Callable[[Study, Any], AnyFound]] = {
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
    "accuracy": diagnostic.accuracy,
    "prevalence": diagnostic.prevalence,
    "missing-readings": diagnostic.missing_readings,
}


def analyse_supporting(
    plan: Plan, data: TrialData, key: Key, occasion: Occasion, review: ClosedReview
) -> SupportingResults:
    """`plan` has its adaptations applied. Under a mask, it and the key name the arms A and B."""
    study, closed = Study(plan, data, key, occasion, review=review), review.results
    sees_efficacy = (
        closed.diagnostic is not None if plan.diagnostic else compares_efficacy(plan, occasion.tests, occasion.number)
    )
    due = {
        index: each
        for index, each in enumerate(plan.analyses)
        if _is_due(study, each) and (sees_efficacy or not is_about_efficacy(plan, each))
    }
    is_masked = occasion.is_masked(plan) and plan.arms == masked_plan(plan).arms
    withheld = [index for index, each in due.items() if is_masked and not can_be_masked(plan, each)]
    found = {index: _run(study, each) for index, each in due.items() if index not in withheld}
    return SupportingResults(found=found, withheld=withheld)


def _is_due(study: Study, analysis: AnyAnalysis) -> bool:
    today = {EVERY: True, study.occasion.name: True, FINAL: study.review.is_last, CROSSING: _has_crossed(study.closed)}
    return any(today.get(name) for name in analysis.at)


def _has_crossed(closed: ClosedResults) -> bool:
    looks = [look for look in closed.boundaries.values() if isinstance(look, BoundariesResult)]
    outcomes = {each.outcome for each in looks} | {each.outcome for each in closed.bayesian.values()}
    return bool(outcomes - {"continue"}) or (
        closed.diagnostic is not None and closed.diagnostic.outcome in ("efficacy", "futility")
    )


def _run(study: Study, analysis: AnyAnalysis) -> AnyFound:
    """Data that one supporting analysis cannot take must not cost the board its report."""
    if isinstance(analysis, MayAddSubjects) and analysis.with_safety_only:
        study = replace(study, with_safety_only=True)
    try:
        return _RUN[analysis.type](study, analysis)
    except InvalidInput as error:
        return Failed(why=NotEstimable(f"`{error.field}` {error.problem}"))
