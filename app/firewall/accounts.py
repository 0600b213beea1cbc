"""Accounts and their passwords."""

from collections.abc import Sequence

from sqlalchemy import delete, select

from app.firewall import audit, credentials, mail, passwords
from app.firewall.audit import Action
from app.firewall.policy import Person
from app.firewall.refusals import Refused
from app.store.base import Label
from app.store.database import Db
from app.store.people import Account, ApiToken, Link, SignIn


def person_of(account: Account) -> Person:
    return Person(account.id, account.name, account.email, account.is_operator, account.second_factor is not None)


def with_email(db: Db, email: str) -> Account | None:
    address = email.strip().lower()
    return db.scalar(select(Account).where(Account.email == address)) if address.isprintable() else None


def all_accounts(db: Db, operator: Person) -> Sequence[Account]:
    operator.require_operator()
    return db.scalars(select(Account).order_by(Account.name)).all()


def has_operator(db: Db) -> bool:
    return db.scalar(select(Account.id).where(Account.is_operator).limit(1)) is not None


def demo_account(db: Db, *, email: str, name: str, password: str, is_operator: bool) -> Person:
    """Create a demo account, or restore its password and nothing else. Only a demo's database allows this."""
    if not db.store.is_demo:
        raise Refused("Demo accounts cannot be made in a real installation.")
    account = with_email(db, email) or Account(email=email, name=name, is_operator=is_operator)
    account.second_factor, account.attempts = None, 0
    if account.password_hash is None or not passwords.matches(account.password_hash, password):
        db.add(account)
        db.flush()
        set_password(db, account, password)
    return person_of(account)


def change_password(db: Db, person: Person, *, current: str, new: str, code: str = "") -> None:
    passwords.check_length(new)
    credentials.confirm(db, person, current, code)
    db.lock(None)
    set_password(db, db.get_one(Account, person.account_id), new)


def set_password(db: Db, account: Account, password: str) -> None:
    is_first = account.password_hash is None
    account.password_hash, account.attempts = passwords.hash_password(password), 0
    note_change(db, account, Action.PASSWORD_SET, tell=not is_first)


def note_change(db: Db, account: Account, action: Action, *, tell: bool = True) -> None:
    """Record a change of credentials, and e-mail the account's holder if `tell` is set.

    Whatever the old credentials opened is closed: sessions, API tokens and links.
    """
    for table in (SignIn, ApiToken, Link):
        db.execute(delete(table).where(table.account_id == account.id))
    audit.append(db, None, Label.OPEN, person_of(account), action, account.email)
    if tell:
        mail.post(db, account.email, mail.Letter.CHANGED)
