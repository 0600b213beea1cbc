"""A Bayesian rule in the check of a plan: its thresholds, and its trials summed exactly."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from app.endpoints.open import design_of
from app.language.problems import Path, Problem, choices
from app.language.section import Section
from app.rules.base.characteristics.comparison import ComparisonCharacteristics
from app.rules.base.characteristics.contributions import NormalLook
from app.rules.base.characteristics.fields import Scenario
from app.rules.base.characteristics.followed import SCENARIO_FIGURES, FollowedTrials
from app.rules.base.characteristics.own_bounds import at_own_bounds
from app.rules.base.characteristics.results import (
    NORMAL_ONLY,
    UNKNOWN_POSTERIOR_ERROR,
    CheckTable,
    Computed,
    Method,
    TableColumn,
    TableRow,
    as_cell,
    largest,
)
from app.rules.base.characteristics.scenarios import EXPECTED, NO_BENEFIT, RuleScenario, Variant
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
from app.rules.bayesian.characteristics.gated import Link, follow_chain
from app.rules.bayesian.characteristics.normal import normal_course, normal_own_bounds
from app.rules.bayesian.design import expected_shares, split_bounds, success_thresholds
from app.rules.bayesian.fields import BayesianRule
from app.stats.bayes.prior import Prior
from app.stats.estimable import NotEstimable
from app.stats.operating.bayesian import BayesianJudge
from app.stats.operating.course import TwoArmCourse
from app.stats.operating.gated import RUNS
from app.stats.operating.lattice import sum_exactly
from app.stats.operating.own_bounds import OwnBounds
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
            return None if self._splits else fault.reason if (fault := self._size_fault()) else NOT_A_SPLIT
        return super().figure_fault(stated)

    def recompute(self, stated: StatedFigure) -> Computed | float | NotEstimable:
        return split_figure(self._splits, stated) if stated.figure in SPLIT_FIGURES else super().recompute(stated)

    def alternatives(self, group: Sequence[StatedFigure]) -> Alternatives:
        if group[0].figure not in SPLIT_FIGURES:
            yield from super().alternatives(group)

    def method_notes(self, method: Method) -> Iterator[str]:
        if self._splits:
            yield SPLIT_NOTE
        if self.rule.prior.effect and (method == "quadrature" or self.rule.after):
            yield "The estimate is taken to be normal, with information that grows in step with the size."

    def follow_course(
        self, course: TwoArmCourse, scenario: RuleScenario, variant: Variant
    ) -> FollowedTrials | NotEstimable:
        if variant == "formula":
            return NotEstimable("a Bayesian rule has no normal approximation")
        obeys = variant != "futility-ignored"
        if (course.resizes or course.triggers) and (self.rule.after or self.rule.prior.effect):
            change = "a re-estimation" if course.resizes else "a stop on a pooled rate"
            return NotEstimable(f"a gated rule, or one with a prior on the effect, is not followed through {change}")
        if fault := self._size_fault():
            return fault
        if self.rule.after:
            return follow_chain(self._chain(scenario), course, obey_futility=obeys)
        if self.rule.prior.effect:
            normal = normal_course(self.plan, self.rule, scenario.effect)
            if isinstance(normal, NotEstimable):
                return normal
            truth, bounds = design_of(self.endpoint).assuming(scenario.effect), self.own_bounds()
            if bounds and (own := at_own_bounds(course, bounds, truth, scenario.rates, obey_futility=obeys, runs=RUNS)):
                return own
            found = normal.operating(reviews=course.last + 1, size=course.planned, obey_futility=obeys)
            return FollowedTrials(found, "quadrature", approximation=NORMAL_ONLY)
        if self.endpoint.gives("split-of-cases"):
            if not self._splits:
                return NotEstimable(f"the reviews must be timed by events, and {TOO_MANY_CASES}")
            return summed_over_splits(self, self._splits, scenario, obey_futility=variant != "futility-ignored")
        if scenario.rates is None or not self.counts_subjects:
            return NotEstimable("a Bayesian rule is summed only over reviews that are timed by subjects")
        judge = self._judge if variant != "futility-ignored" else replace(self._judge, futility={})
        return FollowedTrials(sum_exactly(course, judge, scenario.rates), "exact summation")

    @cached_property
    def course(self) -> TwoArmCourse:
        shares = expected_shares(self.plan, self.rule)
        return super().course if isinstance(shares, NotEstimable) else replace(super().course, shares=shares)

    def _size_fault(self) -> NotEstimable | None:
        """Say why the size of this rule, or of one before it in its chain, cannot be followed."""
        shares = expected_shares(self.plan, self.rule)
        # A rule that the reviews' unit does not fit has that as its fault.
        if isinstance(shares, NotEstimable) and self.endpoint.sized_in == self.plan.reviews[-1].unit:
            return shares
        if self.rule.after is None:
            return None
        if not self.rule.prior.effect and self._gate.endpoint.population != self.endpoint.population:
            return NotEstimable("gated rules on two rates are followed only if they are of one population")
        return self._gate._size_fault()

    @property
    def may_ignore_futility(self) -> bool:
        return self._gate.may_ignore_futility if self.rule.after else self.rule.futility_below is not None

    @property
    def runs_scenarios(self) -> bool:
        """A gated rule runs only the scenarios that are written for it, since they must say how its gate fares."""
        return self.rule.after is None or any(each.rule == self.name for each in self.whole.written.values())

    @cached_property
    def scenarios(self) -> Sequence[RuleScenario]:
        found = super().scenarios
        written = {name for name, each in self.whole.written.items() if each.rule == self.name}
        return [each for each in found if self.rule.after is None or each.name in written]

    def scenario_problems(self, scenario: Scenario, path: Path) -> Iterator[Problem]:
        if self.rule.after is None:
            yield from super().scenario_problems(scenario, path)
            return
        yield from super().scenario_problems(scenario.model_copy(update={"after": None, "correlation": None}), path)
        gate, written = self._gate, self.whole.written
        known = [name for name, each in written.items() if self.whole.rule_for(each) is gate and each.interims is None]
        known += [NO_BENEFIT, EXPECTED] if gate.endpoint.expected and gate.rule.after is None else []
        if scenario.after not in known or scenario.interims:
            text = f"This rule is gated, so name a scenario of `{gate.name}` under `after`, and give no `interims`."
            yield Problem(path, f"{text} {choices(scenario.after or '', known)}")
        if scenario.correlation == "nested" and self.rule.prior.effect:
            yield Problem((*path, "correlation"), "`nested` is for two rates. Write the statistics' correlation.")

    def normal_looks(self, truth: Section | None = None) -> Mapping[int, NormalLook] | NotEstimable:
        course = normal_course(self.plan, self.rule, truth or self.endpoint.expected)
        return course if isinstance(course, NotEstimable) else course.looks

    def own_bounds(self) -> OwnBounds | None:
        return normal_own_bounds(self.plan, self.rule)

    @property
    def _gate(self) -> "BayesianCharacteristics":
        gate = self.whole.rules[self.rule.after or ""]
        assert isinstance(gate, BayesianCharacteristics)
        return gate

    def _chain(self, scenario: RuleScenario) -> list[Link]:
        """Return the rules up to this one, each in the scenario that this one's leads to."""
        written = self.whole.written[scenario.name] if self.rule.after else Scenario()
        before = self._gate._chain(self.whole.scenario(written.after, self.rule.after)) if self.rule.after else []
        link = Link(correlation=1.0 if written.correlation == "nested" else written.correlation or 0.0)
        if isinstance(self.rule.engine_prior, Prior) and self.counts_subjects:
            return [*before, replace(link, rates=scenario.rates, judge=self._judge)]
        course = normal_course(self.plan, self.rule, scenario.effect)
        return [*before, link if isinstance(course, NotEstimable) else replace(link, course=course)]

    def omission_notes(self) -> Iterator[str]:
        yield from super().omission_notes()
        if self.rule.after:
            yield (
                "Success needs every rule before this one to succeed at the same review. A trial that the first of "
                f"them ends in any other way counts as futile. Each scenario has {RUNS:,} simulated trials."
            )
        elif gated := [
            f"“{name}”" for name in self.plan.rules_of(BayesianRule) if not self.whole.rules[name].runs_scenarios
        ]:
            yield (
                f"The gated rules ({', '.join(gated)}) stop no trial. Their own chances depend on how the endpoints "
                "go together, which a scenario can state with `after` and `correlation`."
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
        plan, shares = self.plan, expected_shares(self.plan, self.rule)
        if isinstance(shares, NotEstimable):
            return []
        final = round(sum(shares) * plan.reviews[-1].size)
        model = design_of(self.endpoint).split_model(plan.allocation_ratio(self.rule))
        if model is None or self.rule.prior.effect or self.counts_subjects or final > MOST_CASES:
            return []
        success, futility, looks = success_thresholds(plan, self.rule), self._futility_limits, []
        for number in sorted({*success, *futility}):
            size = (*self.course.interims, self.course.planned)[number - 1]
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
