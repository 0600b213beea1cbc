"""Tables for snapshots."""

from datetime import date
from uuid import UUID

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from app.store.base import Labelled


class Snapshot(Labelled):
    __tablename__ = "snapshots"

    cutoff: Mapped[date]
    enrolled: Mapped[int]
    plan_version_id: Mapped[UUID] = mapped_column(ForeignKey("plan_versions.id"))
    prevalence: Mapped[str | None]
    """A sentence on a diagnostic trial's prevalence, from the laboratory's counts."""
    prevalence_is_precise: Mapped[bool]
