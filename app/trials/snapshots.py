"""Snapshots: the tables at one data cut-off, kept as they were sent."""

from collections.abc import Sequence
from datetime import date, timedelta
from uuid import UUID

from pydantic import BaseModel

from app.analysis.open_analysis import open_prevalence
from app.analysis.provenance import FileRecord
from app.firewall import audit, gate
from app.firewall.audit import Action
from app.firewall.policy import Member, Permission
from app.firewall.refusals import Refused
from app.intake.arrangement import Upload, read_uploads
from app.intake.blinding import arm_columns
from app.intake.files import Table
from app.intake.findings import Finding
from app.intake.snapshot import read_snapshot
from app.plans.plan import Plan
from app.reports.diagnostic import prevalence_sentence
from app.store.base import Label, now
from app.store.database import Db
from app.store.records import Kind
from app.store.uploads import Snapshot
from app.trials import keys, plan_versions

_EARLIEST_CUTOFF = date(1900, 1, 1)


class Manifest(BaseModel):
    files: list[FileRecord]
    findings: list[Finding]
    key_split_off: bool


def upload(db: Db, member: Member, uploads: Sequence[Upload], *, cutoff: date) -> Snapshot:
    """A data manager's snapshot is open and must be blinded. A statistician's is closed, and may hold the key."""
    member.require(Permission.UPLOAD_SNAPSHOT)
    # A day's grace, for those who are east of the server.
    if not _EARLIEST_CUTOFF <= cutoff <= now().date() + timedelta(days=1):
        raise Refused("The data cut-off must be a date that has passed. Check the year.")
    version = plan_versions.required(db, member)
    plan = plan_versions.plan_of(version)
    tables = read_uploads(plan, uploads)
    if member.side is Label.OPEN:
        _refuse_if_unblinded(db, member, plan, tables)
    intake = read_snapshot(plan, tables, cutoff, split_key=member.side is Label.CLOSED)
    manifest = Manifest(
        files=[FileRecord.of(each.name, each.content) for each in uploads],
        findings=intake.findings,
        key_split_off=intake.key is not None,
    )
    snapshot = Snapshot(cutoff=cutoff, enrolled=intake.data.enrolled, plan_version_id=version.id)
    counted = open_prevalence(plan, intake.data)
    snapshot.prevalence = prevalence_sentence(plan.diagnostic, counted) if plan.diagnostic and counted else None
    snapshot.prevalence_is_precise = counted is not None and counted.is_due
    gate.add(db, member, snapshot, member.side)
    gate.write(db, member, snapshot, Kind.SNAPSHOT_FILE, *(each.content for each in uploads))
    gate.write(db, member, snapshot, Kind.SNAPSHOT_MANIFEST, manifest.model_dump_json().encode())
    audit.record(db, member, Action.SNAPSHOT_UPLOADED, f"snapshot {snapshot.id}")
    if intake.key is not None:
        keys.keep_split_key(db, member, intake.key, snapshot)
    return snapshot


def listed(db: Db, member: Member) -> Sequence[Snapshot]:
    member.require(Permission.UPLOAD_SNAPSHOT)
    return db.scalars(gate.visible(member, Snapshot)).all()


def find(db: Db, member: Member, snapshot_id: UUID) -> Snapshot:
    member.require(Permission.UPLOAD_SNAPSHOT)
    return gate.find(db, member, Snapshot, snapshot_id)


def manifest(db: Db, member: Member, snapshot_id: UUID) -> Manifest:
    return Manifest.model_validate_json(gate.read(db, member, snapshot_id, Kind.SNAPSHOT_MANIFEST))


def files(db: Db, member: Member, snapshot_id: UUID) -> list[Upload]:
    contents = gate.read_parts(db, member, snapshot_id, Kind.SNAPSHOT_FILE)
    records = manifest(db, member, snapshot_id).files
    return [Upload(record.name, content) for record, content in zip(records, contents, strict=True)]


def _refuse_if_unblinded(db: Db, member: Member, plan: Plan, tables: Sequence[Table]) -> None:
    if suspects := arm_columns(plan, tables):
        secret = "reference standard" if plan.diagnostic else "treatment arm"
        db.afterwards(lambda later: audit.record(later, member, Action.POSSIBLE_UNBLINDING, "a refused snapshot"))
        raise Refused(
            *(f"{file}, column {column}: This looks like the {secret}." for file, column in suspects),
            "Nothing was stored, and the audit trail notes a possible unblinding. "
            "Remove these columns and upload again. If they hold the true values, tell the trial's statistician.",
        )
