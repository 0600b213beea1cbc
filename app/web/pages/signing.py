"""The chair writes a recommendation, sees it as the sponsor will, and signs it."""

from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Depends, Form, Response

from app.analysis.boards_size import why_no_size
from app.firewall.policy import Member
from app.reports.departures import guidelines_met
from app.rules.resizing import adapted
from app.store.base import Label
from app.store.database import Db
from app.store.records import Advice
from app.trials import recommendations, reviews
from app.trials.board import voting
from app.trials.board.departures import OwnChoice
from app.trials.history import recommendation_on
from app.trials.states.transitions import Act
from app.web.access import Signer, Transaction
from app.web.page import Field, Page, ThisPage, Ticked, go_to

router = APIRouter(prefix="/trials/{trial_id}/reviews/{review_id}/recommendation")
Chosen = Annotated[Advice, Form()]
Size = Annotated[int | None, Form(gt=0)]


async def _own_choice(size: Size = None, target: Size = None, reason: Field = "") -> OwnChoice:
    return OwnChoice(size, target, reason, insists=True)


Own = Annotated[OwnChoice, Depends(_own_choice)]


@router.get("")
def show_form(page: ThisPage, member: Signer, db: Transaction, review_id: UUID) -> Response:
    return _form(page, member, db, review_id, None)


@router.post("/preview")
def preview(
    page: ThisPage,
    member: Signer,
    db: Transaction,
    review_id: UUID,
    advice: Chosen,
    own: Own,
    message: Field = "",
    adopt: Ticked = False,
    edit: Field = "",
) -> Response:
    draft = None
    with page.attempt(db):
        draft = (
            None
            if edit
            else recommendations.draft(db, member, review_id, advice=advice, message=message, adopt=adopt, own=own)
        )
    return _form(page, member, db, review_id, draft)


@router.post("")
def sign(
    page: ThisPage,
    member: Signer,
    db: Transaction,
    review_id: UUID,
    advice: Chosen,
    own: Own,
    message: Field = "",
    adopt: Ticked = False,
    password: Field = "",
    code: Field = "",
    replaces: Annotated[UUID | None, Form()] = None,
    despite_signs: Ticked = False,
) -> Response:
    with page.attempt(db):
        recommendations.sign(
            db,
            member,
            review_id,
            advice=advice,
            message=message,
            adopt=adopt,
            password=password,
            code=code,
            replaces=replaces,
            despite_signs=despite_signs,
            own=own,
        )
        return go_to(f"/reviews/{review_id}", member)
    return preview(page, member, db, review_id, advice, own, message, adopt)


def _form(page: Page, member: Member, db: Db, review_id: UUID, draft: recommendations.Draft | None) -> Response:
    review = reviews.find(db, member, review_id)
    seat = voting.position_of(db, member, review)
    plan, results = reviews.plan_of(db, member, review), reviews.results(db, member, review_id)
    adopts = draft is not None and draft.adaptations and not draft.departure
    return page.show(
        "sign",
        Label.CLOSED,
        member,
        review=review,
        draft=draft,
        obstacle=None if seat.offers(member, Act.SIGN) else seat.reason,
        signs=recommendations.signs_in(db, member, review, draft.message) if draft else [],
        standing=recommendation_on(db, member, review),
        proposals=results.closed.proposals,
        met=[] if draft else guidelines_met(plan, results),
        planned=None if why_no_size(plan, results) else adapted(plan, results.open.adaptations),
        tally=voting.tally(db, member, review),
        disclosure=recommendations.disclosure(db, member, review) if adopts else [],
        wording=recommendations.wording(db, member, review),
    )
