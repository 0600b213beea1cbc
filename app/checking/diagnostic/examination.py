"""What a diagnostic trial's document can state, and how each figure is recomputed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from app.checking.diagnostic import characteristics
from app.checking.diagnostic.characteristics import MODEL, RESCUE, Figures, reviews_in, truth_of
from app.checking.results import CheckTable, Claim, Computed, Examination, FigureKind, Finding, TableColumn, TableRow
from app.compat.diagnostic_section import Diagnostic
from app.language.problems import Problem
from app.plans.checks import Scenario
from app.plans.feasibility import infeasibilities
from app.plans.plan import Plan
from app.rules.co_primary.design.schedule import looks_of, pair_design
from app.stats.diagnostic.fixed_size import joint_power, size_for_power
from app.stats.diagnostic.precision import subjects_for_width
from app.stats.estimable import NotEstimable
from app.stats.sequential.boundaries import plan_boundaries

_SIMULATED = {
    "power": "chance that the primary pair crosses",
    "power-all": "chance that all the pairs for an early stop cross",
    "futility-chance": "chance of an AUC below the futility limit",
    "restart-chance": "chance of a restart",
    "increase-chance": "chance of an increase",
    "early-stop-chance": "chance of an early stop",
}
FIGURES: Mapping[str, FigureKind] = {
    **{
        name: FigureKind(label, "chance", ("scenario",), "simulated", rests_on_a_model=True)
        for name, label in _SIMULATED.items()
    },
    "expected-size": FigureKind("expected size", "size", ("scenario",), "simulated", rests_on_a_model=True),
    "type-one-error": FigureKind("type I error", "chance"),
    "required-size": FigureKind("size of a trial with one analysis", "count", ("scenario", "power")),
    "prevalence-size": FigureKind("subjects that make the prevalence precise enough", "count", ("prevalence",)),
    "bound-z": FigureKind("efficacy bound", "z", ("review",)),
}

_TRUTH = ("prevalence", "sensitivity", "specificity")
_PREVALENCES = (0.1, 0.2, 0.3, 0.4, 0.5)
_NOISE = 3


def problems(plan: Plan, claims: Sequence[Claim]) -> list[Problem]:
    assert plan.diagnostic is not None
    found = [problem for item in plan.check.scenarios.items() for problem in _scenario_problems(plan, *item)]
    for claim in claims:
        if claim.figure == "prevalence-size" and plan.diagnostic.prevalence is None:
            found.append(Problem(claim.path, "This figure needs `diagnostic.prevalence` in the plan."))
    return found


def examine(plan: Plan) -> Examination:
    section = plan.diagnostic
    assert section is not None
    scenarios = characteristics.scenario_figures(plan, section, plan.check.scenarios)
    examined = _Examined(plan, section, scenarios, characteristics.edge_figures(plan, section))
    return Examination(
        tables=list(examined.tables()),
        findings=list(examined.findings()),
        recompute=examined.recompute,
        explain=examined.explain,
    )


def _scenario_problems(plan: Plan, name: str, scenario: Scenario) -> Iterator[Problem]:
    path = ("check", "scenarios", name)
    if not scenario.given >= set(_TRUTH):
        yield Problem(path, "Give `prevalence`, `sensitivity` and `specificity`.")
    for field in sorted(scenario.given - {*_TRUTH, "interims"}):
        why = "follows from sensitivity and specificity" if field == "auc" else "is for a randomised trial"
        yield Problem((*path, field), f"This {why}. Remove it.")
    if scenario.interims is not None:
        sizes = [*scenario.interims, plan.reviews[-1].size]
        if len(sizes) != len(plan.reviews) or any(later <= earlier for earlier, later in pairwise(sizes)):
            text = f"Give {len(plan.reviews) - 1} rising sizes, all below the final {sizes[-1]:,}."
            yield Problem((*path, "interims"), text)
        elif unsolved := infeasibilities(plan.model_copy(update={"reviews": reviews_in(plan, scenario.interims)})):
            yield Problem((*path, "interims"), f"The bounds cannot be solved at these sizes ({unsolved[0]})")


@dataclass(frozen=True)
class _Examined:
    plan: Plan
    section: Diagnostic
    scenarios: dict[str, Figures]
    edge: dict[str, Figures]

    @property
    def goals(self) -> tuple[float, float]:
        goals = self.section.tests.primary.goals
        return goals.sensitivity, goals.specificity

    def tables(self) -> Iterator[CheckTable]:
        yield CheckTable(
            topic="bounds",
            title="The bound of each sensitivity and each specificity",
            method="quadrature",
            rows_are="Review",
            columns=[TableColumn(name="Efficacy", note="z", unit="z"), TableColumn(name="Alpha spent", unit="p")],
            rows=[TableRow(label=self.plan.reviews[n - 1].name, cells=[*cells]) for n, cells in self._bounds().items()],
        )
        if self.section.prevalence:
            yield CheckTable(
                topic="size",
                title="The subjects that make the prevalence precise enough",
                method="formula",
                rows_are="Prevalence",
                columns=[TableColumn(name="Subjects", unit="count")],
                rows=[TableRow(label=f"{share:.0%}", cells=[self._precise_at(share)]) for share in _PREVALENCES],
                notes=["The first interim review falls due at the next check. Above 50% the figures mirror these."],
            )
        if self.scenarios:
            yield characteristics.scenario_table(self.section, self.scenarios)
        yield characteristics.edge_table(self.section, self.edge)

    def findings(self) -> Iterator[Finding]:
        where, error = self._worst()
        if error.value > self.section.alpha + _NOISE * (error.standard_error or 0):
            sentence = (
                f"Under “{where}” the primary pair crosses falsely in {error.value:.2%} of simulated trials, against "
                f"an alpha of {100 * self.section.alpha:g}%. That is more than the simulation's noise explains."
            )
            yield Finding(kind="type-one-error", headline="The type I error exceeds alpha", sentences=[sentence])

    def recompute(self, claim: Claim) -> Computed | NotEstimable:
        about = claim.about
        if claim.figure == "prevalence-size" and about.prevalence:
            return self._precise_at(about.prevalence)
        if claim.figure == "bound-z":
            bound = self._bounds().get(claim.review or 0, [None])[0] if about.bound in (None, "efficacy") else None
            return bound or NotEstimable("the plan has no such bound at this review")
        if about.scenario is None:
            return self._worst()[1]
        if claim.figure == "required-size" and about.power:
            truth = truth_of(self.plan.check.scenarios[about.scenario])
            return _computed(size_for_power(truth, power=about.power, goals=self.goals, alpha=self.section.alpha))
        return self.scenarios[about.scenario][claim.figure]

    def explain(self, claims: Sequence[Claim]) -> str | None:
        claim = claims[0]
        if FIGURES[claim.figure].family == "simulated":
            return (
                "These figures depend on a model of the device's scores, so the document's can differ without being "
                f"wrong. The model here: {MODEL[0].lower()}{MODEL[1:]}"
            ) + (f" {RESCUE}" if self.section.threshold_change is not None else "")
        if claim.figure == "required-size" and claim.about.scenario and 1 <= claim.value <= 100_000:
            truth, size = truth_of(self.plan.check.scenarios[claim.about.scenario]), round(claim.value)
            power = joint_power(truth, subjects=size, goals=self.goals, alpha=self.section.alpha)
            return f"With {size:,} subjects, the exact chance that both tests succeed is {power:.1%}."
        return None

    def _worst(self) -> tuple[str, Computed]:
        errors = [(name, each["type-one-error"]) for name, each in (*self.edge.items(), *self.scenarios.items())]
        return max(errors, key=lambda error: error[1].value)

    def _bounds(self) -> dict[int, tuple[Computed | None, Computed]]:
        reviews = self.plan.reviews
        bounds, numbers = (
            plan_boundaries(pair_design(self.section.tests, reviews)),
            looks_of(reviews, set_aside=0, total=reviews[-1].size),
        )
        return {
            number: (None if z is None else Computed(value=z), Computed(value=alpha))
            for number, z, alpha in zip(numbers, bounds.efficacy_z, bounds.cumulative_alpha, strict=True)
        }

    def _precise_at(self, share: float) -> Computed | NotEstimable:
        feed = self.section.prevalence
        assert feed is not None
        return _computed(subjects_for_width(prevalence=share, width=feed.width, confidence=feed.confidence))


def _computed(value: int | NotEstimable) -> Computed | NotEstimable:
    return value if isinstance(value, NotEstimable) else Computed(value=value)
