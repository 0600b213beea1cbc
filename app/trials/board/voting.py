"""Who has read a review, declared their interests and voted, and whether that carries a recommendation."""

from collections import Counter
from collections.abc import Iterable
from datetime import datetime
from typing import TypeVar
from uuid import UUID

from pydantic import BaseModel

from app.firewall import audit, gate, memberships
from app.firewall.audit import Action
from app.firewall.policy import HOLDERS, Member, Permission
from app.firewall.refusals import Refused
from app.firewall.text import typed_text
from app.store.base import Label
from app.store.board import Contribution, Declaration, Vote
from app.store.database import Db
from app.store.people import Membership, Role
from app.store.records import Advice, Kind, Review
from app.trials import plan_versions, reviews
from app.trials.history import recommendation_on, why_not_signable

Said = TypeVar("Said", bound=BaseModel)


class Interests(BaseModel):
    conflicts: str
    """Blank for none."""
    recused: bool


class Ballot(BaseModel):
    advice: Advice | None
    """None is an abstention, which counts towards the quorum."""


class Seat(BaseModel):
    account_id: UUID
    name: str
    role: Role
    has_left: bool
    read_at: datetime | None
    interests: Interests | None
    ballot: Ballot | None

    @property
    def is_recused(self) -> bool:
        return self.interests is not None and self.interests.recused


class Tally(BaseModel):
    seats: list[Seat]
    quorum: int

    @property
    def votes(self) -> list[Advice | None]:
        return [seat.ballot.advice for seat in self.seats if seat.ballot and not seat.is_recused]

    def seat_of(self, member: Member) -> Seat | None:
        return next((seat for seat in self.seats if seat.account_id == member.person.account_id), None)

    def as_signed(self, chair: Member, advice: Advice) -> "Tally":
        """Return the tally as it would be with the chair's signature, or refuse advice that it does not support.

        The signature is the chair's vote, and it breaks a tie.
        """
        own = self.seat_of(chair)
        if own is None or own.is_recused:
            raise Refused("You have stood aside from this review. The administrator can name another chair.")
        signing = own.model_copy(
            update={
                "ballot": Ballot(advice=advice),
                "interests": own.interests or Interests(conflicts="", recused=False),
            }
        )
        tally = Tally(seats=[signing if seat is own else seat for seat in self.seats], quorum=self.quorum)
        if len(tally.votes) < self.quorum:
            raise Refused(
                f"The quorum is {self.quorum} votes. With yours there would be {len(tally.votes)}, so more must vote."
            )
        counts = Counter(filter(None, tally.votes))
        if counts[advice] < max(counts.values()):
            raise Refused(
                f"More of the board has voted to {counts.most_common(1)[0][0]}. Votes can change until you sign."
            )
        return tally


def tally(db: Db, member: Member, review: Review) -> Tally:
    """Return the board's declarations and votes on a review, with the quorum.

    A new recommendation on the same review needs new votes.
    """
    member.require(Permission.ATTEND)
    signed = recommendation_on(db, member, review)
    interests = _latest(db, member, review, Declaration, Kind.DECLARATION, Interests, None)
    ballots = _latest(db, member, review, Vote, Kind.VOTE, Ballot, signed.created_at if signed else None)
    first_read = audit.first_reads(
        db, member, [audit.reading(kind, review.id) for kind in (Kind.CLOSED_REPORT, Kind.NAMED_REPORT)]
    )
    seats = [
        Seat(
            account_id=row.account_id,
            name=row.account.name,
            role=row.role,
            has_left=row.revoked_at is not None,
            read_at=first_read.get(row.account_id),
            interests=interests.get(row.account_id),
            ballot=ballots.get(row.account_id),
        )
        for row in _seated(db, member, review)
    ]
    stated = plan_versions.plan_of(plan_versions.required(db, member)).board.quorum
    return Tally(seats=seats, quorum=stated or sum(not seat.is_recused for seat in seats) // 2 + 1)


def declare(db: Db, member: Member, review_id: UUID, *, conflicts: str = "", recused: bool = False) -> None:
    member.require(Permission.VOTE)
    conflicts = typed_text(conflicts, "the conflict of interest", longest=4000, lines=True, required=recused)
    row = Declaration(review_id=reviews.find(db, member, review_id).id)
    _add(db, member, row, Kind.DECLARATION, Interests(conflicts=conflicts, recused=recused), Action.INTERESTS_DECLARED)


def vote(db: Db, member: Member, review_id: UUID, *, advice: Advice | None) -> None:
    member.require(Permission.VOTE)
    db.lock(member.trial_id)
    review = reviews.find(db, member, review_id)
    if reason := why_not_signable(db, member, review):
        raise Refused(reason)
    own = _latest(db, member, review, Declaration, Kind.DECLARATION, Interests, None).get(member.person.account_id)
    if own is None or own.recused:
        raise Refused("You have stood aside from this review." if own else "Declare your interests before you vote.")
    _add(db, member, Vote(review_id=review.id), Kind.VOTE, Ballot(advice=advice), Action.VOTED)


def has_voted(db: Db, member: Member, review: Review) -> bool:
    own = gate.visible(member, Vote).where(Vote.review_id == review.id, Vote.created_by == member.person.account_id)
    return db.scalar(own.limit(1)) is not None


def _seated(db: Db, member: Member, review: Review) -> Iterable[Membership]:
    """Return all who have had a vote since the review's release.

    Revoking a role then changes neither the votes nor the quorum.
    """
    held = [row for row in memberships.ever_held(db, member.trial_id) if row.role in HOLDERS[Permission.VOTE]]
    return {
        row.account_id: row for row in held if row.revoked_at is None or row.revoked_at > review.created_at
    }.values()


def _add(db: Db, member: Member, row: Contribution, kind: Kind, said: BaseModel, action: Action) -> None:
    gate.add(db, member, row, Label.CLOSED)
    gate.write(db, member, row, kind, said.model_dump_json().encode())
    audit.record(db, member, action, f"review {row.review_id}")


def _latest(
    db: Db,
    member: Member,
    review: Review,
    table: type[Contribution],
    kind: Kind,
    model: type[Said],
    since: datetime | None,
) -> dict[UUID, Said]:
    rows = db.scalars(gate.visible(member, table).where(table.review_id == review.id))
    latest = {row.created_by: row for row in rows if since is None or row.created_at > since}
    texts = gate.read_each(db, member, latest.values(), kind)
    return {account_id: model.model_validate_json(texts[row.id]) for account_id, row in latest.items()}
