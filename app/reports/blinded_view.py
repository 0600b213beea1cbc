"""The open results as the blinded side is shown them.

The results themselves stay whole: only the closed side holds them, and an archive's must be recomputed as they were.
Whatever is written for the blinded side is written from this view.
"""

from app.analysis.follow_up import LatestDates
from app.analysis.forecast import population_counted
from app.analysis.open_analysis import OpenResults
from app.plans.closed_data import opens_conduct
from app.plans.plan import Plan
from app.plans.withheld_parts import with_nothing_opened, with_only_whole_outcomes, withheld_parts
from app.rules.resizing import adapted


def plan_at_review(plan: Plan, results: OpenResults) -> Plan:
    """Return the plan with only as much opened as this review allows."""
    if results.has_too_few_clusters:
        return with_nothing_opened(plan)
    return with_only_whole_outcomes(plan, results.endpoints.keys() - results.followed_until.keys())


def blinded_view(written: Plan, results: OpenResults) -> OpenResults:
    plan = plan_at_review(written, results)
    withheld, progress = withheld_parts(plan), results.progress
    if progress and population_counted(adapted(plan, results.adaptations), progress) in withheld.populations:
        progress = None
    # The hash of all the values would let a reader test a guess at those that are withheld.
    is_whole = not (withheld.populations or withheld.baseline or withheld.has_sites)
    by_site: dict[str, object] = {"sites": {}, "site_dates": {}} if withheld.has_sites else {}
    shown = {
        "accrual": results.accrual.model_copy(update=by_site),
        "populations": {name: n for name, n in results.populations.items() if name not in withheld.populations},
        "baseline": [row for place, row in enumerate(results.baseline) if place not in withheld.baseline],
        "follow_up": {name: each for name, each in results.follow_up.items() if name not in withheld.endpoints},
        "endpoints": {name: each for name, each in results.endpoints.items() if name not in withheld.endpoints},
        "adverse_events": None if withheld.has_safety else results.adverse_events,
        "progress": progress,
        # An old or blank date of last contact can tell of a death.
        "latest": results.latest if opens_conduct(plan) else LatestDates(enrolment=results.latest.enrolment),
        "data_sha256": results.data_sha256 if is_whole else results.shown_sha256,
    }
    return results.model_copy(update=shown)
