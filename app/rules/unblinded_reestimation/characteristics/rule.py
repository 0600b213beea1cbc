"""An unblinded re-estimation in the check of a plan."""

from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate

from app.endpoints.open import design_of
from app.ledger.cautions.families import OVERSPENT
from app.rules.base.characteristics.results import (
    CheckFinding,
    CheckTable,
    Computed,
    TableColumn,
    TableRow,
)
from app.rules.base.characteristics.rule import RuleCharacteristics
from app.rules.base.characteristics.scenarios import RuleScenario
from app.rules.base.characteristics.stated import FigureKind, StatedFigure
from app.rules.boundaries.characteristics.approximation import NormalApproximation
from app.rules.unblinded_reestimation.characteristics.following import Resized, integrate_resized, simulate_resized
from app.rules.unblinded_reestimation.design.designer import final_test_in_words, planned_sizer
from app.rules.unblinded_reestimation.design.sizer import Sizer
from app.rules.unblinded_reestimation.fields import UnblindedReestimationRule
from app.stats.estimable import NotEstimable
from app.stats.operating.course import TwoArmCourse
from app.stats.operating.simulation import RUNS
from app.stats.sequential.combining import error_of_sum
from app.stats.sizing.signal import arm_shares


class UnblindedReestimationCharacteristics(RuleCharacteristics[UnblindedReestimationRule]):
    figures = {
        "resized-power": FigureKind("chance of success with the re-estimation", "chance", ("scenario",)),
        "resized-size": FigureKind("expected size with the re-estimation", "size", ("scenario",)),
        "sum-of-p": FigureKind("sum of p-values that keeps alpha", "p"),
    }

    def figure_fault(self, stated: StatedFigure) -> str | None:
        if stated.figure == "sum-of-p":
            return None if self.rule.test == "sum-of-p" else f"The rule `{self.name}` does not add its p-values."
        found = self.whole.find_scenario(stated.about.scenario, self.rule.boundaries)
        return found if isinstance(found, str) else None

    def recompute(self, stated: StatedFigure) -> Computed | float | NotEstimable:
        if stated.figure == "sum-of-p":
            return planned_sizer(self.plan, self.rule.model_copy(update={"sum_below": None})).sum_below or 0.0
        found = self._follow(self.whole.scenario(stated.about.scenario, self.rule.boundaries), obey_futility=True)
        if isinstance(found, NotEstimable):
            return found
        return found.success if stated.figure == "resized-power" else found.size

    def tables(self) -> Iterator[CheckTable]:
        yield CheckTable(
            topic="characteristics",
            title=f"Type I error, power and expected size of “{self.rule.boundaries}” with “{self.name}”",
            method="simulation" if self._is_simulated else "quadrature",
            rows_are="Scenario",
            columns=[
                TableColumn(name="Success", note="as reviews apply the rules", unit="chance"),
                TableColumn(name="Success", note="if futility that does not bind is ignored", unit="chance"),
                TableColumn(name="Size raised", unit="chance"),
                TableColumn(name="Expected size", note=self._normal.sequential.unit, unit="size"),
            ],
            rows=[
                self._row(each) for each in self.whole.rules[self.rule.boundaries].scenarios if each.interims is None
            ],
            notes=[f"{final_test_in_words(self._sizer.sum_below)}. Every size is adopted."],
        )

    def findings(self) -> Iterator[CheckFinding]:
        bounds, design, limit = self._normal.bounds, self._normal.sequential.design, self._sizer.sum_below
        floor = bounds.futility_z[-2] if design.binding else None
        if (
            limit
            and (error := error_of_sum(limit, efficacy_z=bounds.efficacy_z[-2], futility_z=floor))
            > design.alpha * OVERSPENT
        ):
            yield CheckFinding(
                kind="type-one-error",
                headline=f"The sum of p-values of “{self.name}” does not hold its alpha of {design.alpha:g}",
                sentences=[f"Its type I error is {error:.5f}. Lower `sum_below`, or leave it out."],
            )

    def notes_on(self, rule: str) -> Iterator[str]:
        if rule == self.rule.boundaries:
            yield (
                f"This leaves out “{self.name}”, which changes the size and the final test, and has a table of its own."
            )

    @cached_property
    def _normal(self) -> NormalApproximation:
        return NormalApproximation(self.plan, self.rule.boundaries)

    @cached_property
    def _sizer(self) -> Sizer:
        return planned_sizer(self.plan, self.rule)

    def _row(self, scenario: RuleScenario) -> TableRow:
        obeyed, ignored = (self._follow(scenario, obey_futility=each) for each in (True, False))
        if isinstance(obeyed, NotEstimable) or isinstance(ignored, NotEstimable):
            return TableRow(
                label=scenario.label, cells=[each for each in (obeyed, ignored) * 2 if isinstance(each, NotEstimable)]
            )
        return TableRow(
            label=scenario.label,
            cells=[obeyed.success, ignored.success, obeyed.larger, obeyed.size],
        )

    @cached_property
    def _is_simulated(self) -> bool:
        """Whether the data can be drawn, and is far enough from normal to need that."""
        normal, design = self._normal, design_of(self._normal.endpoint)
        counts_subjects = normal.sequential.unit == self.plan.reviews[-1].unit == "subjects"
        is_coarse = design.test_over_tables() is not None or normal.sequential.maximum <= design.simulated_up_to
        return counts_subjects and is_coarse and normal.endpoint.expected is not None

    @cached_property
    def _course(self) -> TwoArmCourse:
        """The two arms' subjects at each review. One that is not a look of the rule adds nobody."""
        sequential = self._normal.sequential
        fractions = dict(zip(sequential.numbers, sequential.design.fractions, strict=True))
        sizes = (fractions.get(number, 0.0) * sequential.maximum for number in range(1, sequential.numbers[-2] + 1))
        return TwoArmCourse(
            interims=tuple(accumulate(sizes, max)),
            planned=round(sequential.maximum),
            shares=arm_shares(self.plan.allocation_ratio(self._normal.rule)),
        )

    def _follow(self, scenario: RuleScenario, *, obey_futility: bool) -> Resized | NotEstimable:
        normal, obeys = self._normal, obey_futility or self._normal.sequential.design.binding
        samples = design_of(normal.endpoint).assuming(scenario.effect).samples(RUNS) if self._is_simulated else None
        if samples and (bounds := self.whole.rules[self.rule.boundaries].own_bounds()):
            return simulate_resized(
                self._course, bounds, self._sizer, samples, obey_bound=obeys, obey_sizer=obey_futility
            )
        if isinstance(drift := normal.drift(scenario.effect), NotEstimable):
            return drift
        corridor = normal.under(scenario.effect).bounds.corridor(obey_futility=obeys)
        return integrate_resized(corridor, self._sizer, drift=drift, obey_sizer=obey_futility)
