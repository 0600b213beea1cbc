"""The chair writes a recommendation, sees it as the sponsor will, and signs it."""

from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Form, Response

from app.firewall.policy import Member
from app.store.base import Label
from app.store.database import Db
from app.store.records import Advice
from app.trials import recommendations, reviews
from app.trials.board import voting
from app.trials.history import recommendation_on, why_not_signable
from app.web.access import Signer, Transaction
from app.web.page import Field, Page, ThisPage, Ticked, go_to

router = APIRouter(prefix="/trials/{trial_id}/reviews/{review_id}/recommendation")
Chosen = Annotated[Advice, Form()]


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
    message: Field = "",
    adopt: Ticked = False,
    edit: Field = "",
) -> Response:
    draft = None
    with page.attempt(db):
        draft = (
            None if edit else recommendations.draft(db, member, review_id, advice=advice, message=message, adopt=adopt)
        )
    return _form(page, member, db, review_id, draft)


@router.post("")
def sign(
    page: ThisPage,
    member: Signer,
    db: Transaction,
    review_id: UUID,
    advice: Chosen,
    message: Field = "",
    adopt: Ticked = False,
    password: Field = "",
    code: Field = "",
    replaces: Annotated[UUID | None, Form()] = None,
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
        )
        return go_to(f"/reviews/{review_id}", member)
    return preview(page, member, db, review_id, advice, message, adopt)


def _form(page: Page, member: Member, db: Db, review_id: UUID, draft: recommendations.Draft | None) -> Response:
    review = reviews.find(db, member, review_id)
    obstacle = why_not_signable(db, member, review)
    return page.show(
        "sign",
        Label.CLOSED,
        member,
        review=review,
        draft=draft,
        obstacle=obstacle,
        standing=recommendation_on(db, member, review),
        proposals=reviews.results(db, member, review_id).closed.proposals,
        tally=voting.tally(db, member, review),
        disclosure=recommendations.disclosure(db, member, review) if draft and draft.adaptations else [],
        wording=recommendations.wording(db, member, review),
    )
