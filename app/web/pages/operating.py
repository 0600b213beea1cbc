"""The operator's accounts and trials."""

from uuid import UUID

from fastapi import APIRouter, Response

from app.firewall import accounts, links, memberships
from app.firewall.policy import Person
from app.store.base import Label
from app.store.database import Db
from app.web.access import Operator, Transaction, settings_of
from app.web.page import Field, Page, ThisPage, go_to

router = APIRouter()


@router.get("/operator")
def show_installation(page: ThisPage, operator: Operator, db: Transaction) -> Response:
    return _installation(page, operator, db, None)


@router.post("/operator/accounts")
def invite(page: ThisPage, operator: Operator, db: Transaction, email: Field = "", name: Field = "") -> Response:
    invitation = None
    with page.attempt(db):
        invitation = links.invite(db, operator, email=email, name=name)
        page.sent = {}
    return _installation(page, operator, db, invitation)


@router.post("/operator/trials")
def create_trial(page: ThisPage, operator: Operator, db: Transaction, code: Field = "", title: Field = "") -> Response:
    with page.attempt(db):
        return go_to(f"/trials/{memberships.create_trial(db, operator, code=code, title=title).id}/members")
    return _installation(page, operator, db, None)


@router.post("/operator/accounts/{account_id}/reset")
def reset(page: ThisPage, operator: Operator, db: Transaction, account_id: UUID) -> Response:
    invitation = None
    with page.attempt(db):
        invitation = links.reset(db, operator, account_id)
    return _installation(page, operator, db, invitation)


@router.post("/operator/accounts/{account_id}")
def correct_account(
    page: ThisPage, operator: Operator, db: Transaction, account_id: UUID, new_email: Field = "", new_name: Field = ""
) -> Response:
    with page.attempt(db):
        accounts.correct(db, operator, account_id, email=new_email, name=new_name)
        return go_to("/operator")
    return _installation(page, operator, db, None)


@router.post("/operator/trials/{corrected_id}")
def correct_trial(
    page: ThisPage, operator: Operator, db: Transaction, corrected_id: UUID, new_code: Field = "", new_title: Field = ""
) -> Response:
    with page.attempt(db):
        memberships.correct_trial(db, operator, corrected_id, code=new_code, title=new_title)
        return go_to("/operator")
    return _installation(page, operator, db, None)


def _installation(page: Page, operator: Person, db: Db, invitation: links.Invitation | None) -> Response:
    settings = settings_of(page.request)
    base_url = settings.base_url if "base_url" in settings.model_fields_set else str(page.request.base_url)
    return page.show(
        "operator",
        Label.OPEN,
        accounts=accounts.all_accounts(db, operator),
        trials=memberships.all_trials(db, operator),
        invitation=invitation,
        link=invitation and invitation.link(base_url),
    )
