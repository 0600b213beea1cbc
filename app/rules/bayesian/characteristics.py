"""A Bayesian rule in the check of a plan: its thresholds, and its trials summed exactly."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from app.endpoints.open import design_of
from app.rules.base.characteristics.comparison import ComparisonCharacteristics
from app.rules.base.characteristics.followed import SCENARIO_FIGURES, FollowedTrials
from app.rules.base.characteristics.results import (
    UNKNOWN_POSTERIOR_ERROR,
    CheckTable,
    Computed,
    Method,
    TableColumn,
    TableRow,
    as_cell,
    largest,
)
from app.rules.base.characteristics.scenarios import RuleScenario, Variant
from app.rules.base.characteristics.splits import (
    NOT_A_SPLIT,
    SPLIT_FIGURES,
    SPLIT_NOTE,
    split_figure,
    splits_table,
    summed_over_splits,
)
from app.rules.base.characteristics.stated import Alternatives, StatedFigure
from app.rules.base.characteristics.tables import scenario_tables
from app.rules.bayesian.design import split_bounds, success_thresholds
from app.rules.bayesian.fields import BayesianRule
from app.stats.bayes.prior import Prior
from app.stats.estimable import NotEstimable
from app.stats.operating.bayesian import BayesianJudge
from app.stats.operating.course import TwoArmCourse
from app.stats.operating.lattice import sum_exactly
from app.stats.operating.splits import MOST_CASES, TOO_MANY_CASES, SplitLook


class BayesianCharacteristics(ComparisonCharacteristics[BayesianRule]):
    figures = {**SCENARIO_FIGURES, **SPLIT_FIGURES}
    error_method = "exact summation"
    error_note = "A Bayesian rule has the largest type I error that is found in its scenarios without benefit."

    def tables(self) -> Iterator[CheckTable]:
        if self.runs_scenarios:
            yield self._thresholds_table()
        if self._splits:
            yield splits_table(self, self._splits)
        yield from scenario_tables(self)

    def figure_fault(self, stated: StatedFigure) -> str | None:
        if stated.figure in SPLIT_FIGURES:
            return None if self._splits else NOT_A_SPLIT
        return super().figure_fault(stated)

    def recompute(self, stated: StatedFigure) -> Computed | float | NotEstimable:
        return split_figure(self._splits, stated) if stated.figure in SPLIT_FIGURES else super().recompute(stated)

    def alternatives(self, group: Sequence[StatedFigure]) -> Alternatives:
        if group[0].figure not in SPLIT_FIGURES:
            yield from super().alternatives(group)

    def method_notes(self, method: Method) -> Iterator[str]:
        if self._splits:
            yield SPLIT_NOTE

    def follow_course(
        self, course: TwoArmCourse, scenario: RuleScenario, variant: Variant
    ) -> FollowedTrials | NotEstimable:
        if variant == "formula":
            return NotEstimable("a Bayesian rule has no normal approximation")
        if self.endpoint.gives("split-of-cases"):
            if not self._splits:
                return NotEstimable(f"the reviews must be timed by events, and {TOO_MANY_CASES}")
            return summed_over_splits(self, self._splits, scenario, obey_futility=variant != "futility-ignored")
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
    def _splits(self) -> list[SplitLook]:
        """The looks with their thresholds as splits, if the reviews count cases and those are few enough to sum."""
        plan, final = self.plan, round(sum(self.plan.planned_sizes(self.rule)))
        model = design_of(self.endpoint).split_model(plan.allocation_ratio(self.rule))
        if model is None or self.counts_subjects or final > MOST_CASES:
            return []
        success, futility, looks = success_thresholds(plan, self.rule), self._futility_limits, []
        for number in sorted({*success, *futility}):
            size = plan.reviews[number - 1].size
            cases = round(size * final / plan.reviews[-1].size)
            limits = {"success": success.get(number), "futility": futility.get(number)}
            bounds = split_bounds(model, self.rule, cases=cases, final=final, **limits)
            looks.append(SplitLook(review=number - 1, size=size, cases=cases, bounds=bounds))
        return looks

    @cached_property
    def _judge(self) -> BayesianJudge:
        prior = self.rule.engine_prior
        assert isinstance(prior, Prior)
        return BayesianJudge(
            course=self.course,
            success={number - 1: each for number, each in success_thresholds(self.plan, self.rule).items()},
            futility={number - 1: limit for number, limit in self._futility_limits.items()},
            prior=prior,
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
