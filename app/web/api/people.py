"""Sessions, accounts, trials and roles."""

from typing import Annotated, Any
from uuid import UUID

from fastapi import APIRouter, HTTPException, Query

from app.firewall import accounts, audit, memberships, sign_ins
from app.firewall.refusals import Refused
from app.store.base import Label
from app.store.people import Role
from app.web.access import AnyPerson, AuditReader, Manager, Operator, Session, Transaction
from app.web.api import schemas

router = APIRouter(tags=["people"])


class Credentials(schemas.Body):
    email: str
    password: str


class Token(schemas.Reply):
    token: str


class NewAccount(schemas.Body):
    email: str
    name: str


class Invitation(Token):
    account: schemas.Account


class NewPassword(schemas.Body):
    password: str


class NewTrial(schemas.Body):
    code: str
    title: str


class NewRole(schemas.Body):
    email: str
    role: Role


@router.post("/session", response_model=Token, status_code=201)
def sign_in(body: Credentials, db: Transaction) -> Any:
    """Send the token with later requests as `Authorization: Bearer TOKEN`."""
    try:
        return sign_ins.sign_in(db, body.email, body.password)
    except Refused as refusal:
        raise HTTPException(401, str(refusal)) from None


@router.delete("/session", status_code=204)
def sign_out(signed_in: Session, db: Transaction) -> None:
    sign_ins.sign_out(db, signed_in)


@router.get("/accounts", response_model=list[schemas.Account])
def list_accounts(operator: Operator, db: Transaction) -> Any:
    return accounts.all_accounts(db, operator)


@router.post("/accounts", response_model=Invitation, status_code=201)
def invite(body: NewAccount, operator: Operator, db: Transaction) -> Any:
    """The person sets a password at `/invitations/TOKEN`, once, within seven days."""
    return accounts.invite(db, operator, email=body.email, name=body.name)


@router.post("/invitations/{token}", response_model=schemas.Account)
def accept_invitation(token: str, body: NewPassword, db: Transaction) -> Any:
    return accounts.accept_invitation(db, token, body.password)


@router.get("/trials", response_model=list[schemas.Trial])
def list_trials(person: AnyPerson, db: Transaction) -> Any:
    if person.is_operator:
        return memberships.all_trials(db, person)
    roles = memberships.roles_of(db, person)
    return [schemas.Trial(id=m.trial_id, code=m.trial_code, title=m.trial_title, role=m.role) for m in roles]


@router.post("/trials", response_model=schemas.Trial, status_code=201)
def create_trial(body: NewTrial, operator: Operator, db: Transaction) -> Any:
    return memberships.create_trial(db, operator, code=body.code, title=body.title)


@router.get("/trials/{trial_id}/members", response_model=list[schemas.Membership])
def list_members(trial_id: UUID, manager: Manager, db: Transaction) -> Any:
    return memberships.members(db, manager, trial_id)


@router.post("/trials/{trial_id}/members", response_model=schemas.Membership, status_code=201)
def grant_role(trial_id: UUID, body: NewRole, manager: Manager, db: Transaction) -> Any:
    return memberships.grant(db, manager, trial_id, email=body.email, role=body.role)


@router.delete("/trials/{trial_id}/members/{membership_id}", status_code=204)
def revoke_role(trial_id: UUID, membership_id: UUID, manager: Manager, db: Transaction) -> None:
    memberships.revoke(db, manager, trial_id, membership_id)


@router.get("/trials/{trial_id}/audit", response_model=list[schemas.AuditEntry])
def list_audit_entries(
    member: AuditReader,
    db: Transaction,
    chain: Label = Label.OPEN,
    before: Annotated[int | None, Query(ge=1, lt=2**31)] = None,
) -> Any:
    """Up to 100 entries, newest first. For the next page, pass the last `position` as `before`."""
    return audit.entries(db, member, chain, before=before)
