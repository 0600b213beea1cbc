"""The ledger of a trial whose results were stored before there was one.

Each look is taken from the review that first made it, and keeps the bounds that it used. What the results lack is
derived from the plan where that gives the same bounds, and is otherwise taken in the way that claims least.
"""

from collections.abc import Sequence
from hashlib import sha256
from math import isclose

from app.analysis.history.opening import with_adaptations, with_adoption
from app.analysis.results import Results
from app.compat.old_results import cautions as import_cautions
from app.compat.old_results.designs import design_behind
from app.compat.old_results.fields import closed_part
from app.compat.old_results.looks import imported_look, with_fixed_test
from app.compat.old_results.records import OldLook, OldReview, PlanMatch
from app.compat.old_results.terms import Designed, terms_at
from app.compat.old_results.timeline import old_reviews
from app.compat.old_results.unrecorded import lost_steps, with_lost_comparison, with_planned_looks
from app.ledger.events import (
    AdaptationAccepted,
    AdaptationsProposed,
    LooksAssumed,
    PlanAdopted,
    Rejection,
    ReviewReleased,
)
from app.ledger.folding import Ledger
from app.ledger.judging import judge
from app.ledger.looks import Look
from app.ledger.state import State
from app.plans.plan import Plan
from app.plans.terms import adoption_of
from app.rules.boundaries.design.sequential import sequential_design
from app.rules.resizing import adapted


def import_results(
    chain: Sequence[Results], plans: Sequence[Plan], *, are_exact: bool = False, plan_sha256: str | None = None
) -> Ledger:
    """Return the history up to the last of `chain`, which has the standing reviews' results, oldest first.

    The chain may begin at any review, but has no gaps. `plans` has one for each: the very plan that it ran under if
    `are_exact`, and otherwise a stand-in. `plan_sha256`, of the stand-in's file, shows which ran under it.
    """
    if not chain:
        return Ledger()
    matches: list[PlanMatch] = ["own" if are_exact else _match(each, plan_sha256) for each in chain]
    reviews = old_reviews(chain, plans, matches)
    looks = [[(look, design_behind(look, review)) for look in review.looks] for review in reviews]
    ledger = Ledger()
    for place, review in enumerate(reviews):
        ledger = _with_plan(_with_adaptations(ledger, review), place, reviews, looks)
        ledger = with_planned_looks(_with_unanalysed_looks(ledger, review, looks[place]), review)
        ledger = with_lost_comparison(ledger, review, chain[0])
        released = _released(ledger, review, looks[place])
        ledger = ledger.plus(released, *(AdaptationAccepted(adaptation=each) for each in review.automatic))
        if review.results and closed_part(review.results).proposals:
            ledger = ledger.plus(AdaptationsProposed(adaptations=tuple(closed_part(review.results).proposals)))
    return ledger


def _match(results: Results, plan_sha256: str | None) -> PlanMatch:
    if plan_sha256 is None:
        return "likely"
    return "own" if results.provenance.plan.sha256 == plan_sha256 else "amended-since"


def _with_adaptations(ledger: Ledger, review: OldReview) -> Ledger:
    """Record the adaptations that were in force at an old review.

    Results leave out an adaptation that an amendment has overruled. It was not withdrawn, so it stays on record.
    """
    overruled = [each for each in ledger.state.adaptations if each.replaces != review.plan.reviews[-1].size]
    return with_adaptations(ledger, [*overruled, *review.adopted])


def _with_plan(ledger: Ledger, place: int, reviews: Sequence[OldReview], looks: Sequence[Designed]) -> Ledger:
    event = adoption_of(reviews[place].plan, reviews[place].plan_version, ledger.state.restart)
    terms = terms_at(place, event.terms, reviews, looks)
    if terms != event.terms:
        # The review's plan was not the one at hand, which must so count as an amendment when it is adopted.
        event = PlanAdopted(terms=terms, plan_digest=sha256(terms.model_dump_json().encode()).hexdigest())
    return with_adoption(ledger, event)


