"""What an amendment may not do once the trial has had a review: rewrite its history."""

from collections.abc import Collection, Iterator, Sequence

from app.plans.plan import Plan
from app.plans.rules import BoundariesRule


def amendment_faults(earlier: Sequence[Plan], after: Plan, held: Collection[int]) -> Iterator[str]:
    """`earlier` has every version that has been in force. `held` numbers the planned reviews that have been "
    "released."""
    before = earlier[-1]
    for number in sorted(held):
        name = before.reviews[number - 1].name
        if number > len(after.reviews) or after.reviews[number - 1].name != name:
            yield f"“{name}” has been held. Keep it as review {number} of the amended plan."
        elif (number == len(before.reviews)) != (number == len(after.reviews)):
            yield f"“{name}” has been held, so an amendment cannot change whether it is the final analysis."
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
