"""One review: the open analysis without the key, and the closed one with it."""

from collections.abc import Sequence
from hashlib import sha256

from app.analysis.closed_analysis import ClosedResults, Course, analyse_closed
from app.analysis.masking import Mask, masked_key, masked_plan
from app.analysis.novelty import Seen
from app.analysis.occasion import Occasion
from app.analysis.open_analysis import analyse_open
from app.analysis.provenance import Provenance
from app.analysis.results import LastReview, Results
from app.analysis.supporting.review import analyse_supporting
from app.analysis.welfare import analyse_welfare
from app.intake.key import Key
from app.intake.snapshot import Intake
from app.ledger.adaptations import Adaptation
from app.plans.plan import Plan
from app.plans.resizing import adapted


def analyse(
    plan: Plan,
    intake: Intake,
    key: Key,
    occasion: Occasion,
    previous: Results | None,
    provenance: Provenance,
    *,
    adaptations: Sequence[Adaptation] = (),
    control_is_a: bool,
    earlier_key: Key | None = None,
    corrected: Results | None = None,
    mask_is_lifted: bool = False,
) -> Results:
    """`previous` is the last released review, which carries the history of all those before it.

    `plan` is as written, and `adaptations` are those in force. `control_is_a` is the trial's secret A/B mask.
    """
    key = key.spelt_as(intake.data.subjects.index)
    data, has_named = intake.data, any(each.has_named_arms for each in (previous, corrected) if each)
    changed = len(key.differences(earlier_key)) if earlier_key else 0
    blinded = analyse_open(plan, data, occasion, provenance.plan_version, adaptations)
    course = Course(previous.closed if previous else None, adaptations, blinded.adaptations)
    mask: Mask = "impossible" if occasion.is_masked(plan) else "none"
    closed: ClosedResults | None = None
    shown = plan
    if occasion.is_masked(plan) and plan.can_be_masked and mask_is_lifted:
        mask = "lifted"
    elif occasion.is_masked(plan) and plan.can_be_masked:
        lettered = masked_key(plan, key, control_is_a=control_is_a)
        closed = analyse_closed(masked_plan(plan), data, lettered, occasion, course)
        if any(test.worse_in for rule in closed.safety_tests.values() for test in rule.tests):
            mask, closed = "released", None
        else:
            mask, key, shown = "weak" if has_named else "masked", lettered, masked_plan(plan)
    closed = closed or analyse_closed(plan, data, key, occasion, course)
    supporting = analyse_supporting(adapted(shown, blinded.adaptations), data, key, occasion, closed)
    return Results(
        title=plan.title,
        open=blinded,
        closed=closed,
        supporting=supporting,
        welfare=analyse_welfare(shown, data, key, closed, mask, previous.welfare.seen if previous else Seen()),
        mask=mask,
        has_named_arms=mask != "masked",
        last_review=_as_last(previous, closed) if previous else None,
        last_planned_number=occasion.number or (previous.last_planned_number if previous else 0),
        changed_in_key=changed,
        findings=intake.findings,
        provenance=provenance,
        key_sha256=sha256(
            key.table[key.table.index.isin(data.subjects.index)]
            .sort_index(kind="stable")
            .to_csv(lineterminator="\n")
            .encode()
        ).hexdigest(),
    )


def _as_last(results: Results, today: ClosedResults) -> LastReview:
    blinded, closed = results.open, results.closed
    return LastReview(
        name=blinded.occasion.name,
        cutoff=blinded.cutoff,
        enrolled=blinded.enrolled,
        plan_sha256=results.provenance.plan.sha256,
        significant=[test.label for rule in closed.safety_tests.values() for test in rule.tests if test.worse_in],
        probabilities={
            name: each.posterior.probability_better
            for name, each in closed.bayesian.items()
            if not each.unjudged
            and (name not in today.bayesian or each.question in (None, today.bayesian[name].question))
        },
    )
