"""A trial's rows as ledger events: its plans, its reviews without their looks, its adaptations and its stops.

They are those that the member may see. A blinded member's hold no unscheduled review, and nobody's hold a result.
"""

from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache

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
from app.ledger.state import Ledger
from app.plans.loading import load_plan
from app.plans.terms import adoption_of
from app.store.database import Db
from app.store.records import Advice, Answer, PlanVersion, Recommendation, Review
from app.trials.history import History, accepted_recommendations, history


def recorded(db: Db, member: Member) -> Ledger:
    """Return the history that the rows hold. The trial must have a plan in force for its state to have terms."""
    past, accepted = history(db, member), accepted_recommendations(db, member)
    versions = {row.id: row for row in gate.rows(db, member, PlanVersion) if row.in_force_at}
    plans = sorted(versions.values(), key=lambda version: version.number)
    # Of two accepted recommendations on one review, the one signed later counts.
    counting = {row.review_id: row for row in gate.rows(db, member, Recommendation) if row.id in accepted}
    stops = list(_stops(db, member))
    events: list[AnyEvent] = []
    for review in past.released:
        made_under = _sized_under([versions[each.plan_version_id] for each in past.releases_of(review)])
        while plans and plans[0].number <= made_under.number:
            events.append(_adoption(plans.pop(0)))
        while stops and stops[0][0] < review.created_at:
            events.append(stops.pop(0)[1])
        events += _release(past, review, counting.get(review.id))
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


def _release(past: History, review: Review, recommendation: Recommendation | None) -> Iterator[AnyEvent]:
    """Yield the ledger's events for a released review.

    Its adaptations come straight after it, so that a later size overrules them whenever they were accepted.
    """
    if review.supersedes_id:
        yield ReviewSuperseded()
    yield ReviewReleased(name=review.name, number=review.number, cutoff=review.cutoff, is_routine=review.is_routine)
    if past.correction_of(review) is None:
        for row in (*review.adaptations, *(recommendation.adaptations if recommendation else ())):
            yield AdaptationAccepted(adaptation=Adaptation.model_validate(row))


def _sized_under(versions: list[PlanVersion]) -> PlanVersion:
    """Choose, from the versions of a review and its corrections, the first that has the size of the last.

    A correction so stays where its review was, and cannot bring back a size that an amendment has since overruled.
    """
    sizes = [(terms.size, terms.target) for terms in (_adoption(version).terms for version in versions)]
    return versions[sizes.index(sizes[-1])]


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
