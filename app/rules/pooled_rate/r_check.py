"""A limit on the pooled rate in R."""

from collections.abc import Iterator

from app.document.r_syntax import Call, call, heading
from app.rules.base.r_check.check import RuleCheck
from app.rules.pooled_rate.fields import PooledRateRule
from app.rules.pooled_rate.judgement import PooledRateStored


class PooledRateCheck(RuleCheck[PooledRateRule, PooledRateStored]):
    def calls(self) -> Iterator[Call]:
        plan = self.context.plan
        for name, result in self.stored.pooled_rates.items():
            endpoint, counts = plan.endpoints[self.rules[name].endpoint], result.counts
            worse = "<=" if endpoint.better == "higher" else ">="
            yield heading(f"The pooled rate of the rule '{name}': {endpoint.label}")
            found = Call(f"isTRUE({counts.events} / {counts.n} {worse} {result.limit!r})")
            yield call("compare", "limit reached (1 is yes)", result.triggered, found)
