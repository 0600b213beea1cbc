"""The fields in which results have always listed a trial's history, filled in from the ledger."""

from app.analysis.bayesian import Crossing, crossings
from app.analysis.boundaries import BoundariesResult
from app.analysis.closed_analysis import ClosedResults
from app.analysis.diagnostic.memory import memory_of
from app.analysis.trails import Trail, trail_of
from app.ledger.state import State
from app.plans.plan import Plan
from app.plans.rules import BayesianRule, BoundariesRule


def with_history(closed: ClosedResults, plan: Plan, state: State) -> ClosedResults:
    """`plan` names the true arms even at a masked review, as did the earlier reviews that these fields tell of."""
    views = {
        "trails": _trails(closed, plan, state),
        "diagnostic_memory": memory_of(plan.diagnostic, state) if plan.diagnostic else None,
        "bayesian_crossings": _crossings(plan, state),
    }
    return closed.model_copy(update=views)


def _trails(closed: ClosedResults, plan: Plan, state: State) -> dict[str, Trail]:
    trails = {}
    for name, rule in plan.rules_of(BoundariesRule).items():
        result, looks = closed.boundaries.get(name), state.drawn_on[name].looks
        if looks and not rule.only_if_stopping:
            trails[name] = result.trail if isinstance(result, BoundariesResult) else trail_of(plan, name, looks)
    return trails


def _crossings(plan: Plan, state: State) -> list[Crossing]:
    looks = [(name, look) for name in plan.rules_of(BayesianRule) for look in state.drawn_on[name].looks]
    in_order = sorted(looks, key=lambda each: each[1].position)
    return [crossing for name, look in in_order for crossing in crossings(plan, name, [look])]
