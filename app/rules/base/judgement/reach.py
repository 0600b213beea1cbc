"""Whether the information that a chance of later success supposes can still be had, once no more subjects are due."""

from math import inf

from app.ledger.looks import SHORT
from app.record import Record
from app.rules.base.fields import ComparisonRule
from app.rules.base.judgement.course import has_closed, most_growth
from app.rules.base.judgement.needs import RuleContext


class DoubtedGrowth(Record):
    """Both figures are factors of today's information."""

    supposed: float
    most: float | None
    """What follow-up can still bring, or None if nobody's is known to be over."""


def doubted_growth(
    context: RuleContext, rule: ComparisonRule, supposed: float, *, if_enrolment_ends: bool = False
) -> DoubtedGrowth | None:
    """Doubt a growth that follow-up alone must bring, if it is out of reach, or is large and has no known limit."""
    is_full = len(context.needs.enrolled) >= context.plan.enrolment.target
    if not (if_enrolment_ends or is_full or has_closed(context, rule)):
        return None
    most = most_growth(context, rule, if_enrolment_ends=True)
    known = None if most == inf else most
    return DoubtedGrowth(supposed=supposed, most=known) if (known or 1.0) < SHORT * supposed else None
