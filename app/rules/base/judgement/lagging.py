"""Weighted tests whose endpoint matures later than the one that chose the trial's size.

A weighted test needs its second stage to be independent of that choice. It is not, if subjects who were pending on
its endpoint, or still being followed for it, had already given a related outcome to the rule that chose.
"""

from collections.abc import Collection

from app.ledger.looks import Look
from app.rules.base.fields import ComparisonRule
from app.rules.base.judgement.needs import RuleContext
from app.rules.base.judgement.progress import Progress

_MANY = 0.1
"""The share of a comparison's subjects from which the lag is pointed out."""


def marked_if_lagging(context: RuleContext, look: Look, choosers: Collection[str]) -> Look:
    """Mark a look's weighted test if its endpoint lags behind that of any rule whose z can choose the size."""
    rules = context.plan.rules_of(ComparisonRule)
    if not (look.fixed_test and look.fixed_test.is_weighted and look.test in rules):
        return look
    rule = rules[look.test]
    arm, others = context.plan.treatment_of(rule).name, {rules[name].endpoint for name in choosers} - {rule.endpoint}
    if any(_lag(context.progress(rule), context.needs.progress(other, arm)) >= _MANY for other in others):
        return look.model_copy(update={"fixed_test": look.fixed_test.model_copy(update={"is_lagging": True})})
    return look


def _lag(own: Progress, other: Progress) -> float:
    return max(own.pending_share - other.pending_share, own.unfinished_share - other.unfinished_share)
