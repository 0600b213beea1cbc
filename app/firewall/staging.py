"""Sealed files that wait for their sender. A person has one staged upload in a trial, and nobody else can read it."""

from collections.abc import Iterable, Iterator
from datetime import timedelta
from itertools import count
from uuid import UUID

from sqlalchemy import delete

from app.firewall import audit, gate
from app.firewall.audit import Action
from app.firewall.policy import Member, Permission
from app.store.base import now
from app.store.database import Db
from app.store.uploads import StagedPart, StagedUpload

LIFETIME = timedelta(hours=24)


def stage(db: Db, member: Member, state: bytes, files: Iterable[Iterable[bytes]]) -> None:
    """Store an upload while it waits for its sender, in the place of whatever this member had staged."""
    member.require(Permission.UPLOAD_SNAPSHOT)
    staged = gate.add(db, member, StagedUpload(sealed=b""), member.side)
    restate(db, staged, state)
    for file, chunks in enumerate(files):
        for position, chunk in enumerate(chunks):
            sealed = db.vault.seal(chunk, place=_place(staged, f"{file}/{position}"))
            part = StagedPart(upload_id=staged.id, file=file, position=position, sealed=sealed)
            db.expunge(gate.add(db, member, part, member.side))
    # Last, so that the trial is not locked while a gigabyte is written.
    clear(db, member, but=staged.id)
    audit.record(db, member, Action.UPLOAD_STAGED, f"upload {staged.id}")


def own(db: Db, member: Member) -> StagedUpload | None:
    member.require(Permission.UPLOAD_SNAPSHOT)
    mine = gate.visible(member, StagedUpload).where(StagedUpload.created_by == member.person.account_id)
    return db.scalar(mine.where(StagedUpload.created_at > now() - LIFETIME))


def state(db: Db, member: Member, staged: StagedUpload) -> bytes:
    audit.record(db, member, Action.READ, f"upload {staged.id}")
    return db.vault.open(staged.sealed, place=_place(staged, "state"))


def restate(db: Db, staged: StagedUpload, new: bytes) -> None:
    staged.sealed = db.vault.seal(new, place=_place(staged, "state"))


def chunks(db: Db, member: Member, staged: StagedUpload, file: int) -> Iterator[bytes]:
    parts = gate.visible(member, StagedPart).where(StagedPart.upload_id == staged.id, StagedPart.file == file)
    for position in count():
        sealed = db.scalar(parts.where(StagedPart.position == position).with_only_columns(StagedPart.sealed))
        if sealed is None:
            return
        yield db.vault.open(sealed, place=_place(staged, f"{file}/{position}"))


def discard(db: Db, member: Member) -> None:
    for upload_id in clear(db, member):
        audit.record(db, member, Action.UPLOAD_DISCARDED, f"upload {upload_id}")


def clear(db: Db, member: Member, *, but: UUID | None = None) -> list[UUID]:
    member.require(Permission.UPLOAD_SNAPSHOT)
    # Always the trial before the row, or two windows could deadlock.
    db.lock(member.trial_id)
    mine = (StagedUpload.trial_id == member.trial_id, StagedUpload.created_by == member.person.account_id)
    return list(db.scalars(delete(StagedUpload).where(*mine, StagedUpload.id != but).returning(StagedUpload.id)))


def purge(db: Db) -> None:
    """Delete the staged uploads that have expired, as far as this transaction can see."""
    db.execute(delete(StagedUpload).where(StagedUpload.created_at <= now() - LIFETIME))


def _place(staged: StagedUpload, part: str) -> str:
    return f"{staged.trial_id}/{staged.id}/staged/{staged.created_by}/{part}/{staged.label}"
