"""A toxicity bound in R."""

from collections.abc import Iterator
from math import inf
from typing import Any

from app.document.r_syntax import Call, call, heading, unchecked
from app.rules.base.beta_prior import RatePrior
from app.rules.base.r_check.check import RuleCheck
from app.rules.toxicity.design import planned_subjects
from app.rules.toxicity.fields import ToxicityRule
from app.rules.toxicity.judgement import ToxicityResult, ToxicityStored


class ToxicityCheck(RuleCheck[ToxicityRule, ToxicityStored]):
    def calls(self) -> Iterator[Call]:
        for name, result in self.stored.toxicity.items():
            rule, n = self.rules[name], result.counts.n
            yield heading(f"The toxicity bound of the rule '{name}'")
            if not n or rule.method == "table":
                yield unchecked("The bound is read from the plan's table." if n else "No subject is counted yet.")
            elif rule.method == "bayesian":
                prior = rule.prior or RatePrior()
                model = {"prior": [prior.events, prior.others], "above": rule.above, "events": result.counts.events}
                yield self._check("check_posterior_alert", rule, result, **model, probability=result.probability)
            else:
                size = planned_subjects(self.context.plan, rule)
                yield self._check("check_continuous_alert", rule, result, planned=size, alpha=rule.alpha)

    def _check(self, function: str, rule: ToxicityRule, result: ToxicityResult, **model: Any) -> Call:
        return call(function, n=result.counts.n, rate=rule.rate, bound=result.bound or inf, needs=["toxicity"], **model)
