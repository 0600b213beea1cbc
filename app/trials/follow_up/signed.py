"""The board's recommendations with their answers and items, as the blinded side knows them."""

from datetime import UTC, datetime
from uuid import UUID

from pydantic import BaseModel

from app.firewall import gate
from app.firewall.policy import Member, Permission
from app.ledger.adaptations import Adaptation
from app.reports.recommendations import MatterArising, PastRecommendation
from app.store.database import Db
from app.store.records import Advice, Recommendation, Review
from app.trials import adaptations, answers, reviews
from app.trials.board.letters import facts_of
from app.trials.follow_up import items
from app.trials.follow_up.items import ItemStatus
from app.trials.history import history
from app.trials.states.transitions import RecordState

_ONE_OF_THE_RULES = "the plan"
_WITHDRAWN = "The review's correction withdrew this change, so it applies only if a later recommendation repeats it."


class AnswerStatus(BaseModel):
    accepted: bool
    note: str
    answered_by: str
    created_at: datetime


class RecommendationStatus(BaseModel):
    id: UUID
    adaptations: list[Adaptation]
    answer: AnswerStatus | None
    advice: Advice
    wording: str
    message: str
    signed_by: str
    signed_at: datetime
    review: str | None
    review_id: UUID | None
    review_was_corrected: bool
    state: RecordState = RecordState.AWAITING
    meeting: str | None = None
    """The name of the meeting at which it was signed, if that had an open session."""
    is_acting_chair: bool = False
    items: list[ItemStatus] = []

    @property
    def changes_in_words(self) -> list[str]:
        """Give each adaptation's sentence, and say so if a correction has withdrawn them."""
        withdrawn = [_WITHDRAWN] if self.adaptations and self.review_was_corrected else []
        return [*(each.text for each in self.adaptations), *withdrawn]


def recommendations_so_far(db: Db, member: Member) -> list[RecommendationStatus]:
    """List the trial's recommendations, oldest first. It goes by open rows alone, whoever asks."""
    member.require(Permission.SEE_STATUS)
    blinded = member.blinded
    past, all_items, found = history(db, blinded), items.listed(db, blinded), []
    for row in gate.rows(db, blinded, Recommendation):
        review = next((each for each in past.released if each.id == row.review_id), None)
        answer, facts = answers.answer_to(db, blinded, row), facts_of(row)
        found.append(
            RecommendationStatus(
                id=row.id,
                adaptations=_changes_as_told(db, blinded, row, review),
                answer=AnswerStatus.model_validate(answer, from_attributes=True) if answer else None,
                advice=row.advice,
                wording=row.wording,
                message=row.message,
                signed_by=row.signed_by,
                signed_at=row.created_at,
                review=review.name if review else None,
                review_id=review.id if review else None,
                review_was_corrected=review is not None and past.correction_of(review) is not None,
                state=answers.position_of(db, member, row).state,
                meeting=facts.meeting,
                is_acting_chair=facts.is_acting_chair,
                items=[each for each in all_items if each.recommendation_id == row.id],
            )
        )
    return found


def _changes_as_told(db: Db, blinded: Member, row: Recommendation, review: Review | None) -> list[Adaptation]:
    """Leave out which of several rules chose a size, since that says whether a result is promising, and which."""
    changes = adaptations.loaded(row.adaptations)
    rules = reviews.plan_of(db, blinded, review).rules if changes and review else {}
    sizing = {name for name, rule in rules.items() if rule.chooses_a_size}
    hidden = sizing if len(sizing) > 1 else set()
    return [each.model_copy(update={"rule": _ONE_OF_THE_RULES}) if each.rule in hidden else each for each in changes]


def past_recommendations(db: Db, member: Member) -> list[PastRecommendation]:
    """List the same for a report."""
    return [
        PastRecommendation(
            review=each.review or each.meeting or "Between reviews",
            signed_on=each.signed_at.astimezone(UTC).date(),
            wording=" ".join([each.wording, *each.changes_in_words]),
            message=" ".join([each.message, *(f"({item.number}) {item.text}" for item in each.items)]).strip(),
            accepted=each.answer.accepted if each.answer else None,
            answered_on=each.answer.created_at.astimezone(UTC).date() if each.answer else None,
            note=each.answer.note if each.answer else "",
            is_replaced=each.state is RecordState.REPLACED,
            arising=[matter_of(item) for item in each.items if item.is_arising],
        )
        for each in recommendations_so_far(db, member)
    ]


def matter_of(item: ItemStatus) -> MatterArising:
    if (given := item.answer) is None:
        return MatterArising(item.number, item.text, "Not yet answered.")
    lead = "Done." if given.is_done else "Accepted." if given.accepted else "Declined."
    answer = " ".join(filter(None, [lead, given.note, given.evidence and f"Evidence: {given.evidence}"]))
    return MatterArising(item.number, item.text, answer, given.owner, given.due)
