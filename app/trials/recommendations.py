"""The chair's signed recommendation: the one thing that goes from the board to the sponsor."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any
from uuid import UUID

from pydantic import BaseModel

from app.firewall import audit, credentials, gate
from app.firewall.audit import Action
from app.firewall.policy import LIST_KINDS, Member, Permission
from app.firewall.refusals import Refused
from app.firewall.text import typed_text
from app.intake.signs import signs_in_text
from app.ledger.adaptations import Adaptation
from app.reports.departures import Departure
from app.reports.disclosure import what_the_sponsor_learns
from app.store.base import Label
from app.store.database import Db
from app.store.records import Advice, Answer, Kind, Recommendation, Review
from app.trials import adaptations, reviews
from app.trials.additions import addenda
from app.trials.board import voting
from app.trials.board.departures import OwnChoice, departure_of
from app.trials.exchange.screening import insist_on_a_look
from app.trials.history import recommendation_on
from app.trials.states.transitions import Act, begin, tell

WORDING = {
    Advice.CONTINUE: "The board recommends that the trial continue as planned.",
    Advice.MODIFY: "The board recommends that the trial continue with changes.",
    Advice.PAUSE: "The board recommends that enrolment be paused.",
    Advice.STOP: "The board recommends that the trial be stopped.",
}
_AT_THE_END = {
    Advice.CONTINUE: "The board recommends that the trial be completed as planned.",
    Advice.MODIFY: "The board recommends that the trial be completed with changes.",
}
_TOLD_TO_THE_SPONSOR = ("advice", "wording", "message", "adaptations", "signed_by")
_NO_CHOICE = OwnChoice()


@dataclass(frozen=True)
class Draft:
    advice: Advice
    wording: str
    message: str
    adaptations: list[dict[str, Any]]
    signed_by: str
    departure: Departure | None = None
    """Closed. The sponsor sees all the rest."""


class Signature(BaseModel):
    """What the chair signed, and what the board was given.

    It is closed, because the hash of a closed report depends on the key.
    """

    signed_by: str
    email: str
    signed_at: datetime
    meaning: str = "Approved on behalf of the board, as its chair"
    wording: str
    message: str
    adaptations: list[Adaptation]
    reviewed: dict[str, str]
    """The SHA-256 of each thing that the board was given."""
    tally: voting.Tally
    departure: Departure | None = None


class SignedDeparture(Departure):
    review: str
    recommendation_id: UUID
    signed_at: datetime
    is_accepted: bool | None
    """None until the sponsor answers."""


def wording(db: Db, member: Member, review: Review) -> dict[Advice, str]:
    is_final = review.number == len(reviews.plan_of(db, member, review).reviews)
    return WORDING | _AT_THE_END if is_final else WORDING


def draft(
    db: Db,
    member: Member,
    review_id: UUID,
    *,
    advice: Advice,
    message: str,
    adopt: bool = False,
    own: OwnChoice = _NO_CHOICE,
) -> Draft:
    """Return a recommendation exactly as the sponsor would see it.

    With `adopt`, it carries what the plan's rules propose, and with `own`, any size of the board's. Nothing is stored.
    """
    member.require(Permission.SIGN)
    review = reviews.find(db, member, review_id)
    begin(db, member, Act.SIGN, lambda: voting.position_of(db, member, review))
    voting.tally(db, member, review).as_signed(member, advice)
    proposals = reviews.results(db, member, review_id).closed.proposals if adopt else []
    if adopt and not (proposals and advice is Advice.MODIFY):
        raise Refused("To adopt a proposal, the rules must have made one, and the advice must be to modify the trial.")
    if adopt and own.size is not None:
        raise Refused("Either adopt the proposal or give a size of the board's own, but not both.")
    departure = departure_of(db, member, review, advice, own)
    changes = [departure.size] if departure and departure.size else proposals
    needed = advice is Advice.MODIFY and not changes
    what = "the changes that the board recommends" if needed else "the message"
    message = typed_text(message, what, longest=4000, lines=True, required=needed)
    return Draft(
        advice, wording(db, member, review)[advice], message, adaptations.stored(changes), member.person.name, departure
    )


def signs_in(db: Db, member: Member, review: Review, message: str) -> list[str]:
    """List the signs of unblinded content in a message to the sponsor."""
    return [] if member.trial_is_unblinded else signs_in_text(message, reviews.plan_of(db, member, review))


def sign(
    db: Db,
    member: Member,
    review_id: UUID,
    *,
    advice: Advice,
    message: str,
    password: str,
    code: str = "",
    adopt: bool = False,
    replaces: UUID | None = None,
    despite_signs: bool = False,
    own: OwnChoice = _NO_CHOICE,
) -> Recommendation:
    """Sign the board's recommendation on a review, and send it to the sponsor.

    A further recommendation on the same review must name the one that it `replaces`, so none is signed twice.
    """
    member.require(Permission.SIGN)
    db.lock(member.trial_id)
    review = reviews.find(db, member, review_id)
    standing = recommendation_on(db, member, review)
    if replaces != (standing.id if standing else None):
        raise Refused(
            "A recommendation has already been signed for this review. To replace it, start from the review's page."
        )
    insist_on_a_look(signs_in(db, member, review, message), despite_signs=despite_signs)
    # Only now: a form that is sent twice has a spent code, and must not be told that nothing was signed.
    if not credentials.are_right(db, member.person.account_id, password, code):
        db.afterwards(lambda later: audit.record(later, member, Action.SIGNATURE_FAILED, f"review {review_id}"))
        raise Refused(f"Nothing was signed. {credentials.NOT_RIGHT}")
    text = draft(db, member, review_id, advice=advice, message=message, adopt=adopt, own=own)
    tally = voting.tally(db, member, review).as_signed(member, advice)
    told = {name: getattr(text, name) for name in _TOLD_TO_THE_SPONSOR}
    recommendation = gate.add(
        db, member, Recommendation(review_id=review_id, supersedes_id=replaces, **told), Label.OPEN
    )
    given = (Kind.OPEN_REPORT, Kind.CLOSED_REPORT, Kind.RESULTS, Kind.NAMED_REPORT, Kind.NAMED_RESULTS, *LIST_KINDS)
    reviewed = {kind.value: found for kind in given if (found := gate.hash_of(db, member, review_id, kind))}
    signed = Signature(
        signed_by=text.signed_by,
        email=member.person.email,
        signed_at=recommendation.created_at,
        wording=text.wording,
        message=text.message,
        adaptations=adaptations.loaded(text.adaptations),
        reviewed=reviewed | addenda.hashes(db, member, review),
        tally=tally,
        departure=text.departure,
    )
    gate.write(db, member, recommendation, Kind.SIGNATURE, signed.model_dump_json().encode())
    audit.announce(db, member, Action.RECOMMENDATION_SIGNED, f"recommendation {recommendation.id}")
    tell(db, member, Act.SIGN)
    return recommendation


def signature(db: Db, member: Member, recommendation: Recommendation) -> Signature:
    return Signature.model_validate_json(gate.read(db, member, recommendation.id, Kind.SIGNATURE))


def departures(db: Db, member: Member) -> list[SignedDeparture]:
    """List the recommendations in which the board departed from the plan's rules, oldest first."""
    member.require(Permission.ATTEND)
    signed, names = (
        gate.rows(db, member, Recommendation),
        {each.id: each.name for each in gate.rows(db, member, Review)},
    )
    signatures = gate.read_each(db, member, signed, Kind.SIGNATURE)
    answers = {each.recommendation_id: each.accepted for each in gate.rows(db, member, Answer)}
    return [
        SignedDeparture(
            **dict(found),
            review=names[row.review_id],
            recommendation_id=row.id,
            signed_at=row.created_at,
            is_accepted=answers.get(row.id),
        )
        for row in signed
        if (found := Signature.model_validate_json(signatures[row.id]).departure)
    ]


def disclosure(db: Db, member: Member, review: Review) -> list[str]:
    """Say what the sponsor could work out from the changes that the rules propose."""
    member.require(Permission.SIGN)
    return what_the_sponsor_learns(reviews.plan_of(db, member, review), reviews.results(db, member, review.id))
