"""Runs: the statistician asks for an analysis, watches it, and reads its drafts."""

import json
from collections.abc import Sequence
from uuid import UUID

from app.analysis.occasion import Occasion
from app.firewall import audit, gate
from app.firewall.audit import Action
from app.firewall.policy import Member, Permission
from app.firewall.refusals import Refused
from app.firewall.text import typed_text
from app.plans.designs import untested_harm
from app.plans.plan import Plan
from app.plans.reviews import Test
from app.plans.rules import BoundariesRule
from app.reports.document import Document
from app.store.base import Label
from app.store.database import Db
from app.store.queue import Job, enqueue
from app.store.records import Advice, Key, Kind, Review, Run, RunState
from app.store.uploads import Snapshot
from app.trials import adaptations, key_checks, plan_versions
from app.trials.history import History, history, recommendation_on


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
) -> Run:
    """Queues the next planned review, or the planned `review` with that number.

    With `unscheduled`, it is a review outside the plan that makes those tests. With `correction`, which is the
    reason, it is the last released review over again. With `if_stopping`, it is the comparison that the plan
    allows once the board has recommended stopping.
    """
    member.require(Permission.ANALYSE)
    if sum(choice is not None for choice in (review, unscheduled, correction)) + if_stopping > 1:
        raise Refused("Give only one of `review`, `unscheduled`, `correction` and `if_stopping`.")
    db.lock(member.trial_id)
    version = plan_versions.required(db, member)
    plan, past = plan_versions.plan_of(version), history(db, member)
    snapshot = gate.find(db, member, Snapshot, snapshot_id)
    if correction is not None:
        correction = typed_text(correction, "the reason for the correction", longest=2000, lines=True)
        run = _correction(db, past, snapshot)
    else:
        occasion = (
            _if_stopping(db, member, plan, snapshot)
            if if_stopping
            else _occasion(db, plan, past, snapshot, review, unscheduled)
        )
        run = Run(
            name=occasion.name, number=occasion.number, tests=list(occasion.tests), stopping_at=occasion.stopping_at
        )
    run.adaptations = adaptations.for_run(db, member, run)
    run.plan_version_id, run.snapshot_id, run.key_id = version.id, snapshot.id, _key(db, member, snapshot, key_id).id
    run.follows_id, run.state = past.last.id if past.last else None, RunState.QUEUED
    gate.add(db, member, run, Label.CLOSED)
    if correction is not None:
        gate.write(db, member, run, Kind.CORRECTION_REASON, correction.encode())
    return _queued(db, member, run)


def request_dry(db: Db, member: Member, *, snapshot_id: UUID, review: int | None = None) -> Run:
    """A rehearsal of a planned review on a dummy key. It reads neither the real key nor any earlier result."""
    member.require(Permission.ANALYSE)
    version = plan_versions.required(db, member)
    plan, snapshot = plan_versions.plan_of(version), gate.find(db, member, Snapshot, snapshot_id)
    number = next(iter(history(db, member).numbers_to_come(plan)), len(plan.reviews)) if review is None else review
    if not 1 <= number <= len(plan.reviews):
        raise Refused(f"The plan's reviews are numbered from 1 to {len(plan.reviews)}.")
    occasion = Occasion.planned(plan, number)
    run = Run(name=occasion.name, number=number, tests=list(occasion.tests), state=RunState.QUEUED)
    run.plan_version_id, run.snapshot_id = version.id, snapshot.id
    in_force = adaptations.for_run(db, member, run)
    # A restart's thresholds are an earlier result, so the plan is then rehearsed as it was written.
    run.adaptations = [] if any(each.kind == "restart" for each in adaptations.loaded(in_force)) else in_force
    return _queued(db, member, gate.add(db, member, run, Label.CLOSED))


def _queued(db: Db, member: Member, run: Run) -> Run:
    audit.record(db, member, Action.RUN_REQUESTED, f"{'dry ' * run.is_dry}run {run.id}")
    enqueue(db, Job.ANALYSE, run_id=str(run.id))
    return run


