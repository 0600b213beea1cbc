"""Closed comments, and the board's requests to the statistician."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from uuid import UUID

from app.firewall import audit, gate, memberships
from app.firewall.audit import Action
from app.firewall.policy import HOLDERS, Member, Permission
from app.firewall.refusals import Refused
from app.firewall.text import typed_text
from app.store.base import Label
from app.store.board import Comment
from app.store.database import Db
from app.store.people import Role
from app.store.records import Kind
from app.trials import masked_words
from app.trials.board import sittings
from app.trials.history import history


@dataclass(frozen=True)
class Said:
    row: Comment
    text: str


@dataclass(frozen=True)
class Thread(Said):
    answers: list[Said]


def add(db: Db, member: Member, sitting_id: UUID | None, *, text: str, is_request: bool = False) -> Comment:
    """Add a comment, or a request to the statistician.

    With no review or meeting, it is made between them: to ask for an unscheduled review, say.
    """
    member.require(Permission.ATTEND)
    row = Comment(**sittings.find(db, member, sitting_id).place) if sitting_id else Comment()
    row.is_request = is_request
    return _keep(db, member, row, text, {Role.STATISTICIAN} if is_request else HOLDERS[Permission.ATTEND])


def answer(db: Db, member: Member, comment_id: UUID, *, text: str) -> Comment:
    member.require(Permission.ANALYSE)
    request = gate.find(db, member, Comment, comment_id)
    if not request.is_request:
        raise Refused("Only a request takes an answer. Add a comment of your own.")
    last = history(db, member).last
    if concerns := request.review_id or (last.id if last else None):
        masked_words.refuse_if_naming(db, member, concerns, text, "the answer")
    return record_answer(db, member, request, text)


def record_answer(db: Db, member: Member, request: Comment, text: str) -> Comment:
    """Answer a request in words that need no check, since Interlock wrote them."""
    row = Comment(review_id=request.review_id, meeting_id=request.meeting_id, is_request=False, answers_id=request.id)
    return _keep(db, member, row, text, HOLDERS[Permission.VOTE])


def threads(db: Db, member: Member, sitting_ids: Collection[UUID | None]) -> list[Thread]:
    """List the comments at these reviews and meetings. None stands for those that were made between them."""
    member.require(Permission.ATTEND)
    rows = [row for row in gate.rows(db, member, Comment) if row.sitting_id in sitting_ids]
    texts = gate.read_each(db, member, rows, Kind.COMMENT)
    said = [Said(row, texts[row.id].decode()) for row in rows]
    return [
        Thread(first.row, first.text, [each for each in said if each.row.answers_id == first.row.id])
        for first in said
        if first.row.answers_id is None
    ]


def open_requests(db: Db, member: Member) -> Sequence[Comment]:
    member.require(Permission.ATTEND)
    rows = gate.rows(db, member, Comment)
    answered = {row.answers_id for row in rows}
    return [row for row in rows if row.is_request and row.id not in answered]


def unseen_answers(db: Db, member: Member) -> list[Comment]:
    """List the answers to this member's own requests that came since they last read any comments."""
    rows = gate.rows(db, member, Comment)
    own = {row.id for row in rows if row.created_by == member.person.account_id}
    answers = [row for row in rows if row.answers_id in own]
    since = audit.last_read(db, member, audit.listing(Comment)) if answers else None
    return [row for row in answers if since is None or row.created_at > since]


def _keep(db: Db, member: Member, row: Comment, text: str, tell: set[Role]) -> Comment:
    text = typed_text(text, "the text", longest=10_000, lines=True)
    gate.add(db, member, row, Label.CLOSED)
    gate.write(db, member, row, Kind.COMMENT, text.encode())
    audit.record(db, member, Action.COMMENTED, f"comment {row.id}")
    memberships.notify(db, member, tell)
    return row
