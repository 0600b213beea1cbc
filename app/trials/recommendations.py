"""The chair's signed recommendation: the one thing that goes from the board to the sponsor."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from hashlib import sha256
from typing import Any
from uuid import UUID

from app.firewall import audit, credentials, gate
from app.firewall.audit import Action
from app.firewall.policy import Member, Permission
from app.firewall.refusals import Refused
from app.firewall.text import typed_text
from app.intake.signs import signs_in_text
from app.reports.departures import Departure
from app.reports.disclosure import what_the_sponsor_learns
from app.reports.oversight.letter import Letter, meaning_of_signature
from app.store.base import Label
from app.store.database import Db
from app.store.records import Advice, Kind, Recommendation, Review
from app.store.uploads import Snapshot
from app.trials import adaptations, plan_versions, reviews
from app.trials.board import deputies, sittings, voting
from app.trials.board.departures import OwnChoice, departure_of
from app.trials.board.letter_places import letter_place
from app.trials.board.letters import LetterFacts, letter_facts
from app.trials.board.signatures import Signature, given_to_the_board
from app.trials.board.sittings import Sitting
from app.trials.exchange.signs import insist_on_a_look
from app.trials.follow_up.items import add_items, typed_items
from app.trials.history import history, latest_recommendation
from app.trials.letters.next_review import next_review_today
from app.trials.letters.references import give_reference
from app.trials.letters.writing import unsigned_letter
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
_BEFORE_ANY_DATA = {
    Advice.CONTINUE: "The board recommends that the trial go ahead as planned.",
    Advice.MODIFY: "The board recommends that the trial go ahead with changes.",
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
    items: list[str]
    letter: LetterFacts
    replaces_signed_at: datetime | None
    replaces_id: UUID | None
    meeting_id: UUID | None
    departure: Departure | None = None
    """These last two are closed. The sponsor sees all the rest."""

    def as_letter(self, site: str) -> Letter:
        return unsigned_letter(self, self.letter, self.items, replaces=self.replaces_signed_at, site=site)

    @property
    def fingerprint(self) -> str:
        """It changes with anything that the letter would say."""
        return sha256(self.as_letter(site="").model_dump_json().encode()).hexdigest()


def wording(db: Db, member: Member, review: Review | None) -> dict[Advice, str]:
    """Give each advice in words. They are the same on an unscheduled review as on none, or they would show it."""
    released = history(db, member.blinded).released
    if review is None or review.label is Label.CLOSED:
        review = released[-1] if released else None
    if review is None:
        return WORDING if gate.rows(db, member.blinded, Snapshot) else WORDING | _BEFORE_ANY_DATA
    is_final = review.number == len(reviews.plan_of(db, member, review).reviews)
    return WORDING | _AT_THE_END if is_final else WORDING


def draft(
    db: Db,
    member: Member,
    sitting_id: UUID,
    *,
    advice: Advice,
    message: str,
    adopt: bool = False,
    own: OwnChoice = _NO_CHOICE,
    items: Sequence[str] = (),
) -> Draft:
    """Return a recommendation at a review or a meeting exactly as the sponsor would see it.

    With `adopt`, it carries what the plan's rules propose, and with `own`, any size of the board's. Nothing is stored.
    """
    db.lock(member.trial_id)
    chair, sitting = deputies.presiding(db, member, sitting_id)
    review = sitting.review
    begin(db, chair, Act.SIGN, lambda: voting.position_of(db, chair, sitting))
    voting.tally(db, chair, sitting).as_signed(chair, advice)
    proposals = reviews.results_for_their_verdicts(db, chair, review).closed.proposals if adopt and review else []
    if adopt and not (proposals and advice is Advice.MODIFY):
        raise Refused("To adopt a proposal, the rules must have made one, and the advice must be to modify the trial.")
    if adopt and own.size is not None:
        raise Refused("Either adopt the proposal or give a size of the board's own, but not both.")
    departure = departure_of(db, chair, review, advice, own)
    changes, items = [departure.size] if departure and departure.size else proposals, typed_items(items)
    needed = advice is Advice.MODIFY and not (changes or items)
    what = "the changes that the board recommends" if needed else "the message"
    earlier, latest = sittings.recommendations_with_corrections(db, chair, sitting), latest_recommendation(db, chair)
    place = letter_place(sitting, earlier, latest)
    next_review = next_review_today(db, chair, advice, changes_a_size=bool(changes))
    return Draft(
        advice=advice,
        wording=wording(db, chair, review)[advice],
        message=typed_text(message, what, longest=4000, lines=True, required=needed),
        adaptations=adaptations.stored(changes),
        signed_by=chair.person.name,
        items=items,
        letter=letter_facts(db, chair, sitting, place, next_review=next_review),
        replaces_signed_at=place.replaced.created_at if place.replaced else None,
        replaces_id=place.replaced.id if place.replaced else None,
        meeting_id=place.filed_under.id if place.filed_under else None,
        departure=departure,
    )


def standing_at(db: Db, member: Member, sitting: Sitting) -> Recommendation | None:
    return next(reversed(sittings.recommendations_at(db, member, sitting)), None)


def signs_in(db: Db, member: Member, texts: Sequence[str]) -> list[str]:
    """List the signs of unblinded content in a message and its items for the sponsor."""
    if member.trial_is_unblinded:
        return []
    return signs_in_text("\n".join(texts), plan_versions.plan_in_force(db, member))


def sign(
    db: Db,
    member: Member,
    sitting_id: UUID,
    *,
    advice: Advice,
    message: str,
    password: str,
    code: str = "",
    adopt: bool = False,
    replaces: UUID | None = None,
    despite_signs: bool = False,
    own: OwnChoice = _NO_CHOICE,
    items: Sequence[str] = (),
    previewed: str | None = None,
) -> Recommendation:
    """Sign the board's recommendation at a review or a meeting, and send it to the sponsor.

    A further recommendation at the same one must name that which it `replaces`, so none is signed twice.
    `previewed` is the fingerprint of the draft that the chair saw, from which the letter must not differ.
    """
    db.lock(member.trial_id)
    chair, sitting = deputies.presiding(db, member, sitting_id)
    standing = standing_at(db, chair, sitting)
    if replaces and not standing:
        raise Refused(f"Nothing has been signed for this {sitting.noun}, so there is nothing to replace.")
    if standing and replaces != standing.id:
        raise Refused(
            f"A recommendation has already been signed for this {sitting.noun}. "
            f"To replace it, start from the {sitting.noun}'s page."
        )
    insist_on_a_look(signs_in(db, chair, [message, *items]), despite_signs=despite_signs)
    drafted = partial(draft, db, chair, sitting_id, advice=advice, message=message, adopt=adopt, own=own, items=items)
    if previewed is not None and previewed != drafted().fingerprint:
        raise Refused(
            "Nothing was signed, because the letter has changed since its preview. Read it again, and then sign."
        )
    # Only now: a form that is sent twice has a spent code, and must not be told that nothing was signed.
    if not credentials.are_right(db, chair.person.account_id, password, code):
        where = f"{sitting.noun} {sitting.id}"
        db.afterwards(lambda later: audit.record(later, chair, Action.SIGNATURE_FAILED, where))
        raise Refused(f"Nothing was signed. {credentials.NOT_RIGHT}")
    text = drafted()
    tally = voting.tally(db, chair, sitting).as_signed(chair, advice)
    recommendation = Recommendation(
        review_id=sitting.review.id if sitting.review else None,
        meeting_id=text.meeting_id,
        supersedes_id=text.replaces_id,
        letter=text.letter.model_dump(mode="json"),
        **{name: getattr(text, name) for name in _TOLD_TO_THE_SPONSOR},
    )
    gate.add(db, chair, recommendation, Label.OPEN)
    add_items(db, chair, recommendation, text.items)
    give_reference(db, chair, recommendation)
    signed = Signature(
        signed_by=text.signed_by,
        email=chair.person.email,
        signed_at=recommendation.created_at,
        meaning=meaning_of_signature(is_acting_chair=chair.is_acting_chair),
        wording=text.wording,
        message=text.message,
        adaptations=adaptations.loaded(text.adaptations),
        items=text.items,
        letter=text.letter,
        reviewed=given_to_the_board(db, chair, sitting),
        tally=tally,
        departure=text.departure,
    )
    gate.write(db, chair, recommendation, Kind.SIGNATURE, signed.model_dump_json().encode())
    audit.announce(db, chair, Action.RECOMMENDATION_SIGNED, f"recommendation {recommendation.id}")
    tell(db, chair, Act.SIGN)
    return recommendation


def disclosure(db: Db, member: Member, review: Review) -> list[str]:
    """Say what the sponsor could work out from the changes that the rules propose."""
    member.require(Permission.SIGN)
    results = reviews.results_for_their_verdicts(db, member, review)
    return what_the_sponsor_learns(reviews.plan_of(db, member, review), results)
