"""The table of snapshots that were judged between reviews."""

from uuid import UUID

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from app.store.base import Labelled


class StoredWatch(Labelled):
    """One judging of a snapshot. It is always closed. What was found, and even whether it failed, is `Content`."""

    __tablename__ = "watches"

    snapshot_id: Mapped[UUID] = mapped_column(ForeignKey("snapshots.id"))
    key_id: Mapped[UUID | None] = mapped_column(ForeignKey("keys.id"))
    plan_version_id: Mapped[UUID] = mapped_column(ForeignKey("plan_versions.id"))
