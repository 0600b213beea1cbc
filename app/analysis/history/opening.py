"""The ledger as a review finds it: the earlier events, and all that has happened since."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.analysis.history.unrecorded import assumed_looks, held_looks
from app.ledger.adaptations import Adaptation
from app.ledger.events import AdaptationAccepted, AdaptationWithdrawn, PlanAdopted, StopAccepted, StopWithdrawn
from app.ledger.folding import Ledger
from app.ledger.judging import assume_looks
from app.plans.plan import Plan
from app.plans.terms import adoption_of
from app.rules.base.which_review import Occasion
from app.rules.resizing import adapted


@dataclass(frozen=True)
class Since:
    """What has happened since the last review, as the server or the user tells it."""

    adaptations: Sequence[Adaptation] = ()
    """All those in force, from whichever review."""
    earlier_plans: Sequence[Plan] = ()
    """The versions that were in force before today's, oldest first. Those that the ledger has are passed over."""
    is_stopped: bool | None = None
    """Whether the sponsor has accepted a recommendation to stop. None leaves that as the ledger has it."""


def open_ledger(past: Ledger, plan: Plan, version: int | None, occasion: Occasion, since: Since) -> Ledger:
    """Bring the ledger up to the moment of this review, with `plan` in force."""
    ledger = with_adaptations(past, since.adaptations)
    if since.is_stopped not in (None, ledger.state.is_stopped):
        ledger = ledger.plus(StopAccepted() if since.is_stopped else StopWithdrawn())
    for each in not_yet_adopted(ledger, since.earlier_plans):
        ledger = _with_held_looks(with_plan(ledger, each, None), each, plan)
    ledger = _with_held_looks(with_plan(ledger, plan, version), plan, plan)
    if occasion.assumes_earlier_reviews and not ledger.state.reviews:
        ledger = assume_looks(ledger, assumed_looks(adapted(plan, ledger.state.adaptations), ledger.state, occasion))
    return ledger


def with_adaptations(ledger: Ledger, in_force: Sequence[Adaptation]) -> Ledger:
    """Record the acceptances and withdrawals that leave just these adaptations in force.

    A size that an amendment has overruled stays on record, since the final test that it fixed still applies. A restart
    outlasts an amendment, and so can still be withdrawn.
    """

    def is_withdrawn(adaptation: Adaptation) -> bool:
        if adaptation != adaptation.overruled():
            return adaptation not in in_force
        return adaptation.kind == "restart" and not any(map(adaptation.is_same_change, in_force))

    had = ledger.state.adaptations
    withdrawn = [each for each in had if is_withdrawn(each)]
    kept = [each for each in had if each not in withdrawn]
    accepted = [each for each in in_force if not any(each.is_same_change(other) for other in kept)]
    return ledger.plus(
        *(AdaptationWithdrawn(adaptation=each) for each in withdrawn),
        *(AdaptationAccepted(adaptation=each) for each in accepted),
    )


def with_plan(ledger: Ledger, plan: Plan, version: int | None) -> Ledger:
    """Adopt a plan, unless it is in force and no restart has changed what its tests mean."""
    return with_adoption(ledger, adoption_of(plan, version, ledger.state.restart))


def with_adoption(ledger: Ledger, event: PlanAdopted) -> Ledger:
    state = ledger.state
    is_in_force = state.plans and state.plans[-1].plan_digest == event.plan_digest and state.terms.is_same(event.terms)
    return ledger if is_in_force else ledger.plus(event)


def not_yet_adopted(ledger: Ledger, plans: Sequence[Plan]) -> Sequence[Plan]:
    """Pass over these plans as far as the ledger has them in that order, or as far as the one in force."""
    digests, had = [adoption_of(plan).plan_digest for plan in plans], [each.plan_digest for each in ledger.state.plans]
    known = 0
    for digest in had:
        while digests[known : known + 1] == [digest]:
            known += 1
    if had and had[-1] in digests:
        known = max(known, digests.index(had[-1]) + 1)
    return plans[known:]


def _with_held_looks(ledger: Ledger, plan: Plan, today: Plan) -> Ledger:
    """Record the looks that `plan` says were held elsewhere, if it tells of them as today's plan does.

    Such a look had the bounds of the first plan that tells of it in that way.
    """
    told = [[(review.name, review.held) for review in each.reviews if review.held] for each in (plan, today)]
    return assume_looks(ledger, held_looks(plan, ledger.state)) if told[0] == told[1] else ledger
