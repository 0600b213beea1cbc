"""A limit on the pooled rate at one review."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from app.ledger.events import RuleMet
from app.ledger.judging import Judgement
from app.ledger.state import State
from app.record import Record
from app.rules.base.judgement.judge import RuleJudge
from app.rules.pooled_rate.design import pooled_limits
from app.rules.pooled_rate.fields import PooledRateRule
from app.stats.binary.counts import Counts


class PooledRateResult(Record):
    counts: Counts
    limit: float
    triggered: bool


class PooledRateStored(Record):
    pooled_rates: dict[str, PooledRateResult] = {}


class PooledRateJudge(RuleJudge[PooledRateRule, PooledRateStored]):
    stored = PooledRateStored

    def rules_met(self, judgement: Judgement) -> Iterator[RuleMet]:
        return (self.met(name) for name, result in self._results.items() if result.triggered)

    def results(self, judgement: Judgement, state: State, earlier: Mapping[str, Any]) -> dict[str, Any]:
        return {"pooled_rates": self._results}

    @cached_property
    def _results(self) -> dict[str, PooledRateResult]:
        plan, results = self.context.plan, {}
        for name, rule in self.rules.items():
            if (limit := pooled_limits(plan, rule).get(self.context.occasion.number or 0)) is not None:
                counts, better = (
                    self.context.needs.pooled(rule.endpoint).outcomes.counts,
                    plan.endpoints[rule.endpoint].better,
                )
                triggered = counts.n > 0 and (counts.rate <= limit if better == "higher" else counts.rate >= limit)
                results[name] = PooledRateResult(counts=counts, limit=limit, triggered=triggered)
        return results
