"""The figures of a scenario, and the tables that show them."""

from collections.abc import Iterator, Sequence
from math import sqrt
from typing import Literal

from app.checking.randomised.assumptions import assumptions
from app.checking.randomised.bounds import as_cell
from app.checking.randomised.courses import SIZE_GRID
from app.checking.randomised.running import Run, Runner, Study, Variant
from app.checking.randomised.scenarios import Truth
from app.checking.results import Cell, CheckTable, Computed, Method, TableColumn, TableRow
from app.plans.plan import Plan
from app.rules.bayesian.fields import BayesianRule
from app.rules.boundaries.design.sequential import last_look, sequential_design
from app.rules.boundaries.design.words import level_notes
from app.rules.pooled_rate.design import pooled_limits
from app.rules.pooled_rate.fields import PooledRateRule
from app.stats.estimable import NotEstimable
from app.stats.operating.tally import Operating

Ending = Literal["efficacy", "futility", "harm"]

VARIANTS: dict[Variant, str] = {
    "applied": "as reviews apply the rules",
    "futility-ignored": "if futility is ignored",
    "planned-size": "if the size never changes",
    "triggers-stop": "if a trigger stops the trial",
    "formula": "by the normal approximation",
}
_VARIANT_OF: dict[str, Variant] = {
    "type-one-error": "futility-ignored",
    "power-at-planned-size": "planned-size",
    "power-by-formula": "formula",
    "power-if-triggers-stop": "triggers-stop",
}
_ENDINGS: tuple[Ending, ...] = ("futility", "harm", "efficacy")


def scenario_figure(
    runner: Runner, truth: Truth, figure: str, review: int | None = None, variant: Variant | None = None
) -> Computed | NotEstimable:
    run = runner.run(truth, variant or _VARIANT_OF.get(figure, "applied"))
    if isinstance(run, NotEstimable):
        return run
    found = run.operating
    if figure == "expected-size":
        error = found.size_sd / sqrt(found.runs) if found.runs else None
        return Computed(value=found.size_mean, standard_error=error, spread=found.size_sd)
    if figure.startswith("stop-for-"):
        chances = getattr(found, figure.removeprefix("stop-for-"))
        return _chance(chances[review - 1] if review else sum(chances[:-1]), found)
    if figure == "no-bound":
        return _chance(found.neither, found)
    return _chance(found.increase if figure == "increase" else found.success, found)


def characteristics_tables(plan: Plan, runner: Runner, truths: Sequence[Truth]) -> Iterator[CheckTable]:
    """A table holds the scenarios of one rule that share a method."""
    groups: dict[tuple[str, Method], list[Truth]] = {}
    for truth in truths:
        if isinstance(run := runner.run(truth, "applied"), Run):
            groups.setdefault((truth.rule, run.method), []).append(truth)
    for (_, method), group in groups.items():
        yield _success_table(plan, runner, group, method)
        if table := _endings_table(plan, runner, group, method):
            yield table
    for name, rule in plan.rules_of(PooledRateRule).items():
        if alike := [each for each in truths if each.rates and runner.study(each).rule.endpoint == rule.endpoint]:
            yield _trigger_table(plan, runner, name, alike)


def _chance(value: float, found: Operating) -> Computed:
    value = min(value, 1.0)
    # No run in all of them does not make a chance certain to be zero.
    error = sqrt(max(value * (1 - value), 1 / found.runs) / found.runs) if found.runs else None
    return Computed(value=value, standard_error=error)


