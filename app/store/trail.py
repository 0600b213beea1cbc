"""The audit trail's table."""

from uuid import UUID

from sqlalchemy import ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from app.store.base import Label, Record


class AuditEntry(Record):
    """An entry of the audit trail.

    Each trial has an open chain and a closed one, numbered apart. Entries with no trial concern accounts.
    """

    __tablename__ = "audit_entries"
    __table_args__ = (
        UniqueConstraint("trial_id", "label", "position", postgresql_nulls_not_distinct=True),
        Index(None, "trial_id", "target"),
    )

    trial_id: Mapped[UUID | None] = mapped_column(ForeignKey("trials.id"))
    label: Mapped[Label]
    position: Mapped[int]
    actor_id: Mapped[UUID | None] = mapped_column(ForeignKey("accounts.id"))
    actor: Mapped[str]
    action: Mapped[str]
    target: Mapped[str]
    hash: Mapped[str]
