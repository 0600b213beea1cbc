"""A Bayesian rule in R."""

from collections.abc import Iterator

from app.document.r_syntax import Call, call, heading, unchecked
from app.rules.base.r_check.check import RuleCheck
from app.rules.bayesian.fields import BayesianRule
from app.rules.bayesian.judgement.results import BayesianResult, BayesianStored
from app.stats.bayes.prior import BetaPrior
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
            if result.posterior is None:
                yield unchecked("The rule is not judged, so there is no probability.")
                continue
            if isinstance(rule.engine_prior, BetaPrior):
                yield self._split(rule, rule.engine_prior, result)
                continue
            yield call(
                "check_posterior",
                events=[arm.events for arm in arms],
                n=[arm.n for arm in arms],
                mean=[prior.mean for prior in priors],
                sd=[prior.sd for prior in priors],
                sign=benefit_sign(endpoint.better),
                probability=result.probability,
                needs=["posterior"],
            )
            if isinstance(result.predictive_probability, float):
                yield unchecked(
                    "The predictive probability sums over every final table, which is beyond a short script."
                )

    def _split(self, rule: BayesianRule, prior: BetaPrior, result: BayesianResult) -> Call:
        plan, predictive = self.context.plan, result.predictive_probability
        endpoint, contrast = plan.endpoints[rule.endpoint], self.context.endpoints[rule.endpoint].contrasts
        totals = contrast[plan.treatment_of(rule).name].sufficient
        assert totals is not None
        ahead = {"final": round(sum(plan.planned_sizes(rule))), "threshold": rule.success[-1], "predictive": predictive}
        return call(
            "check_split_posterior",
            data=call("data.frame", needs=(), **totals),
            prior=[prior.treatment, prior.control],
            null=endpoint.null.effect(endpoint.better, is_ratio=False) or 0.0,
            probability=result.probability,
            **(ahead if isinstance(predictive, float) else {}),
            needs=["split_posterior"],
        )