def listed(db: Db, member: Member) -> Sequence[Run]:
    """The board sees every run, released or not, so that the statistician cannot pick among results unseen."""
    member.require(Permission.ATTEND)
    return gate.rows(db, member, Run)


def find(db: Db, member: Member, run_id: UUID) -> Run:
    member.require(Permission.ANALYSE)
    return gate.find(db, member, Run, run_id)


def failure(db: Db, member: Member, run: Run) -> list[str]:
    return json.loads(gate.read(db, member, run.id, Kind.RUN_FAILURE)) if run.state is RunState.FAILED else []


def draft_report(db: Db, member: Member, run_id: UUID, label: Label) -> Document:
    kind = Kind.DRAFT_OPEN_REPORT if label is Label.OPEN else Kind.DRAFT_CLOSED_REPORT
    return Document.model_validate_json(gate.read(db, member, run_id, kind))


def awaits_comparison(db: Db, member: Member, plan: Plan) -> Review | None:
    """The last planned review, if the board's latest word is to stop and the plan then compares the arms."""
    standing = history(db, member).standing
    planned = [review for review in standing if review.number is not None]
    if not planned or planned[-1].number == len(plan.reviews):
        return None
    since = standing[standing.index(planned[-1]) :]
    signed = [recommendation for review in since if (recommendation := recommendation_on(db, member, review))]
    is_compared = any(db.get_one(Run, review.run_id).stopping_at for review in since)
    has_rule = any(rule.only_if_stopping for rule in plan.rules_of(BoundariesRule).values())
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


def _occasion(
    db: Db, plan: Plan, past: History, snapshot: Snapshot, number: int | None, tests: Sequence[Test] | None
) -> Occasion:
    to_come = past.numbers_to_come(plan)
    if not to_come:
        raise Refused("The final analysis has been released. It can only be corrected.")
    # A diagnostic trial's look cannot be taken again on the same data, as a boundaries rule's can.
    last_tests = db.get_one(Run, past.last.run_id).tests if past.last else []
    is_spent = plan.diagnostic is not None and not set(last_tests) <= {"safety", "harm"}
    # The sponsor knows nothing of an unscheduled review, so its data must still serve for the planned one.
    may_share = past.last is not None and past.last.number is None and tests is None and not is_spent
    if past.last and snapshot.cutoff <= past.last.cutoff and not (may_share and snapshot.cutoff == past.last.cutoff):
        raise Refused(
            f"“{past.last.name}” had the cut-off {past.last.cutoff}. A new review needs a later one. "
            "To analyse the same cut-off again, run a correction."
        )
    if tests is not None:
        if not set(tests) - {"sample-size"}:
            raise Refused("Choose what the unscheduled review tests.")
        if fault := untested_harm(plan, tests):
            raise Refused(fault)
        return Occasion.unscheduled(tests)
    if number is not None and number not in to_come:
        raise Refused(f"Review {number} is not still to come. The next is review {to_come[0]}.")
    return Occasion.planned(plan, to_come[0] if number is None else number)


def _correction(db: Db, past: History, snapshot: Snapshot) -> Run:
    last = past.last
    if last is None:
        raise Refused("No review has been released, so there is nothing to correct.")
    if snapshot.cutoff > last.cutoff:
        raise Refused(
            f"A correction keeps the cut-off {last.cutoff}, or an earlier one. With later data it would be a new look."
        )
    if any(snapshot.cutoff < review.cutoff for review in past.standing[:-1]):
        raise Refused("A correction cannot have an earlier cut-off than the review before it.")
    first = db.get_one(Run, last.run_id)
    return Run(
        name=first.name, number=first.number, tests=first.tests, stopping_at=first.stopping_at, corrects_id=last.id
    )


def _key(db: Db, member: Member, snapshot: Snapshot, key_id: UUID | None) -> Key:
    if key_id is not None:
        return gate.find(db, member, Key, key_id)
    key = key_checks.key_for(db, member, snapshot.id)
    if key is None:
        raise Refused("There is no key yet. The chair asks the key holder for it. Meanwhile you can make a dry run.")
    return key
