"""One review: the open analysis without the key, and the closed one with it."""

from collections.abc import Callable, Sequence
from functools import partial
from hashlib import sha256

from app.analysis.allocation import implied_key
from app.analysis.closed_analysis import analyse_closed
from app.analysis.history.carried import ledger_before
from app.analysis.history.opening import Since, open_ledger
from app.analysis.lists.building import roster_of
from app.analysis.lists.roster import RosterMaker
from app.analysis.masking import analyse_behind_mask, weakens_later_masks
from app.analysis.new_events import Seen
from app.analysis.open_analysis import analyse_open
from app.analysis.provenance import Provenance
from app.analysis.results import Results
from app.analysis.reviews_so_far import ReviewSummary, summed_up
from app.analysis.safety import analyse_safety
from app.analysis.shown import Shown
from app.analysis.supplied import estimate_faults, subject_faults
from app.analysis.supporting.review import analyse_supporting
from app.endpoints.base.supplied import SuppliedEstimate
from app.intake.key import Key
from app.intake.snapshot import Intake
from app.ledger.adaptations import Adaptation
from app.ledger.folding import Ledger
from app.ledger.scheduling import numbers_to_come
from app.ledger.state import State
from app.plans.plan import Plan
from app.rules.base.judgement.conclusions import LastReview
from app.rules.base.which_review import Occasion
from app.rules.closed import conclusions_of, history_of
from app.tables.findings import Finding, stop_if_blocked
from app.tables.trial_data import TrialData


def analyse(
    plan: Plan,
    intake: Intake,
    key: Key | None,
    occasion: Occasion,
    previous: Results | None,
    provenance: Provenance,
    *,
    adaptations: Sequence[Adaptation] = (),
    control_is_a: bool,
    earlier_key: Key | None = None,
    corrected: Results | None = None,
    mask_is_lifted: bool = False,
    earlier_plans: Sequence[Plan] = (),
    is_stopped: bool | None = None,
    past: Ledger | None = None,
    supplied: Sequence[SuppliedEstimate] = (),
    keep_roster: Callable[[RosterMaker], None] | None = None,
) -> Results:
    """Run a whole review: the open analysis, the closed one, the supporting analyses and safety.

    `previous` is the last released review, which carries the history of all those before it.

    `plan` is as written, and `adaptations` are those in force. `control_is_a` is the trial's secret A/B mask.
    `earlier_plans` are the versions in force before `plan`, and `is_stopped` says whether the sponsor has accepted a
    recommendation to stop. `past` takes the place of the history that `previous` or `corrected` carries, for a caller
    who knows more of a trial begun under the first release than its last results do. `supplied` has the estimates that
    the statistician computed elsewhere.

    `keep_roster` is given what makes the roster of the subjects behind the counts, who are too many for the results.
    It is not called where the mask withholds them.
    """
    assert key is not None or not plan.needs_a_key
    key = key.spelt_as(intake.data.subjects.index) if key and plan.needs_a_key else implied_key(plan, intake.data)
    data, has_named = intake.data, any(each.has_named_arms for each in (previous, corrected) if each)
    _check_supplied(plan, data, key, occasion, supplied)
    changed = len(key.differences(earlier_key)) if earlier_key else 0
    if past is None:
        past = ledger_before(previous, corrected, plan, plan_sha256=provenance.plan.sha256, earlier_plans=earlier_plans)
    ledger = open_ledger(past, plan, provenance.plan_version, occasion, Since(adaptations, earlier_plans, is_stopped))
    adopted = ledger.state.adaptations
    to_come = [] if ledger.state.is_stopped else numbers_to_come(ledger.state)
    ahead = next((number for number in to_come if number > (occasion.number or 0)), None)
    blinded = analyse_open(plan, data, occasion, provenance.plan_version, adopted, ahead)
    automatic = [each for each in blinded.adaptations if each not in adopted]
    mask, shown, review = analyse_behind_mask(
        Shown(plan, data, key, supplied=supplied),
        occasion,
        lambda each: analyse_closed(each.plan, each.data, each.key, occasion, ledger, automatic, each.supplied),
        control_is_a=control_is_a,
        is_lifted=mask_is_lifted,
        has_named_arms=has_named or any(map(weakens_later_masks, earlier_plans)),
    )
    # The true plan, since the earlier reviews that these fields tell of named the arms.
    closed = review.results.model_copy(update=history_of(plan, review.rules.ledger.state, review.results))
    used = shown.key.table[shown.key.table.index.isin(data.subjects.index)].sort_index(kind="stable")
    welfare, book = analyse_safety(shown, closed, previous.welfare.seen if previous else Seen(), occasion)
    results = Results(
        title=plan.title,
        open=blinded,
        closed=closed,
        supporting=analyse_supporting(review, shown.withheld),
        welfare=welfare,
        mask=mask,
        has_named_arms=mask != "masked",
        last_review=_as_last(previous, ledger.state) if previous else None,
        last_planned_number=occasion.number or (previous.last_planned_number if previous else 0),
        changed_in_key=changed,
        findings=intake.findings,
        provenance=provenance,
        key_sha256=sha256(used.to_csv(lineterminator="\n").encode()).hexdigest(),
        ledger=list(review.rules.ledger.events),
    )
    if keep_roster and shown.lists_subjects:
        keep_roster(partial(roster_of, review, book, results))
    return results.model_copy(update={"reviews": [*_reviews_until(previous, plan, provenance), _summed(plan, results)]})


def _reviews_until(previous: Results | None, plan: Plan, provenance: Provenance) -> list[ReviewSummary]:
    """Return the summaries that the last review carries. Results from before there were any give only their own."""
    if previous is None or previous.reviews:
        return previous.reviews if previous else []
    return [_summed(plan if previous.provenance.plan.sha256 == provenance.plan.sha256 else None, previous)]


def _summed(plan: Plan | None, results: Results) -> ReviewSummary:
    sha, hides_arms = results.provenance.plan.sha256, results.hides_arms
    return summed_up(plan, results.open, results.closed, results.welfare, plan_sha256=sha, hides_arms=hides_arms)


def _check_supplied(
    plan: Plan, data: TrialData, key: Key, occasion: Occasion, supplied: Sequence[SuppliedEstimate]
) -> None:
    faults = estimate_faults(plan, occasion, supplied)
    stop_if_blocked([Finding(blocking=True, problem=each, remedy="") for each in faults])
    remedy = "Fit the model to this snapshot, at its cut-off, and count only those two arms."
    faults = subject_faults(plan, data, key, supplied)
    stop_if_blocked([Finding(blocking=True, problem=each, remedy=remedy) for each in faults])


def _as_last(results: Results, state: State) -> LastReview:
    """Sum up the previous review's results, for today's to be set beside. `state` is as today's review found it."""
    blinded, closed = results.open, results.closed
    return LastReview(
        name=blinded.occasion.name,
        cutoff=blinded.cutoff,
        enrolled=blinded.enrolled,
        plan_sha256=results.provenance.plan.sha256,
        significant=[test.label for test in conclusions_of(closed).significant],
        probabilities={
            name: look.posterior.probability
            for name, account in state.drawn_on.items()
            for look in account.looks
            if look.posterior and state.is_of_latest_review(look) and not account.test.is_step
        },
    )
