"""A diagnostic plan's simulated operating characteristics, and its type I error along the edge of the null."""

from collections.abc import Iterator, Mapping
from itertools import groupby
from math import sqrt

from app.checking.diagnostic.trial import simulated_trial
from app.checking.results import CheckTable, Computed, TableColumn, TableRow
from app.compat.diagnostic_section import Diagnostic
from app.language.reviews import PlannedReview
from app.plans.checks import Scenario
from app.plans.plan import Plan
from app.stats.diagnostic.guidelines import Flags
from app.stats.diagnostic.score_model import Truth
from app.stats.diagnostic.simulation import Runs, simulate_trials

Figures = dict[str, Computed]

_SEED = 1
_RUNS, _NULL_RUNS = 4_000, 16_000
# Memory and time go with runs times the subjects of the first look, so a very large trial gets fewer runs.
_MOST_SCORES, _FEWEST_RUNS = 4_000_000, 100
# How far the other measure lies above its goal, as a share of the way to 1.
_EDGE_STEPS = (0.2, 0.5, 0.9)
_EDGE_PREVALENCE = 0.5

MODEL = (
    "Scores are normal with equal variance, with and without the condition, and the scenario's sensitivity and "
    "specificity hold at the plan's threshold."
)
RESCUE = "A restart can find a threshold that truly exceeds both goals. Crossing is then no type I error."
_ASSUMPTIONS = (
    "Reviews fall at their planned sizes, with their planned bounds, and no label or score is missing. Every "
    "proposal is accepted, and futility is counted but not obeyed."
)


def truth_of(scenario: Scenario) -> Truth:
    assert scenario.prevalence and scenario.sensitivity and scenario.specificity
    return Truth(prevalence=scenario.prevalence, sensitivity=scenario.sensitivity, specificity=scenario.specificity)


def reviews_in(plan: Plan, interims: tuple[int, ...] | None) -> list[PlannedReview]:
    sizes = [*(interims or (review.size for review in plan.reviews[:-1])), plan.reviews[-1].size]
    return [review.model_copy(update={"subjects": size}) for review, size in zip(plan.reviews, sizes, strict=True)]


def scenario_figures(plan: Plan, section: Diagnostic, scenarios: Mapping[str, Scenario]) -> dict[str, Figures]:
    figures: dict[str, Figures] = {}
    for interims, group in groupby(scenarios, key=lambda name: scenarios[name].interims):
        names = list(group)
        trial = simulated_trial(section, reviews_in(plan, interims), pairs=section.early_stop_needs)
        truths = [truth_of(scenarios[name]) for name in names]
        results = simulate_trials(trial, truths, runs=_runs(_RUNS, trial.course.sizes[0]), seed=_SEED)
        figures |= dict(zip(names, map(_figures, results), strict=True))
    return figures


def edge_figures(plan: Plan, section: Diagnostic) -> dict[str, Figures]:
    """Where one of the primary pair sits exactly on its goal. Later pairs cannot add to a false primary claim."""
    trial = simulated_trial(section, plan.reviews, pairs=1)
    truths = list(_edge(*trial.goals[0]))
    results = simulate_trials(trial, truths, runs=_runs(_NULL_RUNS, trial.course.sizes[0]), seed=_SEED)
    return {
        f"Sensitivity {100 * truth.sensitivity:.4g}%, specificity {100 * truth.specificity:.4g}%": _figures(runs)
        for truth, runs in zip(truths, results, strict=True)
    }


def scenario_table(section: Diagnostic, figures: Mapping[str, Figures]) -> CheckTable:
    needed = section.early_stop_needs
    columns = {
        "futility-chance": section.auc_futility_below and TableColumn(name="AUC futile", unit="chance"),
        "restart-chance": section.threshold_change and TableColumn(name="Restart", unit="chance"),
        "increase-chance": section.promising_zone and TableColumn(name="Increase", unit="chance"),
        "early-stop-chance": TableColumn(name="Early stop", unit="chance"),
        "power": TableColumn(name="Primary pair", note="crosses", unit="chance"),
        "power-all": needed > 1 and TableColumn(name=f"First {needed}", note="cross", unit="chance"),
        "type-one-error": TableColumn(name="Type I error", unit="chance"),
        "expected-size": TableColumn(name="Subjects", note="mean", unit="size"),
    }
    notes = [
        MODEL,
        _ASSUMPTIONS,
        *(["The pairs are independent, and share the scenario's truth."] if needed > 1 else []),
    ]
    if section.threshold_change:
        notes.append(RESCUE)
    return _table("Operating characteristics", "Scenario", columns, figures, notes)


def edge_table(section: Diagnostic, figures: Mapping[str, Figures]) -> CheckTable:
    columns = {
        "restart-chance": section.threshold_change and TableColumn(name="Restart", unit="chance"),
        "type-one-error": TableColumn(name="Type I error", unit="chance"),
    }
    notes = [
        "The chance that the primary pair crosses at any review while, at the threshold then in use, its true "
        f"sensitivity or specificity does not exceed the goal. Prevalence is {_EDGE_PREVALENCE:.0%}.",
        MODEL,
    ]
    return _table("Type I error where one of the two sits on its goal", "Truth", columns, figures, notes)


def _table(
    title: str, rows_are: str, columns: Mapping[str, object], figures: Mapping[str, Figures], notes: list[str]
) -> CheckTable:
    shown = {name: column for name, column in columns.items() if isinstance(column, TableColumn)}
    return CheckTable(
        topic="characteristics",
        title=title,
        method="simulation",
        rows_are=rows_are,
        columns=list(shown.values()),
        rows=[TableRow(label=label, cells=[each[name] for name in shown]) for label, each in figures.items()],
        notes=notes,
    )


def _edge(sensitivity: float, specificity: float) -> Iterator[Truth]:
    for step in (0, *_EDGE_STEPS):
        yield Truth(prevalence=_EDGE_PREVALENCE, sensitivity=sensitivity, specificity=_towards_one(specificity, step))
    for step in _EDGE_STEPS:
        yield Truth(prevalence=_EDGE_PREVALENCE, sensitivity=_towards_one(sensitivity, step), specificity=specificity)


def _towards_one(goal: float, step: float) -> float:
    return goal + step * (1 - goal)


def _runs(wanted: int, subjects: int) -> int:
    return max(_FEWEST_RUNS, min(wanted, _MOST_SCORES // subjects))


def _figures(runs: Runs) -> Figures:
    spread = float(runs.subjects.std(ddof=1))
    return {
        "futility-chance": _share(runs.auc_is_low),
        "restart-chance": _share(runs.restarted),
        "increase-chance": _share(runs.increased),
        "early-stop-chance": _share(runs.stopped_early),
        "power": _share(runs.primary_crossed),
        "power-all": _share(runs.all_crossed),
        "type-one-error": _share(runs.primary_crossed & runs.null_holds),
        "expected-size": Computed(
            value=float(runs.subjects.mean()), standard_error=spread / sqrt(runs.subjects.size), spread=spread
        ),
    }


def _share(happens: Flags) -> Computed:
    # The error is that of one run at least, since a chance that never came up is not known to be zero.
    runs, count = happens.size, int(happens.sum())
    inner = min(max(count, 1), runs - 1) / runs
    return Computed(value=count / runs, standard_error=sqrt(inner * (1 - inner) / runs))
