"""What the board does on a review's page: declarations, votes, comments, minutes and lifting the mask."""

from typing import Annotated, Literal
from uuid import UUID

from fastapi import APIRouter, Form, Response

from app.firewall import gate
from app.firewall.policy import Member
from app.store.base import Label
from app.store.board import Comment
from app.store.database import Db
from app.store.records import Advice
from app.trials import masks, reviews
from app.trials.board import comments, voting
from app.trials.exchange import documents
from app.web.access import Analyst, Attendee, MaskLifter, Transaction, Voter
from app.web.page import Field, Page, ThisPage, Ticked, go_to
from app.web.pages.meetings import show_meetings
from app.web.pages.reviews import show_review

router = APIRouter(prefix="/trials/{trial_id}")


@router.post("/reviews/{review_id}/declaration")
def declare(
    page: ThisPage, member: Voter, db: Transaction, review_id: UUID, conflicts: Field = "", recused: Ticked = False
) -> Response:
    with page.attempt(db):
        voting.declare(db, member, review_id, conflicts=conflicts, recused=recused)
    return _back(page, member, db, review_id, "board")


@router.post("/reviews/{review_id}/vote")
def vote(
    page: ThisPage,
    member: Voter,
    db: Transaction,
    review_id: UUID,
    advice: Annotated[Advice | Literal["abstain"], Form()],
    in_round: Annotated[int | None, Form()] = None,
) -> Response:
    with page.attempt(db):
        voting.vote(db, member, review_id, advice=None if advice == "abstain" else advice, in_round=in_round)
    return _back(page, member, db, review_id, "board")


@router.post("/reviews/{review_id}/minutes")
def write_minutes(
    page: ThisPage,
    member: Attendee,
    db: Transaction,
    review_id: UUID,
    label: Annotated[Label, Form()],
    minutes: Field = "",
) -> Response:
    with page.attempt(db):
        documents.write_minutes(db, member, review_id, label=label, text=minutes)
    return _back(page, member, db, review_id, "filed-minutes")


@router.post("/reviews/{review_id}/lift-mask")
def lift_mask(page: ThisPage, member: MaskLifter, db: Transaction, review_id: UUID, reason: Field = "") -> Response:
    reviews.find(db, member, review_id)
    with page.attempt(db):
        masks.lift(db, member, reason=reason)
    return _back(page, member, db, review_id, "main")


@router.post("/comments")
def comment(
    page: ThisPage,
    member: Attendee,
    db: Transaction,
    review_id: Annotated[UUID | None, Form()] = None,
    text: Field = "",
    is_request: Ticked = False,
) -> Response:
    with page.attempt(db):
        comments.add(db, member, review_id, text=text, is_request=is_request)
    return _back(page, member, db, review_id, "comments")


@router.post("/comments/{comment_id}/answer")
def answer_request(page: ThisPage, member: Analyst, db: Transaction, comment_id: UUID, answer: Field = "") -> Response:
    with page.attempt(db):
        comments.answer(db, member, comment_id, text=answer)
    return _back(page, member, db, gate.find(db, member, Comment, comment_id).review_id, "comments")


def _back(page: Page, member: Member, db: Db, review_id: UUID | None, part: str) -> Response:
    if page.problems:
        return show_review(page, member, db, review_id) if review_id else show_meetings(page, member, db)
    return go_to(f"/reviews/{review_id}#{part}" if review_id else f"/meetings#{part}", member)
