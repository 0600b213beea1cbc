"""The supporting analyses of one review."""

from app.analysis.closed_analysis import ClosedResults
from app.analysis.occasion import Occasion
from app.analysis.supporting.results import SupportingResults
from app.intake.key import Key
from app.intake.trial_data import TrialData
from app.plans.plan import Plan


def analyse_supporting(
    plan: Plan, data: TrialData, key: Key, occasion: Occasion, closed: ClosedResults, earlier: SupportingResults | None
) -> SupportingResults:
    """`plan` has its adaptations applied. Under a mask, it and the key name the arms A and B."""
    return SupportingResults()