def _with_unanalysed_looks(ledger: Ledger, review: OldReview, looks: Designed) -> Ledger:
    """Record the looks that were held elsewhere or assumed, unless the hypothesis already has them."""
    for old, design in looks:
        account = ledger.state.drawn_on[old.test]
        last = max((look.number or 0 for look in account.looks_of(old.part)), default=0)
        is_new = (old.number or 0) > last and not account.is_late and account.test.name == old.test
        if old.source != "analysed" and is_new and not _is_drawn_for_a_later_size(review, old):
            look = imported_look(ledger.state, review, old, design)
            ledger = ledger.plus(LooksAssumed(looks=(_as_funded(ledger.state, look, ()),)))
    return ledger


def _is_drawn_for_a_later_size(review: OldReview, old: OldLook) -> bool:
    """Say whether an old look's bound was drawn for a size that an adaptation gave only later.

    The first release drew such bounds, but they were never used.
    """
    if old.kind != "boundaries" or old.same_as != old.test:
        return False
    changes = [*review.adopted, *review.automatic]
    written, resized = (sequential_design(adapted(review.plan, each), old.test).maximum for each in ([], changes))
    return isclose(old.used.max_information, resized) and not isclose(written, resized)


def _released(ledger: Ledger, review: OldReview, looks: Designed) -> ReviewReleased:
    """Make the ledger's event for an old review.

    The ledger finds what the looks rejected, so that a testing order holds as it would today.
    """
    state, name = ledger.state, review.occasion.name
    made = _looks_made(state, review, looks)
    event = review.occasion.released(review.cutoff).model_copy(update={"looks": made, "restart": review.offer})
    made = (*made, *lost_steps(ledger.plus(event).state, review))
    event = event.model_copy(update={"looks": made, "rejections": _unexplained_successes(state, made)})
    rejections = (*event.rejections, *judge(ledger.plus(event).state, [], review=name).rejections)
    event = event.model_copy(update={"looks": tuple(_as_funded(state, look, rejections) for look in made)})
    redrawn = judge(ledger.plus(event).state, [], review=name).redrawn
    return event.model_copy(update={"rejections": rejections, "redrawn": redrawn})


def _looks_made(state: State, review: OldReview, looks: Designed) -> tuple[Look, ...]:
    made = []
    analysed = [(old, design) for old, design in looks if old.source == "analysed"]
    for old, design in analysed:
        account = state.drawn_on[old.test]
        together = [each for each, _ in analysed if state.drawn_on[each.test] is account and each.part == old.part]
        # A copy of a rule has the looks of its original, and a step is decided once.
        original = next((each for each in together if each.test == account.test.name), together[0])
        if old is not original or (account.test.is_step and account.is_settled):
            continue
        look = with_fixed_test(imported_look(state, review, old, design), review, analysed)
        unknown = [
            *import_cautions.cautions_on_import(state, review, old, design, look),
            *(import_cautions.on_a_second_bound(each) for each in together if _has_lower_bound(each, old)),
        ]
        made.append(look.model_copy(update={"unknown": tuple(unknown)}))
    return tuple(made)


def _has_lower_bound(look: OldLook, other: OldLook) -> bool:
    bound, others = look.used.efficacy_z, other.used.efficacy_z
    return bound is not None and (others is None or bound < others)


def _unexplained_successes(state: State, looks: Sequence[Look]) -> tuple[Rejection, ...]:
    """Return the crossings of which only the verdict was kept, so that the ledger cannot find them for itself."""
    found: dict[str, Rejection] = {}
    for look in (each for each in looks if each.outcome == "efficacy" and not each.crosses):
        account = state.drawn_on[look.test]
        if not account.rejection and state.is_reached(account, found):
            alpha = state.level(account, found).held
            found[account.id] = Rejection(test=look.test, review=look.review, crossed_at=look.review, alpha=alpha)
    return tuple(found.values())


def _as_funded(state: State, look: Look, rejections: Sequence[Rejection]) -> Look:
    """Mark a look as unfunded, with no verdict of efficacy, if its hypothesis held no alpha.

    The first release judged each test by itself. One that its testing order had not reached showed nothing yet.
    """
    account = state.drawn_on[look.test]
    if account.test.is_bayesian or state.level(account, [state.drawn_on[each.test].id for each in rejections]).held:
        return look
    outcome = "continue" if look.outcome == "efficacy" else look.outcome
    return look.model_copy(update={"is_funded": False, "outcome": outcome})
