"""The sponsor's answer to a recommendation."""

from collections.abc import Sequence
from uuid import UUID

from sqlalchemy import exists

from app.firewall import audit, gate, memberships
from app.firewall.audit import Action
from app.firewall.policy import HOLDERS, Member, Permission
from app.firewall.refusals import Refused
from app.firewall.text import typed_text
from app.store.base import Label
from app.store.database import Db
from app.store.records import Answer, Recommendation
from app.trials.history import accepted_recommendations, history, recommendation_on


def answer_to(db: Db, member: Member, recommendation: Recommendation) -> Answer | None:
    return db.scalar(gate.visible(member, Answer).where(Answer.recommendation_id == recommendation.id))


def unanswered(db: Db, member: Member) -> Sequence[Recommendation]:
    is_answered = exists().where(Answer.recommendation_id == Recommendation.id)
    return db.scalars(gate.visible(member, Recommendation).where(~is_answered)).all()


def answer(db: Db, member: Member, recommendation_id: UUID, *, accept: bool, note: str) -> Answer:
    member.require(Permission.ANSWER)
    db.lock(member.trial_id)
    recommendation = gate.find(db, member, Recommendation, recommendation_id)
    if answer_to(db, member, recommendation) is not None:
        raise Refused("This recommendation has already been answered.")
    last = history(db, member.blinded).last
    latest = recommendation_on(db, member, last) if last else None
    if accept and latest is not recommendation and _changes_adaptations(db, member, recommendation):
        raise Refused(
            "A later review, correction or recommendation has overtaken this change, so it can only be declined."
        )
    if member.side is Label.CLOSED and note.strip():
        raise Refused("You have read a closed report, so leave the note blank. A message can give your reasons.")
    note = typed_text(
        note,
        "a note" if accept else "the reason for declining",
        longest=4000,
        lines=True,
        required=not accept and member.side is Label.OPEN,
    )
    given = Answer(recommendation_id=recommendation.id, accepted=accept, note=note, answered_by=member.person.name)
    gate.add(db, member, given, Label.OPEN)
    audit.announce(db, member, Action.RECOMMENDATION_ANSWERED, f"recommendation {recommendation.id}")
    memberships.notify(db, member, HOLDERS[Permission.ATTEND])
    return given


def _changes_adaptations(db: Db, member: Member, recommendation: Recommendation) -> bool:
    """Say whether accepting a recommendation would change the adaptations in force.

    It would bring in its own, or end those of a recommendation that it replaced.
    """
    accepted = accepted_recommendations(db, member)
    standing = [
        row
        for row in gate.rows(db, member, Recommendation)
        if row.review_id == recommendation.review_id and (row.id in accepted or row is recommendation)
    ]
    ends_some = len(standing) > 1 and standing[-1] is recommendation and bool(standing[-2].adaptations)
    return bool(recommendation.adaptations) or ends_some
