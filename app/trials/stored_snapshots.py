"""Finding a snapshot, and reading what is kept with it."""

from collections.abc import Sequence
from datetime import date
from uuid import UUID

from pydantic import BaseModel

from app.analysis.provenance import FileRecord
from app.firewall import gate
from app.firewall.policy import Member, Permission
from app.intake.accounting import TableRead
from app.intake.arrangement import Upload
from app.intake.choices import Choices
from app.intake.comparison import Comparison
from app.language.reading import Conventions
from app.store.database import Db
from app.store.records import Kind
from app.store.uploads import Snapshot
from app.tables.findings import Finding
from app.trials.stored_files import read_files


class Manifest(BaseModel):
    files: list[FileRecord]
    findings: list[Finding]
    key_split_off: bool
    tables: list[TableRead]
    reading: Conventions
    """What the sender settled, now or for an earlier snapshot."""
    comparison: Comparison | None
    fingerprint: str
    """The same for the same bytes read in the same way."""


def listed(db: Db, member: Member) -> Sequence[Snapshot]:
    member.require(Permission.UPLOAD_SNAPSHOT)
    return db.scalars(gate.visible(member, Snapshot)).all()


def find(db: Db, member: Member, snapshot_id: UUID) -> Snapshot:
    member.require(Permission.UPLOAD_SNAPSHOT)
    return gate.find(db, member, Snapshot, snapshot_id)


def manifest(db: Db, member: Member, snapshot_id: UUID) -> Manifest:
    return Manifest.model_validate_json(gate.read(db, member, snapshot_id, Kind.SNAPSHOT_MANIFEST))


def files(db: Db, member: Member, snapshot_id: UUID) -> list[Upload]:
    return read_files(db, member, snapshot_id, Kind.SNAPSHOT_FILE, manifest(db, member, snapshot_id).files)


def choices_of(db: Db, member: Member, snapshot_id: UUID) -> Choices:
    return Choices.model_validate_json(gate.read(db, member, snapshot_id, Kind.SNAPSHOT_MAPPING))


def digest_before(db: Db, member: Member, earlier: Sequence[Snapshot], cutoff: date) -> bytes | None:
    """Return the digest of the earlier snapshot with the latest cut-off up to this one.

    Of several with that cut-off, it is the last sent.
    """
    eligible = [each for each in earlier if each.cutoff <= cutoff]
    before = max(eligible, key=lambda each: (each.cutoff, each.created_at), default=None)
    return gate.read(db, member, before.id, Kind.SNAPSHOT_DIGEST) if before else None
