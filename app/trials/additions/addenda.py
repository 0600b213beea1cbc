"""Addenda: the statistician's answers to the board on a review that has been released."""

from uuid import UUID

from app.document.blocks import Document
from app.firewall import audit, gate, memberships
from app.firewall.audit import Action
from app.firewall.policy import HOLDERS, Member, Permission
from app.firewall.refusals import NotVisible, Refused
from app.plans.extras import Extra
from app.store.additions import Addendum
from app.store.base import Label, now
from app.store.board import Comment
from app.store.database import Db
from app.store.queue import enqueue_analysis
from app.store.records import FINISHED, Kind, Review, RunState
from app.trials import reviews, standing
from app.trials.additions import commentaries, drafts, extras, finishing, removals, supplements
from app.trials.board import comments
from app.trials.history import history

CONTENTS = (Kind.CLOSED_REPORT, Kind.RESULTS, Kind.NAMED_REPORT, Kind.NAMED_RESULTS)

_SUPERSEDED = "This review has been superseded by a correction. Add to that one."


def start(
    db: Db,
    member: Member,
    review_id: UUID,
    *,
    text: str = "",
    analyses: str = "",
    request_id: UUID | None = None,
    replaces: UUID | None = None,
) -> Addendum:
    """Queue the draft of an addendum, with any extra `analyses` to run on the review's own snapshot, key and plan.

    A draft that it `replaces` is discarded, and hands on its supplements.
    """
    member.require(Permission.ANALYSE)
    db.lock(member.trial_id)
    review = reviews.find(db, member, review_id)
    if history(db, member).correction_of(review):
        raise Refused(_SUPERSEDED)
    if request_id and not gate.find(db, member, Comment, request_id).is_request:
        raise Refused("That comment is not a request. Choose a request of the board, or none.")
    plan = reviews.plan_of(db, member, review)
    added = [extras.checked(plan, name="Analyses for this addendum", text=analyses)] if analyses.strip() else []
    row = Addendum(review_id=review.id, request_id=request_id, state=RunState.QUEUED)
    gate.add(db, member, row, Label.CLOSED)
    gate.write(db, member, row, Kind.EXTRA_ANALYSIS, *(each.model_dump_json().encode() for each in added))
    audit.record(db, member, Action.RUN_REQUESTED, f"addendum {row.id}")
    commentaries.save(db, member, row, text)
    if replaces:
        earlier = discard(db, member, replaces)
        if earlier.review_id != review.id:
            raise Refused("A draft can only be replaced by one on the same review.")
        supplements.copy(db, member, earlier, row)
    enqueue_analysis(db, member.trial_id, row.id)
    return row


def find(db: Db, member: Member, addendum_id: UUID) -> Addendum:
    member.require(Permission.ANALYSE)
    return gate.find(db, member, Addendum, addendum_id)


def extras_of(db: Db, member: Member, addendum: Addendum) -> list[Extra]:
    if not gate.holds(db, member, addendum.id, Kind.EXTRA_ANALYSIS):
        return []
    return [Extra.model_validate_json(each) for each in gate.read_parts(db, member, addendum.id, Kind.EXTRA_ANALYSIS)]


def discard(db: Db, member: Member, addendum_id: UUID) -> Addendum:
    addendum = find(db, member, addendum_id)
    drafts.lock_for_change(db, member, addendum)
    removals.remove(db, member, addendum, "addendum")
    if addendum.state not in FINISHED:
        addendum.state = RunState.CANCELLED
    return addendum


def release(db: Db, member: Member, addendum_id: UUID, *, text: str | None = None) -> Addendum:
    """Release an addendum to the board. `text` replaces what is saved. The review and the ledger are not touched."""
    addendum = find(db, member, addendum_id)
    drafts.lock_for_change(db, member, addendum)
    review = reviews.find(db, member, addendum.review_id)
    if addendum.state is not RunState.DONE:
        raise Refused("Only a finished addendum can be released.")
    if history(db, member).correction_of(review):
        raise Refused(_SUPERSEDED)
    with gate.unseen(db):
        contents = finishing.for_release(db, member, addendum, text)
    if not commentaries.saved(db, member, addendum).text:
        raise Refused("Enter the addendum's text: say what was asked, and what the answer is.")
    for kind, content in contents.items():
        gate.write(db, member, addendum, kind, content)
    addendum.number, addendum.released_at = len(released(db, member, review)) + 1, now()
    audit.record(db, member, Action.ADDENDUM_RELEASED, f"addendum {addendum.id}")
    if addendum.request_id:
        # An answer tells the board too.
        request = gate.find(db, member, Comment, addendum.request_id)
        comments.record_answer(db, member, request, f"See addendum {addendum.number} to “{review.name}”.")
    else:
        memberships.notify(db, member, HOLDERS[Permission.VOTE])
    return addendum


def listed(db: Db, member: Member, review: Review) -> list[Addendum]:
    """List a review's addenda, released or not, so that the statistician cannot pick among results unseen."""
    member.require(Permission.ATTEND)
    return [row for row in gate.rows(db, member, Addendum) if row.review_id == review.id]


def released(db: Db, member: Member, review: Review) -> list[Addendum]:
    """List the review's released addenda that this member may read, in order."""
    rows = (row for row in gate.rows(db, member, Addendum) if row.review_id == review.id and row.released_at)
    return sorted((row for row in rows if member.may_read_closed(row.id)), key=lambda row: row.number or 0)


def report(db: Db, member: Member, addendum_id: UUID) -> tuple[Addendum, Document]:
    """Return a released addendum with its report, which is marked if the review has been superseded."""
    addendum = gate.find(db, member, Addendum, addendum_id)
    if addendum.released_at is None:
        raise NotVisible
    kind = reviews.as_shown(db, member, addendum.id, Kind.CLOSED_REPORT, Kind.NAMED_REPORT)
    document = Document.model_validate_json(gate.read(db, member, addendum.id, kind))
    return addendum, as_it_stands(db, member, addendum, document)


def as_it_stands(db: Db, member: Member, addendum: Addendum, document: Document) -> Document:
    marks = standing.of_review(db, member, reviews.find(db, member, addendum.review_id), Label.OPEN)
    name = f"{document.review} {addendum.number}"
    return document.model_copy(
        update={"review": name, "superseded_at": marks.superseded_at, "trial_code": marks.trial_code}
    )


def hashes(db: Db, member: Member, review: Review) -> dict[str, str]:
    """Return the SHA-256 of all that the board was given in addenda, by its place in the review's archive."""
    return {
        f"{folder_of(addendum.number)}/{kind}": found
        for addendum in released(db, member, review)
        for kind in CONTENTS
        if (found := gate.hash_of(db, member, addendum.id, kind))
    }


def folder_of(number: int | None) -> str:
    return f"addenda/{number}"
