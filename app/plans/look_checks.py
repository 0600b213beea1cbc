"""Whether a boundaries rule's own `looks` fit the plan's reviews."""

from collections.abc import Iterator
from itertools import pairwise

from app.language.problems import Path, Problem, unknown
from app.plans.plan import Plan
from app.plans.rules import BlindedReestimationRule, BoundariesRule, PromisingZoneRule


def look_problems(plan: Plan) -> Iterator[Problem]:
    names = [review.name for review in plan.reviews]
    rules = {name: rule for name, rule in plan.rules_of(BoundariesRule).items() if rule.looks}
    for name, rule in rules.items():
        path: Path = ("rules", name, "looks")
        missing = [problem for look in rule.looks for problem in unknown((*path, look), look, names, "review")]
        yield from missing or _against_reviews(plan, path, rule)
    for name, other in plan.rules.items():
        if isinstance(other, PromisingZoneRule | BlindedReestimationRule) and other.boundaries in rules:
            yield Problem(
                ("rules", name, "boundaries"),
                f"A new size is worked out from the reviews' sizes, and `{other.boundaries}` has `looks` of its own. "
                "Remove its `looks`, or name another rule.",
            )


def _against_reviews(plan: Plan, path: Path, rule: BoundariesRule) -> Iterator[Problem]:
    *interims, last = reviews = [review for review in plan.reviews if review.name in rule.looks]
    for earlier, later in pairwise(reviews):
        if rule.looks[later.name] <= rule.looks[earlier.name]:
            yield Problem((*path, later.name), f"This look needs more information than the one at “{earlier.name}”.")
    bounds = {"efficacy": rule.efficacy, "futility": rule.futility, "harm": rule.harm}
    for review in interims:
        if not any(bounds.get(test) for test in review.tests):
            yield Problem(
                (*path, review.name),
                "This review tests none of the rule's bounds. Add `efficacy` to its `tests`, or remove this look.",
            )
    if last.held:
        yield Problem((*path, last.name), "The rule's last look cannot be already `held`. Add a look that is to come.")
