"""A trial's rows as ledger events: its plans, its reviews without their looks, its adaptations and its stops.

They are those that the member may see. A blinded member's hold no unscheduled review, and nobody's hold a result.
"""

from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple
from uuid import UUID

from app.firewall import gate
from app.firewall.policy import Member
from app.ledger.adaptations import Adaptation
from app.ledger.events import (
    AdaptationAccepted,
    AnyEvent,
    PlanAdopted,
    ReviewReleased,
    ReviewSuperseded,
    StopAccepted,
    StopWithdrawn,
)
from app.ledger.folding import Ledger
from app.plans.loading import load_plan
from app.plans.terms import adoption_of
from app.store.database import Db
from app.store.records import Advice, Answer, PlanVersion, Recommendation, Review
from app.trials.history import History, history


class _Acceptance(NamedTuple):
    review_id: UUID | None
    at: datetime
    adaptations: list[Adaptation]


def recorded(db: Db, member: Member) -> Ledger:
    """Return the history that the rows hold. The trial must have a plan in force for its state to have terms."""
    past, accepted = history(db, member), _accepted(db, member)
    versions = {row.id: row for row in gate.rows(db, member, PlanVersion) if row.in_force_at}
    plans = sorted(versions.values(), key=lambda version: version.number)
    stops = list(_stops(db, member))
    events: list[AnyEvent] = []
    for review in past.released:
        made_under = _sized_under([versions[each.plan_version_id] for each in past.releases_of(review)])
        while plans and plans[0].number <= made_under.number:
            events.append(_adoption(plans.pop(0)))
        while stops and stops[0][0] < review.created_at:
            events.append(stops.pop(0)[1])
        on_this_review = [each for each in accepted if each.review_id == review.id]
        events += _release(past, review, _taken_up(on_this_review, _resized_at(made_under, plans)))
    return Ledger((*events, *map(_adoption, plans), *(event for _, event in stops)))


def was_stopped(db: Db, member: Member, moment: datetime) -> bool:
    """Say whether an accepted stop stood at that moment. A run keeps no record of this, but the rows only grow."""
    reviews = sum(review.created_at <= moment for review in history(db, member).released)
    stops = sum(at < moment for at, _ in _stops(db, member))
    earlier: list[AnyEvent] = []
    for event in recorded(db, member).events:
        if isinstance(event, StopAccepted | StopWithdrawn):
            stops -= 1
        elif isinstance(event, ReviewReleased):
            reviews -= 1
        if min(reviews, stops) < 0:
            break
        earlier.append(event)
    return Ledger(tuple(earlier)).state.is_stopped


def accepted_on(db: Db, member: Member, review: Review) -> list[Adaptation]:
    """Return the adaptations of the last recommendation that was accepted on one release of a review."""
    return next((each.adaptations for each in reversed(_accepted(db, member)) if each.review_id == review.id), [])


def _accepted(db: Db, member: Member) -> list[_Acceptance]:
    """List the accepted recommendations, in the order of their signing."""
    times = {row.recommendation_id: row.created_at for row in gate.rows(db, member, Answer) if row.accepted}
    return [
        _Acceptance(row.review_id, times[row.id], [Adaptation.model_validate(each) for each in row.adaptations])
        for row in gate.rows(db, member, Recommendation)
        if row.id in times
    ]


def _taken_up(accepted: list[_Acceptance], resized_at: datetime | None) -> list[Adaptation]:
    """Return the adaptations that one review's accepted recommendations leave on record.

    Each recommendation cancels those of the one before, except a size that an amendment has overruled by then. The
    amendment may rest on that size, so the final test must still allow for it.
    """
    standing: list[Adaptation] = []
    for each in accepted:
        is_overruled = resized_at is not None and resized_at < each.at
        kept = [size for size in standing if is_overruled and size.kind == "size" and size not in each.adaptations]
        standing = [*kept, *each.adaptations]
    return standing


def _resized_at(version: PlanVersion, later: list[PlanVersion]) -> datetime | None:
    """Return the time at which an amendment first changed this version's final size or its number to enrol."""
    return next((each.in_force_at for each in later if _sizes(each) != _sizes(version)), None)


def _release(past: History, review: Review, taken_up: list[Adaptation]) -> Iterator[AnyEvent]:
    """Yield the ledger's events for a released review.

    Its adaptations come straight after it, so that a later size overrules them whenever they were accepted.
    """
    if review.supersedes_id:
        yield ReviewSuperseded()
    yield ReviewReleased(name=review.name, number=review.number, cutoff=review.cutoff, is_routine=review.is_routine)
    if past.correction_of(review) is None:
        for adaptation in (*map(Adaptation.model_validate, review.adaptations), *taken_up):
            yield AdaptationAccepted(adaptation=adaptation)


def _sized_under(versions: list[PlanVersion]) -> PlanVersion:
    """Choose, from the versions of a review and its corrections, the first that has the size of the last.

    A correction so stays where its review was, and cannot bring back a size that an amendment has since overruled.
    """
    return next(each for each in versions if _sizes(each) == _sizes(versions[-1]))


def _sizes(version: PlanVersion) -> tuple[int, int]:
    terms = _adoption(version).terms
    return terms.size, terms.target


def _stops(db: Db, member: Member) -> Iterator[tuple[datetime, StopAccepted | StopWithdrawn]]:
    """Yield the time of each accepted recommendation, and the event of a stop or of no stop that it makes.

    One is left out if a recommendation that was signed later had been accepted by then.
    """
    signed = {row.id: row for row in gate.rows(db, member, Recommendation)}
    latest: Recommendation | None = None
    for answer in gate.rows(db, member, Answer):
        row = signed[answer.recommendation_id]
        if answer.accepted and (latest is None or row.created_at > latest.created_at):
            latest = row
            yield answer.created_at, StopAccepted() if row.advice is Advice.STOP else StopWithdrawn()


def _adoption(version: PlanVersion) -> PlanAdopted:
    return _adoption_of_text(version.file, version.text, version.number)


@lru_cache(maxsize=256)
def _adoption_of_text(file: str, text: str, number: int) -> PlanAdopted:
    return adoption_of(load_plan(file, text), number)
