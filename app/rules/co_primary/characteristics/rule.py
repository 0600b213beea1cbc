"""The tests of a diagnostic trial in the check of a plan: what its document can state, and each figure's value."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby, pairwise

from app.language.problems import Path, Problem, choices
from app.rules.base.characteristics.fields import Scenario
from app.rules.base.characteristics.results import CheckFinding, CheckTable, Computed, TableColumn, TableRow, as_cell
from app.rules.base.characteristics.rule import RuleCharacteristics
from app.rules.base.characteristics.stated import FigureKind, StatedFigure
from app.rules.co_primary.characteristics.simulation import (
    Figures,
    edge_of_the_null,
    simulated_figures,
    simulated_trial,
    truth_of,
)
from app.rules.co_primary.characteristics.tables import MODEL, edge_table, scenario_table
from app.rules.co_primary.design.schedule import looks_of, pair_design
from app.rules.co_primary.fields import CoPrimaryRule
from app.stats.diagnostic.fixed_size import joint_power, size_for_power
from app.stats.diagnostic.precision import subjects_for_width
from app.stats.diagnostic.simulation import Trial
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
_FIGURES = {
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
_RUNS, _NULL_RUNS = 4_000, 16_000
_NOISE = 3
_STATED_PREVALENCE = (
    "every review is given its planned bound. With a stated `prevalence`, a real review's bounds depend on how many "
    "subjects have the condition, and they move far where the true prevalence is another"
)


class CoPrimaryCharacteristics(RuleCharacteristics[CoPrimaryRule]):
    figures = _FIGURES
    compares_arms = False

    def is_named(self, name: str | None) -> bool:
        # A plan gives the rule no name, and has no other that could be meant.
        return True

    @property
    def runs_scenarios(self) -> bool:
        return True

    def scenario_problems(self, scenario: Scenario, path: Path) -> Iterator[Problem]:
        reviews = self.plan.reviews
        if not scenario.given >= set(_TRUTH):
            yield Problem(path, "Give `prevalence`, `sensitivity` and `specificity`.")
        for field in sorted(scenario.given - {*_TRUTH, "interims"}):
            why = "follows from sensitivity and specificity" if field == "auc" else "is for a randomised trial"
            yield Problem((*path, field), f"This {why}. Remove it.")
        if scenario.interims is not None:
            sizes = [*scenario.interims, reviews[-1].size]
            if len(sizes) != len(reviews) or any(later <= earlier for earlier, later in pairwise(sizes)):
                text = f"Give {len(reviews) - 1} rising sizes, all below the final {sizes[-1]:,}."
                yield Problem((*path, "interims"), text)

    def infeasible_interims(self, reason: Problem) -> str:
        return f"The bounds cannot be solved at these sizes ({reason})"

    def figure_fault(self, stated: StatedFigure) -> str | None:
        if stated.figure == "prevalence-size":
            return None if self.rule.prevalence else "This figure needs `diagnostic.prevalence` in the plan."
        name = stated.about.scenario
        if stated.figure != "bound-z" and name is not None and name not in self.whole.written:
            return f"There is no scenario `{name}`. {choices(name, self.whole.written)}"
        return None

    def recompute(self, stated: StatedFigure) -> Computed | float | NotEstimable:
        about = stated.about
        if stated.figure == "prevalence-size" and about.prevalence:
            return self._precise_at(about.prevalence)
        if stated.figure == "bound-z":
            bound = self._bounds.get(stated.review or 0, [None])[0] if about.bound in (None, "efficacy") else None
            return NotEstimable("the plan has no such bound at this review") if bound is None else bound
        if about.scenario is None:
            return self._worst_error()[1]
        if stated.figure == "required-size" and about.power:
            truth = truth_of(self.whole.written[about.scenario])
            return size_for_power(truth, power=about.power, goals=self._goals, alpha=self.rule.alpha)
        return self._in_scenarios[about.scenario][stated.figure]

    def explain(self, group: Sequence[StatedFigure]) -> str | None:
        first = group[0]
        if _FIGURES[first.figure].rests_on_a_model:
            model = (
                "These figures depend on a model of the device's scores, so the document's can differ without being "
                f"wrong. The model here: {MODEL[0].lower()}{MODEL[1:]}"
            )
            return " ".join([model, *self._notes_of_others])
        if first.figure == "required-size" and first.about.scenario and 1 <= first.value <= 100_000:
            truth, size = truth_of(self.whole.written[first.about.scenario]), round(first.value)
            power = joint_power(truth, subjects=size, goals=self._goals, alpha=self.rule.alpha)
            return f"With {size:,} subjects, the exact chance that both tests succeed is {power:.1%}."
        return None

    def tables(self) -> Iterator[CheckTable]:
        yield CheckTable(
            topic="bounds",
            title="The bound of each sensitivity and each specificity",
            method="quadrature",
            rows_are="Review",
            columns=[TableColumn(name="Efficacy", note="z", unit="z"), TableColumn(name="Alpha spent", unit="p")],
            rows=[
                TableRow(label=self.plan.reviews[number - 1].name, cells=[as_cell(value) for value in values])
                for number, values in self._bounds.items()
            ],
        )
        if self.rule.prevalence:
            yield CheckTable(
                topic="size",
                title="The subjects that make the prevalence precise enough",
                method="formula",
                rows_are="Prevalence",
                columns=[TableColumn(name="Subjects", unit="count")],
                rows=[
                    TableRow(label=f"{share:.0%}", cells=[as_cell(self._precise_at(share))]) for share in _PREVALENCES
                ],
                notes=["The first interim review falls due at the next check. Above 50% the figures mirror these."],
            )
        can_restart = self.trial(pairs=1).restart is not None
        if self._in_scenarios:
            yield scenario_table(self.rule, self._in_scenarios, can_restart=can_restart, notes=self._notes_of_others)
        yield edge_table(self._on_the_edge, can_restart=can_restart)

    def findings(self) -> Iterator[CheckFinding]:
        where, error = self._worst_error()
        if error.value > self.rule.alpha + _NOISE * (error.standard_error or 0):
            sentence = (
                f"Under “{where}” the primary pair crosses falsely in {error.value:.2%} of simulated trials, against "
                f"an alpha of {100 * self.rule.alpha:g}%. That is more than the simulation's noise explains."
            )
            yield CheckFinding(kind="type-one-error", headline="The type I error exceeds alpha", sentences=[sentence])

    def trial(self, *, pairs: int, interims: tuple[int, ...] | None = None) -> Trial:
        """Return the trial that tests the first `pairs`, with any restart that another rule proposes."""
        whole = self.whole.at_interims(interims)
        restarts = (other.restart(self.name, pairs=pairs) for other in whole.rules.values())
        return simulated_trial(self.rule, whole.plan.reviews, next(filter(None, restarts), None), pairs=pairs)

    @cached_property
    def _in_scenarios(self) -> dict[str, Figures]:
        """The figures of each of the plan's scenarios. Neighbours whose reviews fall alike are simulated together."""
        written, figures = self.whole.written, dict[str, Figures]()
        for interims, group in groupby(written, key=lambda name: written[name].interims):
            names, trial = list(group), self.trial(pairs=self.rule.early_stop_needs, interims=interims)
            found = simulated_figures(trial, [truth_of(written[name]) for name in names], runs=_RUNS)
            figures |= dict(zip(names, self._marked(found, pairs=self.rule.early_stop_needs), strict=True))
        return figures

    @cached_property
    def _on_the_edge(self) -> dict[str, Figures]:
        """The figures where one of the primary pair sits on its goal. Later pairs cannot add to its false successes."""
        truths = list(edge_of_the_null(*self._goals))
        labels = [
            f"Sensitivity {100 * each.sensitivity:.4g}%, specificity {100 * each.specificity:.4g}%" for each in truths
        ]
        found = simulated_figures(self.trial(pairs=1), truths, runs=_NULL_RUNS)
        return dict(zip(labels, self._marked(found, pairs=1), strict=True))

    def _marked(self, found: list[Figures], *, pairs: int) -> list[Figures]:
        """Mark the figures as approximate if a stated prevalence moves the bounds of one of the first `pairs`."""
        if len(self._bounds) == 1 or all(each.prevalence is None for each in self.rule.endpoints[:pairs]):
            return found
        mark = {"approximation": _STATED_PREVALENCE}
        return [{name: figure.model_copy(update=mark) for name, figure in each.items()} for each in found]

    @cached_property
    def _bounds(self) -> dict[int, tuple[float | None, float]]:
        """The efficacy bound and the alpha spent, by the number of each review that sees accuracy."""
        reviews = self.plan.reviews
        bounds = plan_boundaries(pair_design(self.rule, reviews))
        numbers = looks_of(reviews, set_aside=0, total=reviews[-1].size)
        return dict(zip(numbers, zip(bounds.efficacy_z, bounds.cumulative_alpha, strict=True), strict=True))

    @property
    def _goals(self) -> tuple[float, float]:
        goals = self.rule.primary.goals
        return goals.sensitivity, goals.specificity

    @property
    def _notes_of_others(self) -> list[str]:
        return [note for other in self.whole.rules.values() for note in other.notes_on(self.name)]

    def _worst_error(self) -> tuple[str, Computed]:
        simulated = (*self._on_the_edge.items(), *self._in_scenarios.items())
        return max(((name, each["type-one-error"]) for name, each in simulated), key=lambda error: error[1].value)

    def _precise_at(self, share: float) -> int | NotEstimable:
        feed = self.rule.prevalence
        assert feed is not None
        return subjects_for_width(prevalence=share, width=feed.width, confidence=feed.confidence)
