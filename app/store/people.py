"""Tables for accounts, trials and who holds which role."""

from datetime import datetime
from enum import StrEnum
from uuid import UUID

from sqlalchemy import ForeignKey, Index, text
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.store.base import Labelled, Record


class Role(StrEnum):
    SPONSOR = "sponsor"
    DATA_MANAGER = "data-manager"
    KEY_HOLDER = "key-holder"
    STATISTICIAN = "statistician"
    MEMBER = "member"
    CHAIR = "chair"
    ADMINISTRATOR = "administrator"
    AUDITOR = "auditor"


class Installation(Record):
    """One row, which ties the database to its secret and says whether it is a demo."""

    __tablename__ = "installation"

    secret_id: Mapped[str]
    is_demo: Mapped[bool]


class Account(Record):
    __tablename__ = "accounts"

    email: Mapped[str] = mapped_column(unique=True)
    name: Mapped[str]
    is_operator: Mapped[bool]
    password_hash: Mapped[str | None]
    invitation_hash: Mapped[str | None] = mapped_column(unique=True)
    invitation_expires_at: Mapped[datetime | None]


class SignIn(Record):
    """A server-side session. Only the hash of its token is kept."""

    __tablename__ = "sign_ins"

    account_id: Mapped[UUID] = mapped_column(ForeignKey("accounts.id"), index=True)
    token_hash: Mapped[str] = mapped_column(unique=True)
    csrf_token: Mapped[str]
    last_seen_at: Mapped[datetime]

    account: Mapped[Account] = relationship(lazy="joined")


class Trial(Record):
    __tablename__ = "trials"

    code: Mapped[str] = mapped_column(unique=True)
    title: Mapped[str]


class Membership(Labelled):
    """Revoked rows stay, because having been unblinded is permanent."""

    __tablename__ = "memberships"
    __table_args__ = (
        Index("one_role_per_trial", "account_id", "trial_id", unique=True, postgresql_where=text("revoked_at IS NULL")),
    )

    account_id: Mapped[UUID] = mapped_column(ForeignKey("accounts.id"))
    role: Mapped[Role]
    revoked_at: Mapped[datetime | None]

    account: Mapped[Account] = relationship(foreign_keys=account_id, lazy="joined")
    trial: Mapped[Trial] = relationship(lazy="joined")
