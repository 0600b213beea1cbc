"""A Bayesian rule in the check of a plan: its thresholds, and its trials summed exactly."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from app.rules.base.characteristics.comparison import ComparisonCharacteristics
from app.rules.base.characteristics.followed import FollowedTrials
from app.rules.base.characteristics.results import (
    UNKNOWN_POSTERIOR_ERROR,
    CheckTable,
    Computed,
    TableColumn,
    TableRow,
    as_cell,
    largest,
)
from app.rules.base.characteristics.scenarios import RuleScenario, Variant
from app.rules.base.characteristics.tables import scenario_tables
from app.rules.bayesian.design import success_thresholds
from app.rules.bayesian.fields import BayesianRule
from app.stats.estimable import NotEstimable
from app.stats.operating.bayesian import BayesianJudge
from app.stats.operating.course import TwoArmCourse
from app.stats.operating.lattice import sum_exactly


class BayesianCharacteristics(ComparisonCharacteristics[BayesianRule]):
    error_method = "exact summation"
    error_note = "A Bayesian rule has the largest type I error that is found in its scenarios without benefit."

    def tables(self) -> Iterator[CheckTable]:
        if self.runs_scenarios:
            yield self._thresholds_table()
        yield from scenario_tables(self)

    def follow_course(
        self, course: TwoArmCourse, scenario: RuleScenario, variant: Variant
    ) -> FollowedTrials | NotEstimable:
        if variant == "formula":
            return NotEstimable("a Bayesian rule has no normal approximation")
        if scenario.rates is None or not self.counts_subjects:
            return NotEstimable("a Bayesian rule is summed only over reviews that are timed by subjects")
        judge = self._judge if variant != "futility-ignored" else replace(self._judge, futility={})
        return FollowedTrials(sum_exactly(course, judge, scenario.rates), "exact summation")

    @property
    def may_ignore_futility(self) -> bool:
        return self.rule.futility_below is not None

    def omission_notes(self) -> Iterator[str]:
        yield from super().omission_notes()
        if gated := [f"“{name}”" for name, rule in self.plan.rules_of(BayesianRule).items() if rule.after]:
            yield (
                f"The gated rules ({', '.join(gated)}) stop no trial. Their own chances depend on how the endpoints "
                "go together, which a plan does not state."
            )

    def type_one_error(self) -> Computed | NotEstimable:
        errors = [self.scenario_figure(each, "type-one-error") for each in self.scenarios if each.is_null]
        return largest(errors) if errors else UNKNOWN_POSTERIOR_ERROR

    @property
    def _futility_limits(self) -> dict[int, float]:
        """The limit on the predictive probability, by the number of each review that tests it."""
        limit = self.rule.futility_below
        return dict.fromkeys(self.plan.interims_testing("futility"), limit) if limit else {}

    @cached_property
    def _judge(self) -> BayesianJudge:
        return BayesianJudge(
            course=self.course,
            success={number - 1: each for number, each in success_thresholds(self.plan, self.rule).items()},
            futility={number - 1: limit for number, limit in self._futility_limits.items()},
            prior=self.rule.engine_prior,
            better=self.endpoint.better,
            truths=[each.rates for each in self.scenarios if each.rates and each.interims == self.whole.interims],
        )

    def _thresholds_table(self) -> CheckTable:
        plan, success, futility = self.plan, success_thresholds(self.plan, self.rule), self._futility_limits
        return CheckTable(
            topic="bounds",
            title=f"The thresholds of “{self.name}”",
            method="formula",
            rows_are="Review",
            columns=[
                TableColumn(name="Success", note="posterior probability above", unit="chance"),
                TableColumn(name="Futility", note="predictive probability below", unit="chance"),
            ],
            rows=[
                TableRow(label=plan.reviews[n - 1].name, cells=[as_cell(success.get(n)), as_cell(futility.get(n))])
                for n in sorted({*success, *futility})
            ],
        )
