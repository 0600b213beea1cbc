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
from app.store.records import Advice, Kind, Recommendation, Review
from app.trials import plan_versions, reviews
from app.trials.history import recommendation_on, why_not_signable
from app.trials.states.transitions import Act, Position, RecordState, begin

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
    earlier_conflicts: list[str] = []
    """What they declared before, and have since changed."""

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
    signed, declared = (
        recommendation_on(db, member, review),
        _said(db, member, review, Declaration, Kind.DECLARATION, Interests),
    )
    interests = {row.created_by: each for row, each in declared}
    counting = _counting(gate.rows(db, member, Vote), review, signed, declared)
    ballots = {
        row.created_by: each for row, each in _said(db, member, review, Vote, Kind.VOTE, Ballot) if row in counting
    }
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
            earlier_conflicts=_changed([each for made, each in declared if made.created_by == row.account_id]),
        )
        for row in _seated(db, member, review)
    ]
    stated = plan_versions.plan_of(plan_versions.required(db, member)).board.quorum
    # One who joins in the place of one who has left takes that seat, and does not add another.
    voters = [
        row
        for row in _seated(db, member, review)
        if not (row.account_id in interests and interests[row.account_id].recused)
    ]
    size = max(
        sum(row.created_at <= review.created_at for row in voters), sum(row.revoked_at is None for row in voters)
    )
    return Tally(seats=seats, quorum=stated or size // 2 + 1)


def position_of(db: Db, member: Member, review: Review) -> Position:
    """Say where this member's own declaration and vote stand at a review."""
    if reason := why_not_signable(db, member, review):
        return Position(RecordState.SETTLED, reason)
    account_id = member.person.account_id
    own = _said(db, member, review, Declaration, Kind.DECLARATION, Interests, only=account_id)
    if not own:
        return Position(RecordState.UNDECLARED, "Declare your interests before you vote.")
    if own[-1][1].recused:
        remedy = " The administrator can name another chair." if member.can(Permission.SIGN) else ""
        return Position(RecordState.STOOD_ASIDE, f"You have stood aside from this review.{remedy}")
    counting = _counting(gate.rows(db, member, Vote), review, recommendation_on(db, member, review), own)
    return Position(
        RecordState.VOTED if any(row.created_by == account_id for row in counting) else RecordState.DECLARED
    )


def round_of(db: Db, member: Member, review: Review) -> int:
    """Number the round of voting that is open, from 1. Each signature closes one."""
    return 1 + sum(row.review_id == review.id for row in gate.rows(db, member, Recommendation))


def is_voting_again(db: Db, member: Member, review: Review) -> bool:
    """Say whether anyone has voted on a review since its recommendation was signed."""
    signed = recommendation_on(db, member, review)
    return signed is not None and bool(_counting(gate.rows(db, member, Vote), review, signed, []))


def declare(db: Db, member: Member, review_id: UUID, *, conflicts: str = "", recused: bool = False) -> None:
    member.require(Permission.VOTE)
    conflicts = typed_text(conflicts, "the conflict of interest", longest=4000, lines=True, required=recused)
    review = reviews.find(db, member, review_id)
    begin(db, member, Act.DECLARE, lambda: position_of(db, member, review))
    row = Declaration(review_id=review.id)
    _add(db, member, row, Kind.DECLARATION, Interests(conflicts=conflicts, recused=recused), Action.INTERESTS_DECLARED)


def vote(db: Db, member: Member, review_id: UUID, *, advice: Advice | None, in_round: int | None = None) -> None:
    """Cast a vote. It is refused if a signature has closed `in_round`, or else the round that was open as it came."""
    member.require(Permission.VOTE)
    review = reviews.find(db, member, review_id)
    in_round = in_round or round_of(db, member, review)
    begin(db, member, Act.VOTE, lambda: position_of(db, member, review))
    if in_round != round_of(db, member, review):
        raise Refused("The chair has signed since you began, so this vote was not counted. Read the recommendation.")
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


def _said(
    db: Db,
    member: Member,
    review: Review,
    table: type[Contribution],
    kind: Kind,
    model: type[Said],
    *,
    only: UUID | None = None,
) -> list[tuple[Contribution, Said]]:
    """List a review's declarations or votes, oldest first: everyone's, or `only` one account's."""
    rows = [
        row for row in gate.rows(db, member, table) if row.review_id == review.id and only in (None, row.created_by)
    ]
    texts = gate.read_each(db, member, rows, kind)
    return [(row, model.model_validate_json(texts[row.id])) for row in rows]


def _counting(
    votes: list[Vote], review: Review, signed: Recommendation | None, declared: list[tuple[Contribution, Interests]]
) -> list[Vote]:
    """Keep the votes of the open round. Standing aside ends a vote for good, even if its voter comes back."""
    aside_at = {row.created_by: row.created_at for row, each in declared if each.recused}
    since = signed.created_at if signed else review.created_at
    return [
        row
        for row in votes
        if row.review_id == review.id and row.created_at > max(since, aside_at.get(row.created_by, since))
    ]


def _changed(declared: list[Interests]) -> list[str]:
    return list(
        dict.fromkeys(each.conflicts for each in declared[:-1] if each.conflicts not in ("", declared[-1].conflicts))
    )
