"""Releasing a run to the board, and reading what was released."""

from uuid import UUID

from app.analysis.results import Results
from app.firewall import audit, gate
from app.firewall.audit import Action
from app.firewall.policy import Member, Permission
from app.firewall.refusals import Refused
from app.reports.document import Document
from app.store.base import Label
from app.store.database import Db
from app.store.records import Kind, Review, Run, RunState
from app.trials import adaptations, plan_versions, runs
from app.trials.history import history

_RELEASED_AS = {
    Kind.DRAFT_RESULTS: Kind.RESULTS,
    Kind.DRAFT_OPEN_REPORT: Kind.OPEN_REPORT,
    Kind.DRAFT_CLOSED_REPORT: Kind.CLOSED_REPORT,
}


def why_not_releasable(db: Db, member: Member, run: Run) -> str | None:
    past = history(db, member)
    if any(review.run_id == run.id for review in past.released):
        return "This run has been released."
    if run.state is not RunState.DONE:
        return "Only a finished run can be released."
    if run.follows_id != (past.last.id if past.last else None):
        return "Another review has been released since this run, which does not allow for it. Run it again."
    if run.plan_version_id != plan_versions.required(db, member).id:
        return "The plan has been amended since this run. Run it again."
    if run.adaptations != adaptations.for_run(db, member, run):
        return "The sponsor has accepted an adaptation since this run, which does not allow for it. Run it again."
    if plan_versions.awaiting_approval(db, member):
        return "An amendment is waiting for the sponsor. It must be approved or declined first."
    return None


def release(db: Db, member: Member, run_id: UUID) -> Review:
    """From here on the review never changes, and later reviews take their history from it."""
    db.lock(member.trial_id)
    run = runs.find(db, member, run_id)
    if reason := why_not_releasable(db, member, run):
        raise Refused(reason)
    review = Review(
        name=run.name,
        number=run.number,
        cutoff=run.snapshot.cutoff,
        plan_version_id=run.plan_version_id,
        run_id=run.id,
        supersedes_id=run.corrects_id,
    )
    drafts = {kind: gate.read(db, member, run.id, kind) for kind in _RELEASED_AS}
    blinded = Results.model_validate_json(drafts[Kind.DRAFT_RESULTS]).open
    review.enrolled = blinded.enrolled
    review.adaptations = adaptations.stored(each for each in blinded.adaptations if each.review == run.number)
    gate.add(db, member, review, Label.CLOSED if run.number is None else Label.OPEN)
    for kind, content in drafts.items():
        gate.write(db, member, review, _RELEASED_AS[kind], content)
    log = audit.announce if review.label is Label.OPEN else audit.record
    log(db, member, Action.REVIEW_RELEASED, f"review {review.id}")
    return review


def find(db: Db, member: Member, review_id: UUID) -> Review:
    member.require(Permission.SEE_STATUS)
    review = gate.find(db, member, Review, review_id)
    if review.label is Label.CLOSED:
        member.require(Permission.READ_CLOSED_REPORT)
    return review


def report(db: Db, member: Member, review_id: UUID, label: Label) -> Document:
    kind = Kind.OPEN_REPORT if label is Label.OPEN else Kind.CLOSED_REPORT
    return Document.model_validate_json(gate.read(db, member, find(db, member, review_id).id, kind))


def results(db: Db, member: Member, review_id: UUID) -> Results:
    return Results.model_validate_json(gate.read(db, member, review_id, Kind.RESULTS))


def correction_reason(db: Db, member: Member, review: Review) -> str | None:
    if review.supersedes_id is None:
        return None
    return gate.read(db, member, review.run_id, Kind.CORRECTION_REASON).decode()
