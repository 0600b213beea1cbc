"""Accounts. Each person sets their own password through a single-use link, so the operator never knows it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from uuid import UUID

from sqlalchemy import delete, select

from app.firewall import audit, passwords
from app.firewall.audit import Action
from app.firewall.policy import Person
from app.firewall.refusals import NotVisible, Refused
from app.firewall.text import typed_text
from app.store.base import Label, now
from app.store.database import Db
from app.store.people import Account, Installation, SignIn

INVITATION_LIFE = timedelta(days=7)


@dataclass(frozen=True)
class Invitation:
    account: Account
    token: str

    def link(self, base_url: str) -> str:
        return f"{base_url.rstrip('/')}/invitations/{self.token}"


def person_of(account: Account) -> Person:
    return Person(account.id, account.name, account.email, account.is_operator)


def with_email(db: Db, email: str) -> Account | None:
    address = email.strip().lower()
    return db.scalar(select(Account).where(Account.email == address)) if address.isprintable() else None


def all_accounts(db: Db, operator: Person) -> Sequence[Account]:
    operator.require_operator()
    return db.scalars(select(Account).order_by(Account.name)).all()


def has_operator(db: Db) -> bool:
    return db.scalar(select(Account.id).where(Account.is_operator).limit(1)) is not None


def invite(db: Db, operator: Person, *, email: str, name: str) -> Invitation:
    operator.require_operator()
    return _invite(db, operator, email, name, is_operator=False)


def invite_operator(db: Db, *, email: str, name: str) -> Invitation:
    """For the command line, where access to the database and its secret is the authority."""
    return _invite(db, None, email, name, is_operator=True)


def demo_account(db: Db, *, email: str, name: str, password: str, is_operator: bool) -> Person:
    """Creates the account, or restores its password. Only a demo's database allows this."""
    if not db.scalar(select(Installation.is_demo)):
        raise Refused("Demo accounts cannot be made in a real installation.")
    account = with_email(db, email) or Account(email=email, name=name, is_operator=is_operator)
    if account.password_hash is None or not passwords.matches(account.password_hash, password):
        db.add(account)
        db.flush()
        _set_password(db, account, password)
    return person_of(account)


def _invite(db: Db, inviter: Person | None, email: str, name: str, *, is_operator: bool) -> Invitation:
    address = typed_text(email, "the e-mail address", longest=254).lower()
    if not re.fullmatch(r"[^@\s<>]+@[^@\s<>]+", address):
        raise Refused("Enter an e-mail address such as name@example.org.")
    db.lock(None)
    account = with_email(db, address) or Account(email=address, is_operator=is_operator)
    # A link that was lost or has lapsed can be issued again, but never for an account that is in use.
    if account.password_hash is not None or account.is_operator != is_operator:
        raise Refused(f"There is already an account for {address}.")
    token = passwords.new_token()
    account.name = typed_text(name, "the person's name", longest=100)
    account.invitation_hash, account.invitation_expires_at = passwords.hash_token(token), now() + INVITATION_LIFE
    db.add(account)
    audit.append(db, None, Label.OPEN, inviter, Action.ACCOUNT_INVITED, address)
    return Invitation(account, token)


def invited_account(db: Db, token: str) -> Account:
    is_live = Account.invitation_hash == passwords.hash_token(token), Account.invitation_expires_at > now()
    account = db.scalar(select(Account).where(*is_live))
    if account is None:
        raise NotVisible
    return account


def accept_invitation(db: Db, token: str, password: str) -> Account:
    db.lock(None)
    account = invited_account(db, token)
    account.invitation_hash = account.invitation_expires_at = None
    _set_password(db, account, password)
    return account


def change_password(db: Db, person: Person, *, current: str, new: str) -> None:
    if not knows_password(db, person.account_id, current):
        raise Refused("The current password is not right.")
    _set_password(db, db.get_one(Account, person.account_id), new)


def knows_password(db: Db, account_id: UUID, password: str) -> bool:
    return passwords.matches(db.get_one(Account, account_id).password_hash, password)


def _set_password(db: Db, account: Account, password: str) -> None:
    account.password_hash = passwords.hash_password(password)
    db.execute(delete(SignIn).where(SignIn.account_id == account.id))
    audit.append(db, None, Label.OPEN, person_of(account), Action.PASSWORD_SET, account.email)
