"""Whether a trial has run its course, as the endpoint that times its reviews shows."""

from collections.abc import Collection
from math import inf
from typing import Literal

from app.endpoints.base.fields import Endpoint
from app.ledger.looks import SHORT
from app.rules.base.fields import ComparisonRule
from app.rules.base.judgement.needs import RuleContext
from app.rules.base.outline import PlanOutline

Count = Literal["subjects", "events"]


def has_run_its_course(context: RuleContext, rule: ComparisonRule, *, informed: Collection[str] = ()) -> bool:
    """Say whether this is the final analysis, and the rule's two arms have about the size that was planned for it.

    The trial has then not ended early, however little the rule's own endpoint has told. Subjects who count as soon as
    they are enrolled may still lack their follow-up. So their number is enough only if the rule that counts them is
    among the `informed`, which have about the information that was planned for the end. Otherwise only those count
    whose window has closed.
    """
    plan, unit = context.plan, context.plan.reviews[-1].unit
    if not context.today.ends_trial:
        return False
    if (timing := plan.timing_endpoint(unit)) is None:
        return False
    # These arms need have no rule of their own on the endpoint that times the reviews.
    treatment, rules = plan.treatment_of(rule).name, plan.rules_of(ComparisonRule)
    pair = context.needs.evidence(timing, treatment).whole
    is_informed = any(
        (rules[name].endpoint, plan.treatment_of(rules[name]).name) == (timing, treatment) for name in informed
    )
    if unit == "events":
        size = pair.events
    elif is_informed or not gains_with_follow_up(plan.endpoints[timing], unit):
        size = pair.subjects
    else:
        size = pair.followed_up or 0
    return size >= SHORT * sum(plan.planned_sizes(rule))


def gains_with_follow_up(endpoint: Endpoint, unit: Count) -> bool:
    """Say whether the data can tell more, as follow-up goes on, while this count of it stands still."""
    return bool(endpoint.information_fault(unit)) or (unit == "subjects" and endpoint.sized_in == "events")


def own_unit(plan: PlanOutline, endpoint: str) -> Count:
    """Return the reviews' unit, or subjects where they count events and this endpoint has none."""
    return plan.reviews[-1].unit if plan.endpoints[endpoint].gives("events") else "subjects"


def planned_fraction(context: RuleContext) -> float:
    """Return the share of the final size that is planned for this review.

    A review outside the plan takes that of the interim review before it, or else of the first, or else a half.
    """
    *interims, last = context.plan.reviews
    number = context.today.number or context.state.last_planned_number or 1
    return interims[min(number, len(interims)) - 1].size / last.size if interims else 0.5


def later_sizes(context: RuleContext, rule: ComparisonRule) -> tuple[float, float]:
    """Return the subjects or events that a rule's arm, and its controls, are expected to have at the final analysis.

    The other arms decide when that falls. So an arm that has closed is followed until then, whatever size the plan
    gave it, and ends with the subjects that it has enrolled.
    """
    plan, ratio = context.plan, own_count_ratio(context, rule)
    treated, controls = (ratio * size for size in plan.planned_sizes(rule))
    if not has_closed(context, rule):
        return treated, controls
    enrolled = context.progress(rule).subjects
    if own_unit(plan, rule.endpoint) == "subjects":
        return enrolled
    # The trial's remaining events are shared among all who have had none, even those who are yet to enrol.
    own, whole = context.comparison(rule).events, context.needs.pooled(rule.endpoint).outcomes.events or 0
    event_free = max(plan.enrolment.target, len(context.needs.enrolled)) - whole
    to_come = (ratio * plan.reviews[-1].size - whole) * (sum(enrolled) - own) / max(event_free, 1)
    excess = max((own + to_come) / (treated + controls), 1.0)
    return excess * treated, excess * controls


def most_growth(context: RuleContext, rule: ComparisonRule, *, if_enrolment_ends: bool = False) -> float:
    """Return the largest factor by which a comparison's information can still grow.

    It gains no subjects once its arm has closed or enrolment ends. Only those whose follow-up is unfinished can then
    add anything, and at most they have told nothing so far.
    """
    if not (has_closed(context, rule) or if_enrolment_ends):
        return inf
    progress = context.progress(rule)
    return 1 + progress.may_add / progress.finished if progress.finished else inf


def most_to_come(context: RuleContext, rule: ComparisonRule) -> tuple[float, float]:
    """Return the most binary outcomes or first events that a rule's arm, and its controls, can still gain."""
    if not has_closed(context, rule):
        return inf, inf
    return context.progress(rule).outcomes_to_come


def has_closed(context: RuleContext, rule: ComparisonRule) -> bool:
    change = context.plan.arm_changes.get(context.plan.treatment_of(rule).name)
    return bool(change and change.closed and context.cutoff and change.closed <= context.cutoff)


def own_count_ratio(context: RuleContext, rule: ComparisonRule) -> float:
    """Return how many events or subjects a rule has for each one that the reviews count.

    The reviews' sizes are of one endpoint. Other events, and the subjects of another population, are taken to keep
    the ratio to those that they have today.
    """
    plan, unit = context.plan, context.plan.reviews[-1].unit
    timing = plan.timing_endpoint(unit)
    if timing is None or plan.reviews_count(rule.endpoint):
        return 1.0
    both = ((context.needs.pooled(name).outcomes, own_unit(plan, name)) for name in (rule.endpoint, timing))
    own, counted = (each.events if its == "events" else each.n + each.pending for each, its in both)
    return own / counted if own and counted else 1.0
