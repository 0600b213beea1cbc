"""Trials and the roles that people hold in them."""

from collections.abc import Sequence
from uuid import UUID

from sqlalchemy import Select, select

from app.firewall import accounts, audit
from app.firewall.audit import Action
from app.firewall.policy import UNBLINDED, Member, Permission, Person
from app.firewall.refusals import NotVisible, Refused
from app.firewall.text import typed_text
from app.store.base import Label, now
from app.store.database import Db
from app.store.people import Membership, Role, Trial


def create_trial(db: Db, operator: Person, *, code: str, title: str) -> Trial:
    operator.require_operator()
    trial = Trial(code=typed_text(code, "a short code", longest=40), title=typed_text(title, "a title", longest=300))
    db.lock(None)
    if db.scalar(select(Trial.id).where(Trial.code == trial.code)):
        raise Refused(f"There is already a trial with the code {trial.code}. Choose another.")
    db.add(trial)
    db.flush()
    audit.append(db, trial.id, Label.OPEN, operator, Action.TRIAL_CREATED, trial.code)
    return trial


def all_trials(db: Db, operator: Person) -> Sequence[Trial]:
    operator.require_operator()
    return db.scalars(select(Trial).order_by(Trial.code)).all()


def roles_of(db: Db, person: Person) -> list[Member]:
    rows = db.scalars(_current().where(Membership.account_id == person.account_id))
    return sorted((_member(person, row) for row in rows), key=lambda member: member.trial_code)


def member_of(db: Db, person: Person, trial_id: UUID) -> Member:
    row = db.scalar(_current().where(Membership.account_id == person.account_id, Membership.trial_id == trial_id))
    if row is None:
        raise NotVisible
    return _member(person, row)


def managed_trial(db: Db, manager: Person, trial_id: UUID) -> Trial:
    """Roles are managed by the operator and by the trial's administrator."""
    if not manager.is_operator:
        member_of(db, manager, trial_id).require(Permission.MANAGE_MEMBERS)
    trial = db.get(Trial, trial_id)
    if trial is None:
        raise NotVisible
    return trial


def members(db: Db, manager: Person, trial_id: UUID) -> Sequence[Membership]:
    managed_trial(db, manager, trial_id)
    return db.scalars(_current().where(Membership.trial_id == trial_id).order_by(Membership.created_at)).all()


def grant(db: Db, manager: Person, trial_id: UUID, *, email: str, role: Role) -> Membership:
    managed_trial(db, manager, trial_id)
    account = accounts.with_email(db, email)
    if account is None:
        raise Refused("No account has that e-mail address. The operator creates accounts.")
    if account.id == manager.account_id or account.is_operator:
        raise Refused("Nobody grants a role to themselves, and an operator's account holds no role in a trial.")
    db.lock(trial_id)
    held = db.scalars(select(Membership).where(Membership.trial_id == trial_id, Membership.account_id == account.id))
    for earlier in held.all():
        if earlier.revoked_at is None:
            raise Refused(f"{account.name} already has a role in this trial. Revoke it first.")
        if earlier.role in UNBLINDED and role not in UNBLINDED:
            raise Refused(f"{account.name} has been unblinded in this trial, and can never hold a blinded role in it.")
    membership = Membership(
        trial_id=trial_id, label=Label.OPEN, created_by=manager.account_id, account=account, role=role
    )
    db.add(membership)
    audit.append(db, trial_id, Label.OPEN, manager, Action.ROLE_GRANTED, f"{role} {account.email}")
    return membership


def revoke(db: Db, manager: Person, trial_id: UUID, membership_id: UUID) -> Membership:
    managed_trial(db, manager, trial_id)
    db.lock(trial_id)
    membership = db.scalar(_current().where(Membership.trial_id == trial_id, Membership.id == membership_id))
    if membership is None:
        raise NotVisible
    membership.revoked_at = now()
    audit.append(
        db, trial_id, Label.OPEN, manager, Action.ROLE_REVOKED, f"{membership.role} {membership.account.email}"
    )
    return membership


def record_refusal(db: Db, person: Person, trial_id: UUID | None, target: str) -> None:
    """The entry is the same whether the thing asked for is closed or absent."""
    try:
        member = member_of(db, person, trial_id) if trial_id else None
    except NotVisible:
        member = None
    if member is not None:
        audit.record(db, member, Action.REFUSED, target)
    elif trial_id is not None and db.get(Trial, trial_id) is not None:
        # A stranger may be a former board member, whose doings the blinded side must not learn of.
        audit.append(db, trial_id, Label.CLOSED, person, Action.REFUSED, target)
    else:
        audit.append(db, None, Label.OPEN, person, Action.REFUSED, target)


def _current() -> Select[Membership]:
    return select(Membership).where(Membership.revoked_at.is_(None))


def _member(person: Person, row: Membership) -> Member:
    return Member(person, row.trial_id, row.trial.code, row.trial.title, row.role)
