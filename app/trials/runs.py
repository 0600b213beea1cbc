"""Runs: the statistician asks for an analysis, watches it, and reads its drafts."""

import json
from collections.abc import Sequence
from uuid import UUID

from app.document.blocks import Document
from app.endpoints.base.supplied import SuppliedEstimate
from app.firewall import audit, gate
from app.firewall.audit import Action
from app.firewall.policy import Member, Permission
from app.firewall.refusals import Refused
from app.firewall.text import typed_text
from app.language.reviews import Test
from app.ledger.scheduling import admit_review, next_number, next_routine_count
from app.ledger.state import State
from app.plans.plan import Plan
from app.plans.routine import NO_ROUTINE_REVIEWS, must_name_the_review
from app.plans.unscheduled import unscheduled_fault
from app.rules.base.which_review import Occasion
from app.store.base import Label
from app.store.database import Db
from app.store.queue import enqueue_analysis
from app.store.records import Advice, Key, Kind, PlanVersion, Recommendation, Review, Run, RunState
from app.store.uploads import Snapshot
from app.trials import adaptations, corrections, events, masked_words, plan_versions, standing
from app.trials.additions import finishing
from app.trials.additions.drafts import Draft
from app.trials.history import history
from app.trials.running import supplied_estimates
from app.trials.uploads import key_checks
from app.trials.withdrawals import withdrawn_input


def request(
    db: Db,
    member: Member,
    *,
    snapshot_id: UUID,
    key_id: UUID | None = None,
    review: int | None = None,
    unscheduled: Sequence[Test] | None = None,
    correction: str | None = None,
    if_stopping: bool = False,
    routine: bool = False,
    supplied: Sequence[SuppliedEstimate] = (),
) -> Run:
    """Queue a run of the next planned review, or of the planned `review` with that number.

    After an accepted stop, the next review is the final analysis. With `routine`, it is the next routine review.
    With `unscheduled`, it is a review outside the plan that makes those tests. With `correction`, which is the
    reason, it is the last released review over again. With `if_stopping`, it is the comparison that the plan
    allows once the board has recommended stopping. `supplied` has the estimates that were computed elsewhere.
    """
    member.require(Permission.ANALYSE)
    if sum(choice is not None for choice in (review, unscheduled, correction)) + if_stopping + routine > 1:
        raise Refused("Give only one of `review`, `routine`, `unscheduled`, `correction` and `if_stopping`.")
    db.lock(member.trial_id)
    version, last = plan_versions.required(db, member), history(db, member).last
    plan, snapshot = plan_versions.plan_of(version), gate.find(db, member, Snapshot, snapshot_id)
    if correction is not None:
        correction = typed_text(correction, "the reason for the correction", longest=2000, lines=True)
        run = corrections.new_run(db, member, snapshot)
        assert last is not None
        masked_words.refuse_if_naming(db, member, last.id, correction, "the reason for the correction")
    else:
        state = events.recorded(db, member).state
        if if_stopping:
            occasion = _if_stopping(db, member, plan, snapshot)
        else:
            occasion = _routine(plan, state) if routine else _occasion(plan, state, review, unscheduled)
            if why := admit_review(state, number=occasion.number, cutoff=snapshot.cutoff, is_routine=routine):
                raise Refused(why)
        run = _run_of(occasion)
        run.plan_version_id, run.adaptations = version.id, adaptations.for_run(db, member, run)
    run.is_keyless = not plan_versions.plan_of(gate.find(db, member, PlanVersion, run.plan_version_id)).needs_a_key
    if run.is_keyless and key_id is not None:
        raise Refused("Every subject of this trial has the same treatment. Leave out `key_id`.")
    run.snapshot_id, run.key_id = snapshot.id, None if run.is_keyless else _key(db, member, snapshot, key_id).id
    run.follows_id, run.state = last.id if last else None, RunState.QUEUED
    supplied_estimates.check(db, member, run, supplied)
    gate.add(db, member, run, Label.CLOSED)
    supplied_estimates.keep(db, member, run, supplied)
    if correction is not None:
        gate.write(db, member, run, Kind.CORRECTION_REASON, correction.encode())
    return _queued(db, member, run)


def request_dry(db: Db, member: Member, *, snapshot_id: UUID, review: int | None = None, routine: bool = False) -> Run:
    """Queue a rehearsal of an open review on a dummy key. It reads neither the real key nor any earlier result."""
    member.require(Permission.ANALYSE)
    db.lock(member.trial_id)
    version = plan_versions.required(db, member)
    plan, snapshot = plan_versions.plan_of(version), gate.find(db, member, Snapshot, snapshot_id)
    state = events.recorded(db, member).state
    if routine and review is not None:
        raise Refused("Give only one of `review` and `routine`.")
    number = next_number(state) if review is None else review
    if not 1 <= number <= len(plan.reviews):
        raise Refused(f"The plan's reviews are numbered from 1 to {len(plan.reviews)}.")
    run = _run_of(_routine(plan, state) if routine else Occasion.planned(plan, number))
    run.plan_version_id, run.snapshot_id = version.id, snapshot.id
    in_force = adaptations.for_run(db, member, run)
    # A restart's thresholds are an earlier result, so the plan is then rehearsed as it was written.
    run.adaptations = [] if any(each.kind == "restart" for each in adaptations.loaded(in_force)) else in_force
    return _queued(db, member, gate.add(db, member, run, Label.CLOSED))


