"""The supporting analyses of one review."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

from app.analysis.closed_analysis import ClosedReview
from app.analysis.supporting import consistency, describing, diagnostic, imputing, ordering, rates, sensitivity
from app.analysis.supporting.results import AnyFound, Failed, SupportingResults
from app.analysis.supporting.study import Study
from app.plans.analyses import AnyAnalysis
from app.plans.analyses.base import CROSSING, EVERY, FINAL, MayAddSubjects
from app.plans.analyses.timing import is_about_efficacy
from app.rules.closed import conclusions_of
from app.rules.open import compares_efficacy
from app.stats.estimable import InvalidInput, NotEstimable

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


def analyse_supporting(review: ClosedReview, withheld: Collection[int]) -> SupportingResults:
    """Run the analyses that are due, but for those at the places `withheld`."""
    data = review.study
    plan, occasion = data.plan, data.occasion
    study = Study(plan, data.data, data.key, occasion, data.restart, review=review.rules)
    today = {EVERY: True, occasion.name: True, FINAL: review.rules.is_last}
    today[CROSSING] = conclusions_of(review.results).has_crossed
    sees_efficacy = compares_efficacy(plan, occasion.tests, occasion.number)
    due = {
        place: each
        for place, each in enumerate(plan.analyses)
        if any(today.get(name) for name in each.at) and (sees_efficacy or not is_about_efficacy(plan, each))
    }
    return SupportingResults(
        found={place: _run(study, each) for place, each in due.items() if place not in withheld},
        withheld=[place for place in due if place in withheld],
    )


def _run(study: Study, analysis: AnyAnalysis) -> AnyFound:
    """Data that one supporting analysis cannot take must not cost the board its report."""
    if isinstance(analysis, MayAddSubjects) and analysis.with_safety_only:
        study = replace(study, with_safety_only=True)
    try:
        return _RUN[analysis.type](study, analysis)
    except InvalidInput as error:
        return Failed(why=NotEstimable(f"`{error.field}` {error.problem}"))
