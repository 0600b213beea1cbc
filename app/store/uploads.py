"""Tables for snapshots, and for uploads that are not snapshots yet or never will be."""

from datetime import date
from uuid import UUID

from sqlalchemy import ForeignKey, UniqueConstraint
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


class StagedUpload(Labelled):
    """Files that wait for their sender to confirm or mend the mapping. Unlike a record, they can be deleted."""

    __tablename__ = "staged_uploads"

    sealed: Mapped[bytes]


class StagedPart(Labelled):
    __tablename__ = "staged_parts"
    __table_args__ = (UniqueConstraint("upload_id", "file", "position"),)

    upload_id: Mapped[UUID] = mapped_column(ForeignKey("staged_uploads.id", ondelete="CASCADE"))
    file: Mapped[int]
    position: Mapped[int]
    sealed: Mapped[bytes]


class Quarantine(Labelled):
    """A blinded member's upload that seems to show the arms. Always closed, its sender's role notwithstanding."""

    __tablename__ = "quarantines"

    cutoff: Mapped[date]
    sent_by: Mapped[str]


class KeyCheck(Labelled):
    """The check of a key against a snapshot, under a version of the plan. What was found is `Content`."""

    __tablename__ = "key_checks"

    snapshot_id: Mapped[UUID] = mapped_column(ForeignKey("snapshots.id"))
    key_id: Mapped[UUID] = mapped_column(ForeignKey("keys.id"))
    plan_version_id: Mapped[UUID] = mapped_column(ForeignKey("plan_versions.id"))
    findings: Mapped[int]


class Withdrawal(Labelled):
    """The setting aside of something that was sent by mistake. The reason for a snapshot or a key is `Content`."""

    __tablename__ = "withdrawals"
    # With the label, since a data manager must be free to withdraw what a statistician has withdrawn unseen.
    __table_args__ = (UniqueConstraint("upload_id", "label"),)

    upload_id: Mapped[UUID]
    """That of the snapshot, key, run, plan, document or message."""
    withdrawn_by: Mapped[str]
