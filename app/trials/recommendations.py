"""The chair's signed recommendation: the one thing that goes from the board to the sponsor."""

from dataclasses import dataclass
from datetime import datetime
from hashlib import sha256
from typing import Any
from uuid import UUID

from pydantic import BaseModel

from app.firewall import accounts, audit, gate
from app.firewall.audit import Action
from app.firewall.policy import Member, Permission
from app.firewall.refusals import Refused
from app.firewall.text import typed_text
from app.plans.adaptations import Adaptation
from app.store.base import Label
from app.store.database import Db
from app.store.records import Advice, Kind, Recommendation, Review
from app.trials import adaptations, reviews
from app.trials.history import history, recommendation_on

WORDING = {
    Advice.CONTINUE: "The board recommends that the trial continue as planned.",
    Advice.MODIFY: "The board recommends that the trial continue with changes.",
    Advice.PAUSE: "The board recommends that enrolment be paused.",
    Advice.STOP: "The board recommends that the trial be stopped.",
}


@dataclass(frozen=True)
class Draft:
    advice: Advice
    wording: str
    message: str
    adaptations: list[dict[str, Any]]
    signed_by: str


class Signature(BaseModel):
    """Closed, because the hash of a closed report depends on the key."""

    signed_by: str
    email: str
    signed_at: datetime
    meaning: str = "Approved on behalf of the board, as its chair"
    wording: str
    message: str
    adaptations: list[Adaptation]
    reviewed: dict[str, str]
    """The SHA-256 of each thing that the board was given."""


def why_not_signable(db: Db, member: Member, review: Review) -> str | None:
    past = history(db, member)
    if past.correction_of(review) is not None:
        return "This review has been superseded by a correction. Sign that one."
    later = past.released[past.released.index(review) + 1 :]
    if any(recommendation_on(db, member, each) for each in later):
        return "A later review has a recommendation, and one on this review would seem to overrule it."
    if later and recommendation_on(db, member, review):
        return "A later review has built on this recommendation. Sign a new one there."
    return None


def draft(db: Db, member: Member, review_id: UUID, *, advice: Advice, message: str, adopt: bool = False) -> Draft:
    """Exactly what the sponsor would see. With `adopt`, it carries what the plan's rules propose. Nothing is stored."""
    member.require(Permission.SIGN)
    if reason := why_not_signable(db, member, reviews.find(db, member, review_id)):
        raise Refused(reason)
    proposals = reviews.results(db, member, review_id).closed.proposals if adopt else []
    if adopt and not (proposals and advice is Advice.MODIFY):
        raise Refused("To adopt a proposal, the rules must have made one, and the advice must be to modify the trial.")
    needed = advice is Advice.MODIFY and not adopt
    what = "the changes that the board recommends" if needed else "the message"
    message = typed_text(message, what, longest=4000, lines=True, required=needed)
    return Draft(advice, WORDING[advice], message, adaptations.stored(proposals), member.person.name)


def sign(
    db: Db,
    member: Member,
    review_id: UUID,
    *,
    advice: Advice,
    message: str,
    password: str,
    adopt: bool = False,
    replaces: UUID | None = None,
) -> Recommendation:
    """A further recommendation on the same review must name the one that it `replaces`, so none is signed twice."""
    member.require(Permission.SIGN)
    if not accounts.knows_password(db, member.person.account_id, password):
        db.afterwards(lambda later: audit.record(later, member, Action.SIGNATURE_FAILED, f"review {review_id}"))
        raise Refused("The password is not right, so nothing was signed.")
    db.lock(member.trial_id)
    text = draft(db, member, review_id, advice=advice, message=message, adopt=adopt)
    standing = recommendation_on(db, member, reviews.find(db, member, review_id))
    if replaces != (standing.id if standing else None):
        raise Refused(
            "A recommendation has already been signed for this review. To replace it, start from the review's page."
        )
    recommendation = gate.add(
        db, member, Recommendation(review_id=review_id, supersedes_id=replaces, **vars(text)), Label.OPEN
    )
    reviewed = (Kind.OPEN_REPORT, Kind.CLOSED_REPORT, Kind.RESULTS)
    signed = Signature(
        signed_by=text.signed_by,
        email=member.person.email,
        signed_at=recommendation.created_at,
        wording=text.wording,
        message=text.message,
        adaptations=adaptations.loaded(text.adaptations),
        reviewed={kind.value: sha256(gate.read(db, member, review_id, kind)).hexdigest() for kind in reviewed},
    )
    gate.write(db, member, recommendation, Kind.SIGNATURE, signed.model_dump_json().encode())
    audit.announce(db, member, Action.RECOMMENDATION_SIGNED, f"recommendation {recommendation.id}")
    return recommendation


def signature(db: Db, member: Member, recommendation: Recommendation) -> Signature:
    return Signature.model_validate_json(gate.read(db, member, recommendation.id, Kind.SIGNATURE))
