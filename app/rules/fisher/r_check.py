"""The planned safety tests in R."""

from collections.abc import Iterator

from app.document.numbers import because
from app.document.r_syntax import Call, call, heading, unchecked
from app.rules.base.r_check.check import RuleCheck
from app.rules.fisher.fields import FisherRule
from app.rules.fisher.judgement import FisherStored
from app.stats.estimable import NotEstimable


class FisherCheck(RuleCheck[FisherRule, FisherStored]):
    def calls(self) -> Iterator[Call]:
        plan = self.context.plan
        for name, result in self.stored.safety_tests.items():
            yield heading(f"The safety tests of the rule '{name}' (rpact has no such rule)")
            for test in result.tests:
                what, arms = f"{test.label}, {test.arm} against {plan.control.name}", (test.treatment, test.control)
                if isinstance(test.p, NotEstimable):
                    yield unchecked(f"{what}: {because(test.p)}.")
                else:
                    events, n = [arm.events for arm in arms], [arm.n for arm in arms]
                    yield call("check_fisher", f"{what}:", events=events, n=n, p=test.p, needs=["fisher"])