def _queued(db: Db, member: Member, run: Run) -> Run:
    if withdrawn := withdrawn_input(db, member, run):
        raise Refused(f"This {withdrawn} has been withdrawn. Choose another.")
    audit.record(db, member, Action.RUN_REQUESTED, f"{'dry ' if run.is_dry else ''}run {run.id}")
    enqueue_analysis(db, member.trial_id, run.id)
    return run


def listed(db: Db, member: Member) -> Sequence[Run]:
    """List the trial's runs.

    The board sees every run, released or not, so that the statistician cannot pick among results unseen.
    """
    member.require(Permission.ATTEND)
    return gate.rows(db, member, Run)


def find(db: Db, member: Member, run_id: UUID) -> Run:
    member.require(Permission.ANALYSE)
    return gate.find(db, member, Run, run_id)


def failure(db: Db, member: Member, run: Draft) -> list[str]:
    if run.state is not RunState.FAILED:
        return []
    return [
        *json.loads(gate.read(db, member, run.id, Kind.RUN_FAILURE)),
        *(corrections.advice_on_failure(db, member, run) if isinstance(run, Run) else ()),
    ]


def draft_report(db: Db, member: Member, run_id: UUID, label: Label) -> Document:
    """Return a run's open report, or its closed one with the commentary and the supplements so far."""
    run = find(db, member, run_id)
    if label is Label.OPEN:
        document = Document.model_validate_json(gate.read(db, member, run_id, Kind.DRAFT_OPEN_REPORT))
    else:
        document = finishing.preview(db, member, run)
    return standing.of_run(db, member, run.id, run.corrects_id, label).marked_on(document)


def awaits_comparison(db: Db, member: Member, plan: Plan) -> Review | None:
    """Return the last planned review, if the board's latest word is to stop and the plan then compares the arms."""
    standing = history(db, member).standing
    planned = [review for review in standing if review.number is not None]
    if not planned or planned[-1].number == len(plan.reviews):
        return None
    since = standing[standing.index(planned[-1]) :]
    signed = [
        row
        for row in gate.rows(db, member, Recommendation)
        if row.review_id in {review.id for review in since}
        or (not row.review_id and row.created_at > since[0].created_at)
    ]
    is_compared = any(db.get_one(Run, review.run_id).stopping_at for review in since)
    has_rule = any(rule.waits_for_a_stop for rule in plan.rules.values())
    return planned[-1] if has_rule and not is_compared and signed and signed[-1].advice is Advice.STOP else None


def _if_stopping(db: Db, member: Member, plan: Plan, snapshot: Snapshot) -> Occasion:
    last = awaits_comparison(db, member, plan)
    if last is None or last.number is None:
        raise Refused(
            "This needs a rule with `only_if_stopping`, and a recommendation to stop on which the arms have not "
            "yet been compared."
        )
    if snapshot.cutoff != last.cutoff:
        raise Refused(f"The comparison uses the data on which the board decided, with the cut-off {last.cutoff}.")
    return Occasion.if_stopping(last.number)


def _occasion(plan: Plan, state: State, number: int | None, tests: Sequence[Test] | None) -> Occasion:
    if tests is None and number is None:
        if must_name_the_review(plan, is_stopped=state.is_stopped):
            raise Refused("The plan has routine reviews, so say which review this is: give `routine` or `review`.")
        number = next_number(state)
    if reason := admit_review(state, number=number, cutoff=None):
        raise Refused(reason)
    if number is not None:
        return Occasion.planned(plan, number)
    if fault := unscheduled_fault(plan, tests or ()):
        raise Refused(fault)
    return Occasion.unscheduled(tests or ())


def _routine(plan: Plan, state: State) -> Occasion:
    if plan.routine_reviews is None:
        raise Refused(NO_ROUTINE_REVIEWS)
    return Occasion.routine(plan, next_routine_count(state))


def _run_of(occasion: Occasion) -> Run:
    return Run(
        name=occasion.name,
        number=occasion.number,
        is_routine=occasion.is_routine,
        tests=list(occasion.tests),
        stopping_at=occasion.stopping_at,
        state=RunState.QUEUED,
    )


def _key(db: Db, member: Member, snapshot: Snapshot, key_id: UUID | None) -> Key:
    if key_id is not None:
        return gate.find(db, member, Key, key_id)
    key = key_checks.key_for(db, member, snapshot.id)
    if key is None:
        raise Refused("There is no key yet. The chair asks the key holder for it. Meanwhile you can make a dry run.")
    return key
