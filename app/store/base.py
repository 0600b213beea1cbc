"""What all tables share."""

from datetime import UTC, datetime
from enum import StrEnum
from typing import Any, ClassVar
from uuid import UUID, uuid4

from sqlalchemy import DateTime, Enum, ForeignKey, MetaData, Text
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column


class Label(StrEnum):
    OPEN = "open"
    CLOSED = "closed"


def now() -> datetime:
    return datetime.now(UTC)


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "%(table_name)s_pkey",
            "fk": "%(table_name)s_%(column_0_name)s_fkey",
            "uq": "%(table_name)s_%(column_0_N_name)s_key",
            "ix": "%(table_name)s_%(column_0_N_name)s_idx",
        }
    )
    type_annotation_map: ClassVar[dict[Any, Any]] = {
        str: Text,
        datetime: DateTime(timezone=True),
        # Plain text, so that a new member needs no migration.
        StrEnum: Enum(StrEnum, native_enum=False, length=40, values_callable=lambda kind: [m.value for m in kind]),
    }


class Record(Base):
    """A row with an identifier and the time at which it was made.

    Identifiers are random, because a gap in a sequence would show that something closed exists.
    """

    __abstract__ = True

    id: Mapped[UUID] = mapped_column(primary_key=True, default=uuid4, sort_order=-2)
    created_at: Mapped[datetime] = mapped_column(default=now, sort_order=-2)


class Labelled(Record):
    """Anything that belongs to a trial. The label has no default: whoever stores a row must choose."""

    __abstract__ = True

    trial_id: Mapped[UUID] = mapped_column(ForeignKey("trials.id"), index=True, sort_order=-1)
    label: Mapped[Label] = mapped_column(sort_order=-1)
    created_by: Mapped[UUID] = mapped_column(ForeignKey("accounts.id"), sort_order=-1)
