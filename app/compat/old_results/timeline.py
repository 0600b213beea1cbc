"""The reviews of a trial begun under the first release, in order, each with the looks that it made.

Reviews from before the first results at hand are pieced together from the traces that they left in those results.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

from app.analysis.results import Results
from app.compat.old_results.fields import closed_part
from app.compat.old_results.reading import History, histories_in, number_of
from app.compat.old_results.records import OldLook, OldReview, PlanMatch
from app.ledger.events import Restart
from app.plans.plan import Plan
from app.rules.base.which_review import Occasion

_Place = tuple[int, int]
"""The number of the latest planned review, and how many other reviews have followed it."""


def old_reviews(chain: Sequence[Results], plans: Sequence[Plan], matches: Sequence[PlanMatch]) -> list[OldReview]:
    recorded = [_recorded(*each) for each in zip(chain, plans, matches, strict=True)]
    return [*_traced(chain[0], plans[0], matches[0]), *recorded]


def _recorded(results: Results, plan: Plan, match: PlanMatch) -> OldReview:
    occasion, diagnostic = results.open.occasion, closed_part(results).diagnostic
    automatic = [each for each in results.open.adaptations if each.review == occasion.number]
    own = [history for history in histories_in(results, plan) if history[-1].is_own]
    return OldReview(
        occasion=occasion,
        cutoff=results.open.cutoff,
        plan=plan,
        match=match,
        plan_version=results.provenance.plan_version if match in ("own", "likely") else None,
        results=results,
        looks=[look for history in own for look in _with_those_before(history, len(history) - 1)],
        adopted=[each for each in results.open.adaptations if each not in automatic],
        automatic=automatic,
        offer=_offer_at(results, occasion.number),
        is_increased=diagnostic is not None and any(each.kind == "size" for each in diagnostic.proposals),
    )


def _with_those_before(history: History, place: int) -> list[OldLook]:
    """Return the look at this place, after any unanalysed looks that come just before it.

    A look that was held elsewhere or assumed is taken to have tested what the next one did.
    """
    look = history[place]
    before = list(takewhile(lambda each: each.source != "analysed", reversed(history[:place])))
    return [*(replace(each, meaning=look.meaning, same_as=look.same_as) for each in reversed(before)), look]


def _offer_at(results: Results, number: int | None) -> Restart | None:
    memory = closed_part(results).diagnostic_memory
    offer = memory and (memory.offered or memory.restart)
    return offer if offer and offer.review == number else None


def _traced(results: Results, plan: Plan, match: PlanMatch) -> Iterator[OldReview]:
    last, adaptations = results.last_review, results.open.adaptations
    if last is None:
        return
    looks = _earlier_looks(results, plan)
    names = _names_of_earlier_reviews(results, plan, looks)
    places = sorted(names)
    for place in places:
        number, name, own = None if place[1] else place[0], names[place], looks.get(place, [])
        # The command took the reviews before its first run as held, and forgot that unless the run made a look.
        is_first_run = place == places[0] and number is not None and results.provenance.plan_version is None
        assumes = is_first_run or any(look.source == "assumed" for look in own)
        is_planned = number is not None and number <= len(plan.reviews)
        tests = plan.reviews[place[0] - 1].tests if is_planned else ("efficacy",) if own else ()
        its_match = _earlier_match(results, match, is_latest=place == places[-1])
        is_same_version = its_match == match and match in ("own", "likely")
        yield OldReview(
            occasion=Occasion(name=name, number=number, tests=tests, assumes_earlier_reviews=assumes),
            cutoff=last.cutoff if place == places[-1] else None,
            plan=plan,
            match=its_match,
            plan_version=results.provenance.plan_version if is_same_version else None,
            results=None,
            looks=own,
            adopted=[each for each in adaptations if (each.review, 0) < place],
            offer=_offer_at(results, number),
            is_increased=any(each.kind == "size" and each.review == number for each in adaptations),
        )


def _earlier_looks(results: Results, plan: Plan) -> dict[_Place, list[OldLook]]:
    found: dict[_Place, list[OldLook]] = {}
    memory = closed_part(results).diagnostic_memory
    for history in histories_in(results, plan):
        # A restart wiped the looks before it.
        place = (memory.restart.review if memory and memory.restart else 0, 0)
        for index, look in enumerate(history):
            place = (look.number, 0) if look.number else (place[0], place[1] + 1)
            if look.source == "analysed" and not look.is_own:
                found.setdefault(place, []).extend(_with_those_before(history, index))
    return found


def _names_of_earlier_reviews(results: Results, plan: Plan, looks: dict[_Place, list[OldLook]]) -> dict[_Place, str]:
    """Name the earlier reviews of which old results show a trace, by their places in time.

    The latest of them is always the review that the results name as the last.
    """
    last, memory, today = results.last_review, closed_part(results).diagnostic_memory, results.open.occasion.number
    assert last is not None
    numbers = {results.last_planned_number, number_of(plan, last.name) or 0}
    numbers |= {each.review for each in results.open.adaptations}
    if memory:
        numbers |= {memory.last_review, *(each.review for each in (memory.offered, memory.restart) if each)}
    names = {
        (number, 0): review.name
        for number, review in enumerate(plan.reviews, start=1)
        if number in numbers and (today is None or number < today)
    }
    names |= {place: own[-1].review for place, own in looks.items()}
    latest = max(names, default=(0, 0))
    if names.get(latest) != last.name:
        names[latest[0], latest[1] + 1] = last.name
    return names


def _earlier_match(results: Results, match: PlanMatch, *, is_latest: bool) -> PlanMatch:
    """Judge how well the plan at hand matches that of a review before these results.

    Results name the plan of the review before them, and the server numbers its versions.
    """
    assert results.last_review is not None
    if results.last_review.plan_sha256 != results.provenance.plan.sha256:
        return "amended-before"
    is_same_plan = is_latest or results.provenance.plan_version == 1
    return "likely" if match == "own" and not is_same_plan else match
