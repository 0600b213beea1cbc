"""What is left of a snapshot's limits as its files are read. Each reader asks before it does the work."""

from dataclasses import dataclass, field

from app.intake.limits import LARGEST_FILE, MEGABYTE, MOST_COLUMNS, MOST_FILES, Limits
from app.tables.table import UnreadableFile

_SEND_LESS = "Send only the tables and columns that the plan reads"


class PastLimit(UnreadableFile):
    """A limit on size was passed, which ends the reading of the whole snapshot."""


@dataclass
class Allowance:
    limits: Limits = field(default_factory=Limits)
    size: int = 0
    rows: int = 0
    files: int = 0

    def take_file(self, file: str, size: int) -> None:
        self.files += 1
        if self.files > MOST_FILES:
            raise PastLimit(file, f"a snapshot may hold at most {MOST_FILES} files", _SEND_LESS)
        self.check_size(file, size)
        self.take_bytes(file, size)

    def check_size(self, file: str, size: int) -> None:
        if size > LARGEST_FILE:
            raise PastLimit(file, f"one file may be at most {LARGEST_FILE // MEGABYTE:,} MB, unpacked", _SEND_LESS)

    def take_bytes(self, file: str, size: int) -> None:
        self.size += size
        if self.size > self.limits.unpacked_megabytes * MEGABYTE:
            problem = f"unpacked, the snapshot is larger than the limit of {self.limits.unpacked_megabytes:,} MB"
            raise PastLimit(file, problem, _SEND_LESS)

    def take_table(self, file: str, rows: int, columns: int) -> None:
        self.rows += rows
        if self.rows > self.limits.snapshot_rows:
            problem = f"the snapshot has more rows than the limit of {self.limits.snapshot_rows:,}"
            raise PastLimit(file, problem, _SEND_LESS)
        if columns > MOST_COLUMNS:
            raise PastLimit(file, f"a table may have at most {MOST_COLUMNS:,} columns", _SEND_LESS)
