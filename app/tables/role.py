"""What a plan needs of one of a snapshot's tables."""

from dataclasses import dataclass

from app.language.conditions import Condition


@dataclass(frozen=True)
class Role:
    section: str
    """Where the plan describes the table. Column mappings are stored under this name, so it cannot change."""
    title: str
    file: str | None
    columns: list[str]
    subject: str | None
    telling: str | None = None
    """The column by which the table is known among the others."""
    where: Condition | None = None
    is_optional: bool = False


@dataclass(frozen=True, kw_only=True)
class OwnTable(Role):
    """A table that a kind of endpoint declares and reads for itself."""

    date: str | None = None
    """The column by which a row comes after the cut-off, as it does if the date may be a later one."""
    may_be_subject_table: bool = False
    """Whether one file may serve as both this table and the subject table."""
    may_hold_key: bool = False
    """Whether a key that comes inside the data is looked for here, in place of the subject table."""
    is_open: bool = False
    """Whether the open analysis may see the table."""
