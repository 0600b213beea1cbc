"""A Bayesian rule in R."""

from collections.abc import Iterator

from app.document.r_syntax import Call, call, heading, unchecked
from app.rules.base.r_check.check import RuleCheck
from app.rules.bayesian.fields import BayesianRule
from app.rules.bayesian.judgement.results import BayesianStored
from app.stats.comparison import benefit_sign


class BayesianCheck(RuleCheck[BayesianRule, BayesianStored]):
    def calls(self) -> Iterator[Call]:
        plan = self.context.plan
        for name, result in self.stored.bayesian.items():
            rule = self.rules[name]
            outcomes, endpoint = self.context.endpoints[rule.endpoint].outcomes.arms, plan.endpoints[rule.endpoint]
            arms = [outcomes[arm.name].counts for arm in (plan.treatment_of(rule), plan.control)]
            priors = rule.prior.control_log_odds, rule.prior.log_odds_ratio
            yield heading(f"The Bayesian rule '{name}': {endpoint.label}")
            yield call(
                "check_posterior",
                events=[arm.events for arm in arms],
                n=[arm.n for arm in arms],
                mean=[prior.mean for prior in priors],
                sd=[prior.sd for prior in priors],
                sign=benefit_sign(endpoint.better),
                probability=result.posterior.probability_better,
                needs=["posterior"],
            )
            if isinstance(result.predictive_probability, float):
                yield unchecked(
                    "The predictive probability sums over every final table, which is beyond a short script."
                )
