"""Whether the counts that make reviews due exist, and can be acted on without telling the sponsor a result."""

from collections.abc import Iterator

from app.language.problems import Path, Problem, unknown
from app.plans.plan import Plan


def due_count_problems(plan: Plan) -> Iterator[Problem]:
    counting = [name for name, endpoint in plan.endpoints.items() if endpoint.gives("events")]
    for index, when in enumerate(review.when for review in plan.reviews):
        if when is None:
            continue
        path: Path = ("reviews", index, "when")
        yield from unknown((*path, "endpoint"), when.endpoint, counting, "endpoint with events")
        yield from unknown((*path, "population"), when.population, plan.populations, "population")
        yield from unknown((*path, "arm"), when.arm, [arm.name for arm in plan.arms], "arm")
        if when.arm and plan.open:
            yield Problem(
                (*path, "arm"),
                "The sponsor would know this arm's events from the date of the review, and with an open pooled count "
                "it would know the split. Remove `arm`, or the plan's `open`.",
            )
        if when.arm and plan.has_masked_reviews:
            yield Problem((*path, "arm"), "A count of one arm would give away which is A. Remove it, or `masked`.")
