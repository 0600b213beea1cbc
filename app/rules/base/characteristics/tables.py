"""The tables of a rule's scenarios: how often its trials succeed, and where they end."""

from collections.abc import Iterator
from typing import Any, Literal

from app.endpoints.open import design_of
from app.rules.base.characteristics.comparison import ComparisonCharacteristics
from app.rules.base.characteristics.followed import FollowedTrials
from app.rules.base.characteristics.results import CheckTable, Method, TableColumn, TableRow
from app.rules.base.characteristics.scenarios import VARIANT_WORDS, RuleScenario, Variant

_ENDINGS: tuple[Literal["futility", "harm", "efficacy"], ...] = ("futility", "harm", "efficacy")


def scenario_tables(rule: ComparisonCharacteristics[Any]) -> Iterator[CheckTable]:
    """Yield the tables of the scenarios that could be followed. Those that share a method share a table."""
    groups: dict[Method, list[RuleScenario]] = {}
    for scenario in rule.scenarios:
        if isinstance(trials := rule.follow(scenario, _fullest_variant(rule, scenario)), FollowedTrials):
            groups.setdefault(trials.method, []).append(scenario)
    for method, scenarios in groups.items():
        yield _success_table(rule, scenarios, method)
        if table := _endings_table(rule, scenarios, method):
            yield table


def _fullest_variant(rule: ComparisonCharacteristics[Any], scenario: RuleScenario) -> Variant:
    """Return the variant that earns a scenario its row.

    An endpoint without samples is never followed through a re-estimation, so its rows show the planned size.
    """
    has_no_samples = scenario.effect and design_of(rule.endpoint).assuming(scenario.effect).samples(runs=1) is None
    return "planned-size" if has_no_samples and rule.course.resizes else "applied"


def _success_table(rule: ComparisonCharacteristics[Any], scenarios: list[RuleScenario], method: Method) -> CheckTable:
    as_run = rule.as_run_in(scenarios[0])
    has_formula = method != "quadrature" and rule.has_normal_approximation
    variants: list[Variant] = [*as_run.variants, "formula"] if has_formula else as_run.variants
    others = [*(["increase"] if "planned-size" in variants else []), "expected-size"]
    columns = [TableColumn(name="Success", note=VARIANT_WORDS[variant], unit="chance") for variant in variants]
    columns += [TableColumn(name="Size raised", unit="chance")] if "increase" in others else []
    columns.append(TableColumn(name="Expected size", note=rule.size_unit, unit="size"))
    rows = [
        TableRow(
            label=scenario.label,
            cells=[
                *(rule.scenario_figure(scenario, "power", variant=variant) for variant in variants),
                *(rule.scenario_figure(scenario, figure) for figure in others),
            ],
        )
        for scenario in scenarios
    ]
    return CheckTable(
        topic="characteristics",
        title=f"Type I error, power and expected size of “{rule.name}”",
        method=method,
        rows_are="Scenario",
        columns=columns,
        rows=rows,
        notes=[*_assumptions(as_run, method), *_other_methods(rule, scenarios, variants, method)],
    )


def _assumptions(rule: ComparisonCharacteristics[Any], method: Method) -> Iterator[str]:
    aim = rule.endpoint.null.words.aim if rule.endpoint.superiority_margin else "benefit"
    yield f"Success is the type I error where the treatment has no {aim}, and otherwise the power."
    missing = design_of(rule.endpoint).assumed_missing
    yield f"Every review falls at its size, the arms are filled as allocated, and {missing}."
    yield from rule.level_notes()
    yield from rule.method_notes(method)
    if rule.endpoint.adjustment_columns():
        yield "Strata and covariates are taken not to predict the outcome, so the test is the unadjusted one."
    if zone := rule.own_zone():
        yield from zone.notes
    if "planned-size" in rule.variants:
        yield "Every new size that a rule proposes is adopted."
    if "triggers-stop" in rule.variants:
        yield "A pooled-rate trigger only asks the board to consider stopping, so just one column obeys it."
    yield from rule.omission_notes()
    if any(review.held for review in rule.plan.reviews):
        yield "Reviews already held count as planned, since their results are not in the plan."


def _other_methods(
    rule: ComparisonCharacteristics[Any], scenarios: list[RuleScenario], variants: list[Variant], method: Method
) -> Iterator[str]:
    followed = {variant: _followed(rule, scenarios, variant) for variant in variants}
    for variant, found in followed.items():
        for other in sorted({trials.method for trials in found} - {method}):
            size = ", at the planned size" if variant == "formula" else ""
            yield f"Success {VARIANT_WORDS[variant]} is by {other}{size}."
    yield from dict.fromkeys(
        trials.coarse_note for found in followed.values() for trials in found if trials.coarse_note
    )


def _followed(
    rule: ComparisonCharacteristics[Any], scenarios: list[RuleScenario], variant: Variant
) -> list[FollowedTrials]:
    return [trials for each in scenarios if isinstance(trials := rule.follow(each, variant), FollowedTrials)]


def _endings_table(
    rule: ComparisonCharacteristics[Any], scenarios: list[RuleScenario], method: Method
) -> CheckTable | None:
    """Return None where every trial goes on to the rule's last look."""
    reviews = rule.plan.reviews
    followed = {each: trials for each in scenarios if isinstance(trials := rule.follow(each), FollowedTrials)}
    possible = [
        (index + 1, ending)
        for index in range(len(reviews))
        for ending in _ENDINGS
        if any(getattr(trials.operating, ending)[index] > 0 for trials in followed.values())
    ]
    if all(number == rule.last_look for number, _ in possible):
        return None
    ends = "the trial" if rule.ends_the_trial else "testing"
    columns = [
        TableColumn(name=ending.capitalize(), note=reviews[number - 1].name, unit="chance", ending=ending)
        for number, ending in possible
    ]
    columns.append(TableColumn(name="No bound", note=reviews[rule.last_look - 1].name, unit="chance", ending="none"))
    rows = [
        TableRow(
            label=scenario.label,
            cells=[
                *(trials.figure(f"stop-for-{ending}", number) for number, ending in possible),
                trials.figure("no-bound"),
            ],
        )
        for scenario, trials in followed.items()
    ]
    return CheckTable(
        topic="characteristics",
        title=f"Where and how {ends} ends under “{rule.name}”",
        method=method,
        rows_are="Scenario",
        columns=columns,
        rows=rows,
        notes=[
            f"{ends.capitalize()} ends at the first bound that it crosses, so each row adds up to 100%.",
            *rule.level_notes(),
        ],
    )
