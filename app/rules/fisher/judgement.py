"""The planned safety tests at one review."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import product
from typing import Any

from app.ledger.events import RuleMet
from app.ledger.judging import Judgement
from app.ledger.state import State
from app.record import Record
from app.rules.base.fields import EventGroup
from app.rules.base.judgement.conclusions import Conclusions, SafetyTest
from app.rules.base.judgement.judge import RuleJudge
from app.rules.base.judgement.needs import GroupCounts
from app.rules.fisher.fields import FisherRule, definition_of_test
from app.stats.binary.fisher import fisher_p
from app.stats.binary.rates import rate_difference, relative_risk
from app.stats.estimable import NotEstimable


class FisherResult(Record):
    divisor: int
    level: float
    tests: list[SafetyTest]


class FisherStored(Record):
    safety_tests: dict[str, FisherResult] = {}


class FisherJudge(RuleJudge[FisherRule, FisherStored]):
    stored = FisherStored

    def rules_met(self, judgement: Judgement) -> Iterator[RuleMet]:
        for name, result in self._results.items():
            planned = product(self.rules[name].events, self.context.plan.treatments)
            for (group, arm), test in zip(planned, result.tests, strict=True):
                if test.worse_in:
                    yield self.met(name, definition_of_test(group, arm.name))

    def results(self, judgement: Judgement, state: State, earlier: Mapping[str, Any]) -> dict[str, Any]:
        return {"safety_tests": self._results}

    @cached_property
    def _results(self) -> dict[str, FisherResult]:
        due = self.rules if "safety" in self.context.occasion.tests else {}
        return {name: self._result(name, rule) for name, rule in due.items()}

    @staticmethod
    def conclusions(stored: FisherStored) -> Conclusions:
        return Conclusions(safety_tests={name: result.tests for name, result in stored.safety_tests.items()})

    def _result(self, name: str, rule: FisherRule) -> FisherResult:
        plan = self.context.plan
        divisor = rule.divisor or len(rule.events) * len(plan.treatments)
        level, tests = rule.alpha / divisor, list[SafetyTest]()
        for place, group in enumerate(rule.events):
            counts = self.context.needs.group_counts(name, place)
            tests += [_test(group, counts, arm.name, plan.control.name, level) for arm in plan.treatments]
        return FisherResult(divisor=divisor, level=level, tests=tests)


def _test(group: EventGroup, counts: GroupCounts, arm: str, against: str, level: float) -> SafetyTest:
    treatment, control = counts.arms[arm], counts.arms[against]
    p = fisher_p(treatment=treatment, control=control)
    is_significant = not isinstance(p, NotEstimable) and p <= level
    is_worse = is_significant and (treatment.rate > control.rate) == counts.is_harm
    clustered = counts.clustered.get(arm)
    return SafetyTest(
        label=group.label,
        population=counts.population,
        arm=arm,
        treatment=treatment,
        control=control,
        difference=clustered.estimate if clustered else rate_difference(treatment=treatment, control=control),
        relative_risk=relative_risk(treatment=treatment, control=control),
        background=group.background,
        p=p,
        worse_in="treatment" if is_worse else "control" if is_significant else None,
        clustered_p=clustered.p if clustered else None,
    )
