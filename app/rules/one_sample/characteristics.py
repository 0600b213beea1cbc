"""A test of one rate in the check of a plan. Every figure is an exact sum."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from app.document.numbers import chance, listed, stated_percent
from app.language.problems import Path, Problem
from app.rules.base.characteristics.fields import Scenario
from app.rules.base.characteristics.followed import SCENARIO_FIGURES
from app.rules.base.characteristics.results import CheckFinding, CheckTable, Computed, TableColumn, TableRow, as_cell
from app.rules.base.characteristics.rule import RuleCharacteristics
from app.rules.base.characteristics.scenarios import EXPECTED, NO_BENEFIT, RuleScenario
from app.rules.base.characteristics.stated import FigureKind, StatedFigure
from app.rules.one_sample.design.stages import Staged
from app.rules.one_sample.fields import OneSampleRule
from app.stats.estimable import NotEstimable
from app.stats.exact.crossing import ExactCrossing
from app.stats.exact.stages import Stage, staged_chances

_NEAR = 0.005
_FROM_ENDINGS = ("power", "type-one-error", "expected-size", "stop-for-efficacy", "stop-for-futility")


class OneSampleCharacteristics(RuleCharacteristics[OneSampleRule]):
    figures = {
        **{name: SCENARIO_FIGURES[name] for name in _FROM_ENDINGS},
        "bound-count": FigureKind("count on the {bound} bound", "count", ("subjects",)),
        "required-size": FigureKind("required size", "count"),
    }

    @cached_property
    def _staged(self) -> Staged:
        return Staged.in_plan(self.plan, self.rule)

    @property
    def runs_scenarios(self) -> bool:
        return True

    @cached_property
    def scenarios(self) -> Sequence[RuleScenario]:
        written = {name: each for name, each in self.whole.written.items() if self.whole.rule_for(each) is self}
        rates = {NO_BENEFIT: self.rule.null_rate, EXPECTED: self.rule.expected_rate}
        rates |= {name: each.model_dump()["treatment"] for name, each in written.items()}
        return [
            RuleScenario(
                name=name,
                label=f"{name} ({stated_percent(rate)})",
                rule=self.name,
                effect=None,
                is_null=self._staged.good_rate(rate) <= self._staged.null,
                rates=(rate, rate),
                interims=None,
            )
            for name, rate in rates.items()
            if rate is not None
        ]

    def scenario_problems(self, scenario: Scenario, path: Path) -> Iterator[Problem]:
        if scenario.given - {"rule"} != {"treatment"}:
            yield Problem(path, f"The rule `{self.name}` tests one rate, so give just `treatment`.")

    def figure_fault(self, stated: StatedFigure) -> str | None:
        sizes = [stage.n for stage in self._staged.stages]
        if stated.figure not in self.figures or stated.review:
            return f"The rule `{self.name}` goes by stages. Its figures are {', '.join(self.figures)}, by `subjects`."
        if stated.about.subjects not in (None, *sizes):
            return f"The stages of `{self.name}` are at {listed(map(str, sizes))} subjects."
        if stated.figure == "type-one-error" and not self.whole.scenario(stated.about.scenario, self.name).is_null:
            return "The treatment has a benefit in this scenario, so its chance of success is `power`."
        return None

    def recompute(self, stated: StatedFigure) -> Computed | float | NotEstimable:
        stages = self._staged.stages
        if stated.figure == "required-size":
            return float(stages[-1].n)
        place = next((place for place, stage in enumerate(stages) if stage.n == stated.about.subjects), None)
        if stated.figure == "bound-count":
            bound = self._bound(stages[place or 0], stated.about.bound or "efficacy")
            return NotEstimable("this stage has no such bound") if bound is None else bound
        chances = self._chances(self.whole.scenario(stated.about.scenario, self.name))
        if stated.figure.startswith("stop-for-"):
            side = chances.upper if stated.figure == "stop-for-efficacy" else chances.lower
            return sum(side[:-1]) if place is None else side[place]
        return chances.expected_n if stated.figure == "expected-size" else sum(chances.upper)

    def tables(self) -> Iterator[CheckTable]:
        staged = self._staged
        sides = ("at least", "at most") if staged.is_event_good else ("at most", "at least")
        yield CheckTable(
            topic="bounds",
            title=f"The stages of “{self.name}”",
            method="formula",
            rows_are="Subjects",
            columns=[
                TableColumn(name=kind, note=f"events, {side}", unit="count")
                for kind, side in zip(("Efficacy", "Futility"), sides, strict=True)
            ],
            rows=[
                TableRow(
                    label=f"{stage.n:,}", cells=[as_cell(self._bound(stage, kind)) for kind in ("efficacy", "futility")]
                )
                for stage in staged.stages
            ],
        )
        yield CheckTable(
            topic="characteristics",
            title=f"Type I error, power and expected size of “{self.name}”",
            method="exact summation",
            rows_are="Scenario",
            columns=[
                TableColumn(name="Success", note="as reviews apply the rule", unit="chance"),
                TableColumn(name="Success", note="if futility is ignored", unit="chance"),
                TableColumn(name="Early stop", note="for efficacy", unit="chance"),
                TableColumn(name="Early stop", note="for futility", unit="chance"),
                TableColumn(name="Expected size", note="subjects", unit="size"),
            ],
            rows=[self._row(scenario) for scenario in self.scenarios],
            notes=["Success is the type I error where the rate is no better than the null, and otherwise the power."],
        )

    def findings(self) -> Iterator[CheckFinding]:
        error, alpha = self._staged.error(self._staged.stages), self.rule.alpha
        if alpha and error > alpha * (1 + 1e-9):
            yield CheckFinding(
                kind="type-one-error",
                headline=f"The type I error of “{self.name}” exceeds its one-sided alpha of {alpha:g}",
                sentences=[f"With every bound obeyed, it is exactly {error:.5f}."],
            )
        if (last := self._staged.stages[-1].n) != (size := self.plan.reviews[-1].size) and not self.rule.arms:
            yield CheckFinding(
                kind="other-model",
                headline=f"The last stage of “{self.name}” is at {last:,} subjects, and the final analysis at {size:,}",
                sentences=["The stages decide, whenever the reviews fall. Check the design against the reviews."],
            )
        wanted, rate = self.rule.power, self.rule.expected_rate
        power = sum(staged_chances(self._staged.stages, self._staged.good_rate(rate)).upper) if rate else 1.0
        if wanted and power < wanted - _NEAR:
            yield CheckFinding(
                kind="other-model",
                headline=f"“{self.name}” has less than its {stated_percent(wanted)} power",
                sentences=[f"At the expected rate, its exact power is {chance(power)}."],
            )

    def _bound(self, stage: Stage, kind: str) -> float | None:
        bound: int | None = getattr(stage, kind, None)
        return None if bound is None else float(self._staged.good_count(bound, stage.n))

    def _chances(self, scenario: RuleScenario, *, obey_futility: bool = True) -> ExactCrossing:
        assert scenario.rates is not None
        return staged_chances(
            self._staged.stages, self._staged.good_rate(scenario.rates[0]), obey_futility=obey_futility
        )

    def _row(self, scenario: RuleScenario) -> TableRow:
        obeyed, ignored = self._chances(scenario), self._chances(scenario, obey_futility=False)
        cells = [
            sum(obeyed.upper),
            sum(ignored.upper),
            sum(obeyed.upper[:-1]),
            sum(obeyed.lower[:-1]),
            obeyed.expected_n,
        ]
        return TableRow(label=scenario.label, cells=[as_cell(float(each)) for each in cells])
