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
from app.plans.plan import Plan
from app.plans.reviews import Test
from app.reports.document import Document
from app.store.base import Label
from app.store.database import Db
from app.store.records import Key, Kind, Review, Run, RunState, Snapshot
from app.trials import keys, plan_versions
from app.trials.history import History, history
from app.trials.queue import queue_analysis


def request(
    db: Db,
    member: Member,
    *,
    snapshot_id: UUID,
    key_id: UUID | None = None,
    review: int | None = None,
    unscheduled: Sequence[Test] | None = None,
    correction: str | None = None,
) -> Run:
    """Queues the next planned review, or the planned `review` with that number.

    With `unscheduled`, it is a review outside the plan that makes those tests. With `correction`, which is the
    reason, it is the last released review over again.
    """
    member.require(Permission.ANALYSE)
    if sum(choice is not None for choice in (review, unscheduled, correction)) > 1:
        raise Refused("Ask for a planned review, an unscheduled one or a correction, but only one of them.")
    db.lock(member.trial_id)
    version = plan_versions.required(db, member)
    plan, past = plan_versions.plan_of(version), history(db, member)
    snapshot = gate.find(db, member, Snapshot, snapshot_id)
    if correction is not None:
        correction = typed_text(correction, "the reason for the correction", longest=2000, lines=True)
        run = _correction(db, past.last, snapshot)
    else:
        occasion = _occasion(plan, past, snapshot, review, unscheduled)
        run = Run(name=occasion.name, number=occasion.number, tests=list(occasion.tests))
    run.plan_version_id, run.snapshot_id, run.key_id = version.id, snapshot.id, _key(db, member, snapshot, key_id).id
    run.follows_id, run.state = past.last.id if past.last else None, RunState.QUEUED
    gate.add(db, member, run, Label.CLOSED)
    if correction is not None:
        gate.write(db, member, run, Kind.CORRECTION_REASON, correction.encode())
    audit.record(db, member, Action.RUN_REQUESTED, f"run {run.id}")
    queue_analysis(db, run.id)
    return run


def listed(db: Db, member: Member) -> Sequence[Run]:
    """The board sees every run, released or not, so that the statistician cannot pick among results unseen."""
    member.require(Permission.READ_CLOSED_REPORT)
    return db.scalars(gate.visible(member, Run)).all()


def find(db: Db, member: Member, run_id: UUID) -> Run:
    member.require(Permission.ANALYSE)
    return gate.find(db, member, Run, run_id)


def failure(db: Db, member: Member, run: Run) -> list[str]:
    return json.loads(gate.read(db, member, run.id, Kind.RUN_FAILURE)) if run.state is RunState.FAILED else []


def draft_report(db: Db, member: Member, run_id: UUID, label: Label) -> Document:
    kind = Kind.DRAFT_OPEN_REPORT if label is Label.OPEN else Kind.DRAFT_CLOSED_REPORT
    return Document.model_validate_json(gate.read(db, member, run_id, kind))


def _occasion(
    plan: Plan, past: History, snapshot: Snapshot, number: int | None, tests: Sequence[Test] | None
) -> Occasion:
    to_come = past.numbers_to_come(plan)
    if not to_come:
        raise Refused("The final analysis has been released. It can only be corrected.")
    if past.last and snapshot.cutoff <= past.last.cutoff:
        raise Refused(
            f"“{past.last.name}” had the cut-off {past.last.cutoff}. A new review needs a later one. "
            "To analyse the same cut-off again, run a correction."
        )
    if tests is not None:
        if not tests:
            raise Refused("Choose what the unscheduled review tests.")
        return Occasion.unscheduled(tests)
    if number is not None and number not in to_come:
        raise Refused(f"Review {number} is not still to come. The next is review {to_come[0]}.")
    return Occasion.planned(plan, to_come[0] if number is None else number)


def _correction(db: Db, last: Review | None, snapshot: Snapshot) -> Run:
    if last is None:
        raise Refused("No review has been released, so there is nothing to correct.")
    if snapshot.cutoff != last.cutoff:
        raise Refused(f"A correction keeps the cut-off {last.cutoff}. With later data it would be a new look.")
    return Run(name=last.name, number=last.number, tests=db.get_one(Run, last.run_id).tests, corrects_id=last.id)


def _key(db: Db, member: Member, snapshot: Snapshot, key_id: UUID | None) -> Key:
    if key_id is not None:
        return gate.find(db, member, Key, key_id)
    usable = keys.usable(db, member)
    if not usable:
        raise Refused("There is no key yet. Ask the key holder to upload it, or upload an unblinded snapshot.")
    return next((key for key in usable if key.snapshot_id == snapshot.id), usable[-1])
