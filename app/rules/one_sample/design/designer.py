"""A test of one rate before any data."""

import json
from collections.abc import Collection, Iterator, Sequence
from dataclasses import astuple
from functools import cached_property

from app.document.numbers import listed, significant, stated_percent
from app.endpoints.open import kinds_giving
from app.language.problems import Problem
from app.language.reviews import Test
from app.ledger.terms import PlannedTest
from app.rules.base.beta_prior import RatePrior
from app.rules.base.design import Define, RuleDesign
from app.rules.base.outline import PlanOutline
from app.rules.one_sample.design.stages import Staged
from app.rules.one_sample.fields import OneSampleRule
from app.stats.estimable import InvalidInput

_METHODS = {
    "table": "a table of counts",
    "simon-optimal": "Simon's optimal two-stage design",
    "simon-minimax": "Simon's minimax two-stage design",
    "triangular": "Whitehead's triangular test",
    "bayesian": "a beta-binomial model",
}
_FEW_STAGES = 6


def label_of_count(plan: PlanOutline, rule: OneSampleRule) -> str:
    label = plan.endpoints[rule.endpoint].label
    return f"{label} ({rule.arm or 'all arms together'})" if len(plan.arms) > 1 else label


class OneSampleDesign(RuleDesign[OneSampleRule]):
    @cached_property
    def staged(self) -> Staged:
        return Staged.in_plan(self.plan, self.rule)

    def reference_problems(self) -> Iterator[Problem]:
        yield from self._unknown_endpoint(self.rule.endpoint)
        yield from self._unfit_arms("arm", self.rule.arms)

    def check(self) -> None:
        plan, rule, endpoint = self.plan, self.rule, self.plan.endpoints[self.rule.endpoint]
        if not endpoint.gives("shares") or endpoint.imputation:
            raise InvalidInput("endpoint", f"must be {kinds_giving('shares')}, with no `imputation`")
        if plan.clusters:
            raise InvalidInput("type", "takes subjects to be independent, and here clusters are randomised")
        if rule.expected_rate and self.staged.good_rate(rule.expected_rate) <= self.staged.null:
            raise InvalidInput(
                "expected_rate", f"must be {endpoint.better} than `null_rate`, as the endpoint's `better` says"
            )
        if rule.power and rule.power <= 0.5:
            raise InvalidInput("power", "must be above 0.5")
        last = self.staged.stages[-1]
        if last.efficacy is None or not 0 < last.efficacy <= last.n:
            raise InvalidInput("stages", "must end with a bound for `efficacy` that some counts reach, and some do not")
        if last.n > plan.enrolment.target:
            raise InvalidInput("type", f"needs {last.n:,} subjects, which is more than `enrolment.target`")

    def compares_efficacy(self, tests: Collection[Test], number: int | None) -> bool:
        return "futility" in tests

    def tests_at(self, number: int) -> set[Test]:
        return {"efficacy"} if number == len(self.plan.reviews) else self._among(number, "efficacy", "futility")

    def planned_tests(self, define: Define) -> Iterator[PlannedTest]:
        test = define(self.rule.endpoint, next((arm for arm in self.plan.arms if arm.name == self.rule.arm), None))
        against = {
            part: json.dumps(json.loads(getattr(test, part)) | {"null_rate": self.rule.null_rate}, sort_keys=True)
            for part in ("hypothesis", "question")
        }
        own = {"name": self.name, "kind": "counts", "label": label_of_count(self.plan, self.rule)}
        yield test.model_copy(
            update=against | own | {"method": json.dumps([astuple(each) for each in self.staged.stages])}
        )

    def in_words(self, beside: Sequence[str]) -> Iterator[str]:
        rule, staged, stages = self.rule, self.staged, self.staged.stages
        text = (
            f"{label_of_count(self.plan, rule)}: against a rate of {stated_percent(rule.null_rate)}, by "
            f"{_METHODS[rule.method]}."
        )
        if rule.method == "bayesian":
            text += f" {_bayesian_in_words(rule)}"
        shown = stages if len(stages) <= _FEW_STAGES else stages[-1:]
        bounds = (
            f"{kind} at {words} of {stage.n:,}"
            for stage in shown
            for kind in ("futility", "efficacy")
            if (words := staged.bound_in_words(stage, kind))
        )
        opening = "The bounds are" if shown is stages else f"It has {len(stages)} stages, and ends with"
        yield (
            f"{text} {opening} {listed(bounds)}. Each stage counts the first subjects with an outcome, in order of "
            f"enrolment. The exact one-sided type I error is {significant(staged.error(stages))}."
        )


def _bayesian_in_words(rule: OneSampleRule) -> str:
    limits = {
        "at the end, success is a posterior probability above": rule.success,
        "before that, one above": rule.early_success,
        "early success is a predictive probability above": rule.predictive_success,
        "futility is a predictive probability below": rule.futility_below,
    }
    stated = "; ".join(f"{words} {limit:g}" for words, limit in limits.items() if limit)
    return f"The prior is {(rule.prior or RatePrior()).described}: {stated}."
