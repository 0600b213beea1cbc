"""Weighted tests whose endpoint matures later than the one that chose the trial's size.

A weighted test needs its second stage to be independent of that choice. It is not, if subjects who were pending on
its endpoint, or still being followed for it, had already given a related outcome to the rule that chose.
"""

from collections.abc import Collection

from app.ledger.looks import Look
from app.rules.base.fields import ComparisonRule
from app.rules.base.judgement.needs import RuleContext

_MANY = 0.1
"""The share of a comparison's subjects from which the lag is pointed out."""


def marked_if_lagging(context: RuleContext, look: Look, choosers: Collection[str]) -> Look:
    """Mark a look's weighted test if its endpoint lags behind that of any rule whose z can choose the size."""
    rules = context.plan.rules_of(ComparisonRule)
    if not (look.fixed_test and look.fixed_test.is_weighted and look.test in rules):
        return look
    own = rules[look.test].endpoint
    arm = context.plan.treatment_of(rules[look.test]).name

    def pending(endpoint: str) -> float:
        odds = context.needs.pending_share(endpoint, arm)
        return odds / (1 + odds)

    def unfinished(endpoint: str) -> float:
        return context.needs.unfinished_share(endpoint, arm)

    others = {rules[name].endpoint for name in choosers} - {own}
    if any(share(own) - share(other) >= _MANY for other in others for share in (pending, unfinished)):
        return look.model_copy(update={"fixed_test": look.fixed_test.model_copy(update={"is_lagging": True})})
    return look
