"""The closed registry: every kind of rule, by the parts that see results by arm."""

from functools import reduce
from operator import or_
from typing import TYPE_CHECKING, Any

from app.document.blocks import Verdict
from app.ledger.state import State
from app.record import Record, all_of
from app.rules.base.closed import ClosedKind
from app.rules.base.fields import Rule
from app.rules.base.judgement.conclusions import Conclusions
from app.rules.base.judgement.judge import RuleJudge
from app.rules.base.judgement.needs import CountNeeds, RuleContext
from app.rules.base.outline import PlanOutline
from app.rules.base.r_check.check import RuleCheck
from app.rules.base.report.sections import ReportContext, RuleReport
from app.rules.bayesian import closed as bayesian
from app.rules.blinded_reestimation import closed as blinded_reestimation
from app.rules.boundaries import closed as boundaries
from app.rules.co_primary import closed as co_primary
from app.rules.conditions import closed as conditions
from app.rules.fisher import closed as fisher
from app.rules.one_sample import closed as one_sample
from app.rules.pause import closed as pause
from app.rules.pooled_rate import closed as pooled_rate
from app.rules.promising_zone import closed as promising_zone
from app.rules.restart import closed as restart
from app.rules.toxicity import closed as toxicity
from app.rules.unblinded_reestimation import closed as unblinded_reestimation

# Reports follow this order, and a kind comes after any on which it rests.
KINDS: tuple[ClosedKind, ...] = (
    boundaries.KIND,
    bayesian.KIND,
    one_sample.KIND,
    pooled_rate.KIND,
    blinded_reestimation.KIND,
    promising_zone.KIND,
    unblinded_reestimation.KIND,
    conditions.KIND,
    pause.KIND,
    toxicity.KIND,
    fisher.KIND,
    co_primary.KIND,
    restart.KIND,
)

# The type checker sees none of the kinds' fields, so code outside the folders cannot lean on them.
if TYPE_CHECKING:
    RuleResults = Record
else:
    RuleResults = all_of("RuleResults", (kind.judgement.stored for kind in KINDS))


def judges_of(context: RuleContext) -> list[RuleJudge[Rule, Record]]:
    return [kind.judgement(context, rules) for kind, rules in _in_use(context.plan)]


def reports_of(context: ReportContext, stored: RuleResults) -> list[RuleReport[Rule, Record]]:
    return [kind.report(context, rules, stored) for kind, rules in _in_use(context.plan)]


def r_checks_of(context: ReportContext, stored: RuleResults) -> list[RuleCheck[Rule, Record]]:
    return [kind.r_check(context, rules, stored) for kind, rules in _in_use(context.plan)]


def verdicts_between_reviews(plan: PlanOutline, needs: CountNeeds) -> list[Verdict]:
    """Hold one snapshot to the rules that do not wait for a review."""
    return [each for kind, rules in _in_use(plan) for each in kind.report.between_reviews(plan.outline, rules, needs)]


def conclusions_of(stored: RuleResults) -> Conclusions:
    return reduce(or_, (kind.judgement.conclusions(stored) for kind in KINDS))


def history_of(plan: PlanOutline, state: State, stored: RuleResults) -> dict[str, Any]:
    """Return the fields in which results list what the ledger holds."""
    fields = (kind.judgement.history(plan.outline, state, stored) for kind, _ in _in_use(plan))
    return {name: value for each in fields for name, value in each.items()}


def _in_use(plan: PlanOutline) -> list[tuple[ClosedKind, dict[str, Rule]]]:
    outline = plan.outline
    return [(kind, rules) for kind in KINDS if (rules := outline.rules_of(kind.fields))]
