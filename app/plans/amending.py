"""What an amendment may not do once the trial has had a review: rewrite its history."""

from collections.abc import Collection, Iterator, Sequence

from app.plans.designs import promising_zone_of
from app.plans.diagnostic import MEASURES
from app.plans.plan import Plan
from app.plans.rules import BoundariesRule, PromisingZoneRule


def amendment_faults(earlier: Sequence[Plan], after: Plan, held: Collection[int]) -> Iterator[str]:
    """`earlier` has every version that has been in force. `held` numbers the planned reviews released."""
    before = earlier[-1]
    for number in sorted(held):
        name = before.reviews[number - 1].name
        if number > len(after.reviews) or after.reviews[number - 1].name != name:
            yield f"“{name}” has been held. Keep it as review {number} of the amended plan."
        elif (number == len(before.reviews)) != (number == len(after.reviews)):
            yield f"“{name}” has been held, so an amendment cannot change whether it is the final analysis."
    if sum(bool(review.held) for review in before.reviews) != sum(bool(review.held) for review in after.reviews):
        yield "A review has been released, so an amendment cannot change which reviews were `held` elsewhere."
    yield from _changed_final_tests(earlier, after, held)
    old, new = [name for plan in earlier for name in plan.rules_of(BoundariesRule)], after.rules_of(BoundariesRule)
    dropped, added = [name for name in old if name not in new], [name for name in new if name not in old]
    if dropped and added:
        yield (
            f"The rule `{added[0]}` would start with no alpha spent. Keep the name `{dropped[0]}`, by which its looks "
            "are known."
        )
    if before.diagnostic and after.diagnostic:
        kept = {endpoint.name for endpoint in after.diagnostic.endpoints}
        for name in (endpoint.name for endpoint in before.diagnostic.endpoints if endpoint.name not in kept):
            yield f"Keep the endpoint “{name}” under that name, by which its looks and its threshold are known."
    if (before.diagnostic is None) != (after.diagnostic is None):
        yield "An amendment cannot turn a randomised trial into a diagnostic one, or the reverse."


def _changed_final_tests(earlier: Sequence[Plan], after: Plan, held: Collection[int]) -> Iterator[str]:
    """It goes by the schedule alone, so that it says nothing of the zone in which the result fell."""
    before = earlier[-1]
    is_held = any(
        len(plan.reviews) - 1 in held and plan.diagnostic and plan.diagnostic.promising_zone for plan in earlier
    )
    if is_held and _weighted_claims(before) != _weighted_claims(after):
        yield (
            "The review that applies `promising_zone` has been held. Keep its `test` and, if that is `weighted`, the "
            "endpoints with their goals and thresholds, on which the final analysis depends."
        )
    for name, zone in before.rules_of(PromisingZoneRule).items():
        rule = zone.boundaries
        is_applied = any(len(plan.reviews) - 1 in held and promising_zone_of(plan, rule) for plan in earlier)
        if is_applied and rule in after.rules_of(BoundariesRule) and _weighs(before, rule) != _weighs(after, rule):
            yield (
                f"The review that applies `{name}` has been held. Keep the rule, its `test` and its endpoint, on "
                "which the final analysis depends."
            )


def _weighs(plan: Plan, rule: str) -> str | None:
    """The endpoint whose stages the final test weights, if it does."""
    zone = promising_zone_of(plan, rule)
    endpoint = plan.rules_of(BoundariesRule)[rule].endpoint
    return endpoint + plan.endpoints[endpoint].meaning() if zone and zone.test == "weighted" else None


def _weighted_claims(plan: Plan) -> set[tuple[str, str]]:
    section = plan.diagnostic
    if not (section and section.promising_zone and section.promising_zone.test == "weighted"):
        return set()
    return {
        (each.name, section.claim(each, measure, each.threshold)) for each in section.endpoints for measure in MEASURES
    }