def _success_table(plan: Plan, runner: Runner, truths: list[Truth], method: Method) -> CheckTable:
    study = runner.study(truths[0])
    has_formula = method != "quadrature" and not isinstance(study.rule, BayesianRule)
    variants: list[Variant] = [*study.variants, "formula"] if has_formula else study.variants
    others = [*(["increase"] if "planned-size" in variants else []), "expected-size"]
    columns = [TableColumn(name="Success", note=VARIANTS[variant], unit="chance") for variant in variants]
    columns += [TableColumn(name="Size raised", unit="chance")] if "increase" in others else []
    columns.append(TableColumn(name="Expected size", note=_size_unit(study), unit="size"))
    rows = [
        TableRow(
            label=truth.label,
            cells=[
                *(scenario_figure(runner, truth, "power", variant=variant) for variant in variants),
                *(scenario_figure(runner, truth, figure) for figure in others),
            ],
        )
        for truth in truths
    ]
    return CheckTable(
        topic="characteristics",
        title=f"Type I error, power and expected size of “{study.name}”",
        method=method,
        rows_are="Scenario",
        columns=columns,
        rows=rows,
        notes=[*assumptions(study, method), *_other_methods(runner, truths, variants, method)],
    )


def _size_unit(study: Study) -> str:
    if not study.has_own_looks:
        return study.plan.reviews[-1].unit
    unit = sequential_design(study.plan, study.name).unit
    return "statistical information" if unit == "statistical" else unit


def _other_methods(runner: Runner, truths: list[Truth], variants: list[Variant], method: Method) -> Iterator[str]:
    for variant in variants:
        runs = [runner.run(truth, variant) for truth in truths]
        for other in sorted({run.method for run in runs if isinstance(run, Run)} - {method}):
            size = ", at the planned size" if variant == "formula" else ""
            yield f"Success {VARIANTS[variant]} is by {other}{size}."
    if any(isinstance(run := runner.run(truth, each), Run) and run.is_coarse for truth in truths for each in variants):
        yield f"There are too many possible bounds, so they are solved for final sizes on a grid {SIZE_GRID:.0%} apart."


def _endings_table(plan: Plan, runner: Runner, truths: list[Truth], method: Method) -> CheckTable | None:
    runs = [run.operating for truth in truths if isinstance(run := runner.run(truth, "applied"), Run)]
    possible = [
        (index + 1, ending)
        for index in range(len(plan.reviews))
        for ending in _ENDINGS
        if any(getattr(run, ending)[index] > 0 for run in runs)
    ]
    study = runner.study(truths[0])
    last = last_look(plan, study.name) if study.has_own_looks else len(plan.reviews)
    # The trial can go on when one rule of several has ended.
    ends = "testing" if study.has_own_looks or plan.family_of(study.name) else "the trial"
    if all(number == last for number, _ in possible):
        return None
    columns = [
        TableColumn(name=ending.capitalize(), note=plan.reviews[number - 1].name, unit="chance", ending=ending)
        for number, ending in possible
    ]

    def cells(truth: Truth) -> list[Cell]:
        stops = [scenario_figure(runner, truth, f"stop-for-{ending}", number) for number, ending in possible]
        return [*stops, scenario_figure(runner, truth, "no-bound")]

    return CheckTable(
        topic="characteristics",
        title=f"Where and how {ends} ends under “{truths[0].rule}”",
        method=method,
        rows_are="Scenario",
        columns=[
            *columns,
            TableColumn(name="No bound", note=plan.reviews[last - 1].name, unit="chance", ending="none"),
        ],
        rows=[TableRow(label=truth.label, cells=cells(truth)) for truth in truths],
        notes=[
            f"{ends.capitalize()} ends at the first bound that it crosses, so each row adds up to 100%.",
            *level_notes(plan, study.name),
        ],
    )


def _trigger_table(plan: Plan, runner: Runner, name: str, truths: list[Truth]) -> CheckTable:
    limits = pooled_limits(plan, plan.rules_of(PooledRateRule)[name])
    return CheckTable(
        topic="characteristics",
        title=f"The chance that “{name}” is triggered",
        method="exact summation",
        rows_are="Scenario",
        columns=[
            TableColumn(name=plan.reviews[number - 1].name, note=f"limit {100 * limit:.6g}%", unit="chance")
            for number, limit in limits.items()
        ],
        rows=[
            TableRow(label=each.label, cells=[as_cell(runner.study(each).trigger(each, name, n)) for n in limits])
            for each in truths
        ],
        notes=["Each chance is that of its own review, whatever happened at the others."],
    )
