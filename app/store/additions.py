"""Tables for the statistician's own additions. All are closed, and their words, files and results are `Content`."""

from datetime import datetime
from uuid import UUID

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.store.base import Labelled
from app.store.people import Account
from app.store.records import RunState


class ExtraAnalysis(Labelled):
    """Analyses outside the plan, for the next review or, if it is standing, for every one until it is ended."""

    __tablename__ = "extra_analyses"

    is_standing: Mapped[bool]


class SavedCommentary(Labelled):
    """The text that is saved for a run or an addendum. The latest stands."""

    __tablename__ = "commentaries"

    draft_id: Mapped[UUID]

    author: Mapped[Account] = relationship(lazy="joined")


class StoredSupplement(Labelled):
    """A table or figure that was made elsewhere, for a run or an addendum."""

    __tablename__ = "supplements"

    draft_id: Mapped[UUID]


class Addendum(Labelled):
    """An addition to a released review. It is computed as a run is, and never changes once it is released itself."""

    __tablename__ = "addenda"
    __table_args__ = (UniqueConstraint("review_id", "number"),)

    review_id: Mapped[UUID] = mapped_column(ForeignKey("reviews.id"))
    request_id: Mapped[UUID | None] = mapped_column(ForeignKey("comments.id"))
    state: Mapped[RunState]
    number: Mapped[int | None]
    """Its place among the review's released addenda, from 1."""
    released_at: Mapped[datetime | None]

    statistician: Mapped[Account] = relationship(lazy="joined")


class Removal(Labelled):
    """The ending of an extra analysis, or the removal of a supplement or an addendum that was not released."""

    __tablename__ = "addition_removals"

    addition_id: Mapped[UUID] = mapped_column(unique=True)
