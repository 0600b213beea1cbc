"""Keys: always closed, and read only by an analysis."""

from collections.abc import Sequence

from app.firewall import audit, gate
from app.firewall.audit import Action
from app.firewall.policy import Member, Permission
from app.intake import key as key_files
from app.intake.arrangement import Upload
from app.store.base import Label
from app.store.database import Db
from app.store.records import Key, Kind
from app.store.uploads import Snapshot
from app.trials import plan_versions


def upload(db: Db, member: Member, file: Upload) -> Key:
    member.require(Permission.UPLOAD_KEY)
    key = _keep(db, member, key_files.read_key(plan_versions.plan_of(plan_versions.required(db, member)), file), None)
    gate.write(db, member, key, Kind.KEY_FILE, file.content)
    audit.record(db, member, Action.KEY_UPLOADED, f"key {key.id}")
    return key


def keep_split_key(db: Db, member: Member, split: key_files.Key, snapshot: Snapshot) -> None:
    key = _keep(db, member, split, snapshot)
    audit.record(db, member, Action.KEY_SPLIT_OFF, f"key {key.id} from snapshot {snapshot.id}")


def uploaded(db: Db, member: Member) -> Sequence[Key]:
    """What the key holder has sent. A key split from a snapshot would tell them of the statistician's work."""
    member.require(Permission.UPLOAD_KEY)
    return db.scalars(gate.visible(member, Key).where(Key.snapshot_id.is_(None))).all()


def usable(db: Db, member: Member) -> Sequence[Key]:
    member.require(Permission.ANALYSE)
    return db.scalars(gate.visible(member, Key)).all()


def _keep(db: Db, member: Member, read: key_files.Key, snapshot: Snapshot | None) -> Key:
    key = Key(subjects=read.table.index.nunique(), snapshot_id=snapshot.id if snapshot else None)
    gate.add(db, member, key, Label.CLOSED)
    gate.write(db, member, key, Kind.KEY, read.as_csv)
    return key
