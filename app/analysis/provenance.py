"""What a review was computed from."""

from hashlib import sha256
from typing import Self

from app.record import Record


class FileRecord(Record):
    name: str
    size: int
    sha256: str

    @classmethod
    def of(cls, name: str, content: bytes) -> Self:
        return cls(name=name, size=len(content), sha256=sha256(content).hexdigest())


class Provenance(Record):
    """Closed: the name and hash of an unblinded file depend on the key."""

    plan: FileRecord
    plan_version: int | None
    files: list[FileRecord]
