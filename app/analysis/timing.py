"""Which planned review a snapshot is for, when nobody has said."""

from app.analysis.endpoints import analysed
from app.intake.trial_data import TrialData
from app.plans.plan import Plan
from app.plans.rules import ComparisonRule


def likeliest_review(plan: Plan, data: TrialData, *, after: int) -> int:
    """The nearest interim review. A final analysis spends all the alpha, so it needs the full size to be chosen."""
    size, last = _size(plan, data), len(plan.reviews)
    interims = [number for number in range(after + 1, last) if not plan.reviews[number - 1].held]
    if size >= plan.reviews[-1].size or not interims:
        return last
    return min(interims, key=lambda number: abs(plan.reviews[number - 1].size - size))


def _size(plan: Plan, data: TrialData) -> int:
    names = [rule.endpoint for rule in plan.rules_of(ComparisonRule).values()] or list(plan.endpoints)
    if not names:
        return len(data.subjects)
    endpoint = plan.endpoints[names[0]]
    if plan.reviews[-1].unit == "events":
        return int(analysed(endpoint, data, names[0])["value"].sum())
    return int((data.in_population(endpoint.population) & ~data.outcomes[names[0]]["pending"]).sum())
