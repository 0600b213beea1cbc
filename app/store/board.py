"""Tables for the board's meetings. What anyone says or votes is `Content`, which is encrypted."""

from datetime import datetime
from uuid import UUID

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.store.base import Labelled
from app.store.people import Account


class Meeting(Labelled):
    """A meeting of the board.

    It is open if the blinded side is told of it. Its place and agenda are closed either way.
    """

    __tablename__ = "meetings"

    name: Mapped[str]
    starts_at: Mapped[datetime]
    minutes: Mapped[int]
    cancelled_at: Mapped[datetime | None]


class Contribution(Labelled):
    __abstract__ = True

    review_id: Mapped[UUID] = mapped_column(ForeignKey("reviews.id"))


class Declaration(Contribution):
    """A declaration of conflicts of interest. A member's latest stands."""

    __tablename__ = "declarations"


class Vote(Contribution):
    """A member's vote. Their latest stands, until a recommendation is signed."""

    __tablename__ = "votes"


class Comment(Labelled):
    __tablename__ = "comments"

    review_id: Mapped[UUID | None] = mapped_column(ForeignKey("reviews.id"))
    """None for a request between reviews, such as for an unscheduled one."""
    is_request: Mapped[bool]
    answers_id: Mapped[UUID | None] = mapped_column(ForeignKey("comments.id"))

    author: Mapped[Account] = relationship(lazy="joined")
