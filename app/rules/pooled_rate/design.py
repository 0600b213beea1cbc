"""A limit on the pooled rate before any data."""

from collections.abc import Iterator, Sequence

from app.document.numbers import stated_percent
from app.endpoints.open import kinds_giving
from app.language.problems import Problem
from app.language.reviews import Test
from app.rules.base.design import RuleDesign, for_each_review
from app.rules.base.outline import PlanOutline
from app.rules.pooled_rate.fields import PooledRateRule
from app.stats.estimable import InvalidInput


def pooled_limits(plan: PlanOutline, rule: PooledRateRule) -> dict[int, float]:
    """By the number of each interim review that tests futility."""
    return for_each_review(plan.interims_testing("futility"), rule.limit, "limit", "interim review that tests futility")


class PooledRateDesign(RuleDesign[PooledRateRule]):
    def reference_problems(self) -> Iterator[Problem]:
        return self._unknown_endpoint(self.rule.endpoint)

    def check(self) -> None:
        if not self.plan.endpoints[self.rule.endpoint].gives("shares"):
            raise InvalidInput("endpoint", f"must be {kinds_giving('shares')}")
        pooled_limits(self.plan, self.rule)

    def tests_at(self, number: int) -> set[Test]:
        return {"futility"} if number in self.plan.interims_testing("futility") else set()

    def in_words(self, beside: Sequence[str]) -> Iterator[str]:
        label, limits = self.plan.endpoints[self.rule.endpoint].label, map(stated_percent, self.rule.limit)
        yield f"{label}: a pooled rate of {', then '.join(limits)}, or worse, asks the board to consider stopping."
