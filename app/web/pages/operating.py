"""Accounts, trials and roles."""

from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Form, Response

from app.firewall import accounts, memberships
from app.firewall.policy import UNBLINDED, Person
from app.store.base import Label
from app.store.database import Db
from app.store.people import Role
from app.web.access import Manager, Operator, Transaction, settings_of
from app.web.page import Field, Page, ThisPage, go_to

router = APIRouter()


@router.get("/operator")
def show_installation(page: ThisPage, operator: Operator, db: Transaction) -> Response:
    return _installation(page, operator, db, None)


@router.post("/operator/accounts")
def invite(page: ThisPage, operator: Operator, db: Transaction, email: Field = "", name: Field = "") -> Response:
    invitation = None
    with page.attempt(db):
        invitation = accounts.invite(db, operator, email=email, name=name)
        page.sent = {}
    return _installation(page, operator, db, invitation)


@router.post("/operator/trials")
def create_trial(page: ThisPage, operator: Operator, db: Transaction, code: Field = "", title: Field = "") -> Response:
    with page.attempt(db):
        return go_to(f"/trials/{memberships.create_trial(db, operator, code=code, title=title).id}/members")
    return _installation(page, operator, db, None)


@router.get("/trials/{trial_id}/members")
def show_members(page: ThisPage, manager: Manager, db: Transaction, trial_id: UUID) -> Response:
    return page.show(
        "members",
        Label.OPEN,
        None if manager.is_operator else memberships.member_of(db, manager, trial_id),
        trial=memberships.managed_trial(db, manager, trial_id),
        memberships=memberships.members(db, manager, trial_id),
        roles=list(Role),
        unblinded=UNBLINDED,
    )


@router.post("/trials/{trial_id}/members")
def grant_role(
    page: ThisPage, manager: Manager, db: Transaction, trial_id: UUID, role: Annotated[Role, Form()], email: Field = ""
) -> Response:
    with page.attempt(db):
        memberships.grant(db, manager, trial_id, email=email, role=role)
        return go_to(f"/trials/{trial_id}/members")
    return show_members(page, manager, db, trial_id)


@router.post("/trials/{trial_id}/members/{membership_id}/revoke")
def revoke_role(manager: Manager, db: Transaction, trial_id: UUID, membership_id: UUID) -> Response:
    revoked = memberships.revoke(db, manager, trial_id, membership_id)
    return go_to("/" if revoked.account_id == manager.account_id else f"/trials/{trial_id}/members")


def _installation(page: Page, operator: Person, db: Db, invitation: accounts.Invitation | None) -> Response:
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
