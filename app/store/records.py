"""Tables for a trial's records.

Their columns hold only what a list needs. Data, results, reports, file names and hashes are `Content`,
which is encrypted.
"""

from datetime import date, datetime
from enum import StrEnum
from uuid import UUID

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.dialects.postgresql import ARRAY
from sqlalchemy.orm import Mapped, mapped_column, relationship
from sqlalchemy.types import Text

from app.store.base import Labelled
from app.store.people import Account


class Kind(StrEnum):
    SNAPSHOT_FILE = "snapshot-file"
    SNAPSHOT_MANIFEST = "snapshot-manifest"
    KEY_FILE = "key-file"
    KEY = "key"
    RUN_FAILURE = "run-failure"
    DRAFT_RESULTS = "draft-results"
    DRAFT_OPEN_REPORT = "draft-open-report"
    DRAFT_CLOSED_REPORT = "draft-closed-report"
    RESULTS = "results"
    OPEN_REPORT = "open-report"
    CLOSED_REPORT = "closed-report"
    CORRECTION_REASON = "correction-reason"
    SIGNATURE = "signature"


class Content(Labelled):
    """Encrypted bytes that belong to another record. Only the gate touches this table."""

    __tablename__ = "contents"
    __table_args__ = (UniqueConstraint("owner_id", "kind", "position"),)

    owner_id: Mapped[UUID]
    kind: Mapped[Kind]
    position: Mapped[int]
    secret_id: Mapped[str]
    sealed: Mapped[bytes]


class PlanVersion(Labelled):
    """A draft until it is locked. Version 1 is the original plan, and each later one an amendment."""

    __tablename__ = "plan_versions"
    __table_args__ = (UniqueConstraint("trial_id", "number"),)

    number: Mapped[int]
    file: Mapped[str]
    text: Mapped[str]
    reason: Mapped[str | None]
    locked_at: Mapped[datetime | None]
    in_force_at: Mapped[datetime | None]
    approved_by: Mapped[UUID | None] = mapped_column(ForeignKey("accounts.id"))


class Snapshot(Labelled):
    __tablename__ = "snapshots"

    cutoff: Mapped[date]
    enrolled: Mapped[int]
    plan_version_id: Mapped[UUID] = mapped_column(ForeignKey("plan_versions.id"))


class Key(Labelled):
    __tablename__ = "keys"

    subjects: Mapped[int]
    snapshot_id: Mapped[UUID | None] = mapped_column(ForeignKey("snapshots.id"))
    """The unblinded snapshot from which this key was split."""


class RunState(StrEnum):
    QUEUED = "queued"
    READING = "reading"
    ANALYSING = "analysing"
    WRITING = "writing"
    DONE = "done"
    FAILED = "failed"


class Run(Labelled):
    """One analysis on the real key. It spends no alpha unless it is released."""

    __tablename__ = "runs"

    name: Mapped[str]
    number: Mapped[int | None]
    """Which of the plan's reviews this is, from 1. None for an unscheduled review."""
    tests: Mapped[list[str]] = mapped_column(ARRAY(Text))
    plan_version_id: Mapped[UUID] = mapped_column(ForeignKey("plan_versions.id"))
    snapshot_id: Mapped[UUID] = mapped_column(ForeignKey("snapshots.id"))
    key_id: Mapped[UUID] = mapped_column(ForeignKey("keys.id"))
    # Plain identifiers, since a foreign key would make runs and reviews depend on each other.
    follows_id: Mapped[UUID | None]
    """The last released review when the run was asked for. Once another is released, the run is stale."""
    corrects_id: Mapped[UUID | None]
    state: Mapped[RunState]

    snapshot: Mapped[Snapshot] = relationship(lazy="joined")
    statistician: Mapped[Account] = relationship(lazy="joined")


class Review(Labelled):
    """A released run. A planned review is open; an unscheduled one stays closed."""

    __tablename__ = "reviews"

    name: Mapped[str]
    number: Mapped[int | None]
    cutoff: Mapped[date]
    enrolled: Mapped[int]
    plan_version_id: Mapped[UUID] = mapped_column(ForeignKey("plan_versions.id"))
    run_id: Mapped[UUID] = mapped_column(ForeignKey("runs.id"), unique=True)
    supersedes_id: Mapped[UUID | None] = mapped_column(ForeignKey("reviews.id"), unique=True)


class Advice(StrEnum):
    CONTINUE = "continue"
    MODIFY = "modify"
    PAUSE = "pause"
    STOP = "stop"


class Recommendation(Labelled):
    """All that the sponsor is told. What the signature is bound to is closed `Content`."""

    __tablename__ = "recommendations"

    review_id: Mapped[UUID] = mapped_column(ForeignKey("reviews.id"), unique=True)
    advice: Mapped[Advice]
    wording: Mapped[str]
    message: Mapped[str]
    signed_by: Mapped[str]
