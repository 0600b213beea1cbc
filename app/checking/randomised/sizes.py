"""The size that a design needs, and the sizes that its blinded re-estimation would give."""

from collections.abc import Iterator

from app.checking.randomised.approximation import NO_EXPECTED, Approximation
from app.checking.randomised.bounds import as_cell
from app.checking.randomised.scenarios import deciding_rules
from app.checking.results import CheckTable, Claim, TableColumn, TableRow
from app.endpoints.binary.fields import ExpectedRates
from app.endpoints.continuous.fields import ExpectedDifference
from app.endpoints.time_to_event.fields import TimeToEventEndpoint
from app.plans.plan import Plan
from app.rules.blinded_reestimation.design.sizing import reestimated_size
from app.rules.blinded_reestimation.fields import BlindedReestimationRule
from app.rules.boundaries.design.words import level_notes
from app.rules.boundaries.fields import BoundariesRule
from app.stats.estimable import NotEstimable
from app.stats.sizing.blinded import Reestimate

_RATE_STEPS = (-0.1, -0.05, -0.02, -0.01, 0.0, 0.01, 0.02, 0.05, 0.1)
_SD_FACTORS = (0.8, 0.9, 1.0, 1.1, 1.25, 1.5)


def required_size(normal: Approximation, power: float | None) -> float | NotEstimable:
    size = normal.required_size(power or normal.rule.power)
    return size if isinstance(size, NotEstimable) else normal.rounded(size)


def reestimation_figure(plan: Plan, name: str, claim: Claim, pooled: float) -> float | NotEstimable:
    found = reestimated(plan, name, pooled, claim.review)
    if isinstance(found, NotEstimable):
        return found
    return found.evaluable if claim.figure == "reestimated-size" else found.enrolled


def reestimated(plan: Plan, name: str, pooled: float, review: int | None = None) -> Reestimate | NotEstimable:
    """By default at the last review that re-estimates."""
    number, rule = review or plan.interims_testing("sample-size")[-1], plan.rules_of(BlindedReestimationRule)
    return reestimated_size(plan, rule[name], pooled, number=number, reached=plan.reviews[number - 1].size)


def size_tables(plan: Plan) -> Iterator[CheckTable]:
    for name, rule in deciding_rules(plan).items():
        if isinstance(rule, BoundariesRule):
            yield _required_table(Approximation(plan, name))
    for name in plan.rules_of(BlindedReestimationRule):
        if values := _pooled_values(plan, name):
            yield _reestimation_table(plan, name, values)


def _required_table(normal: Approximation) -> CheckTable:
    expected, own = normal.endpoint.expected, normal.rule.power
    unit = "Events" if isinstance(normal.endpoint, TimeToEventEndpoint) else "Subjects"
    planned = normal.operating(expected) if expected else NO_EXPECTED
    size = normal.size(expected) if expected else NO_EXPECTED
    power = planned if isinstance(planned, NotEstimable) else planned.success
    rows = [TableRow(label="As planned", cells=[as_cell(power), as_cell(size), None])]
    for wanted in sorted({0.8, 0.9, own}) if expected else ():
        single = normal.signal(expected).size(power=wanted, alpha=normal.alpha) if expected else NO_EXPECTED
        sizes = [required_size(normal, wanted), single if isinstance(single, NotEstimable) else normal.rounded(single)]
        label = "Required for the rule's own power" if wanted == own else "Required"
        rows.append(TableRow(label=label, cells=[as_cell(wanted), *map(as_cell, sizes)]))
    return CheckTable(
        topic="size",
        title=f"The size that “{normal.name}” needs for the expected effect",
        method="quadrature",
        rows_are="Size",
        columns=[
            TableColumn(name="Power", unit="chance"),
            TableColumn(name=unit, note="with these looks", unit="count"),
            TableColumn(name=unit, note="with one analysis", unit="count"),
        ],
        rows=rows,
        notes=[
            "Sizes are totals over the two arms compared, with an outcome, by the normal approximation.",
            "A required size is rounded up to keep the arms whole.",
            "The looks keep their planned fractions, this rule's bounds are obeyed, and no other rule acts.",
            *level_notes(normal.plan, normal.name),
        ],
    )


def _pooled_values(plan: Plan, name: str) -> dict[str, float]:
    expected = plan.endpoints[plan.rules_of(BlindedReestimationRule)[name].endpoint].expected
    if isinstance(expected, ExpectedDifference):
        return {f"{expected.sd * factor:.4g}": expected.sd * factor for factor in _SD_FACTORS}
    if not isinstance(expected, ExpectedRates):
        return {}
    share = plan.treatments[0].allocation / sum(arm.allocation for arm in plan.arms)
    centre = share * expected.treatment + (1 - share) * expected.control
    rates = [round(centre + step, 4) for step in _RATE_STEPS]
    return {f"{100 * rate:.4g}%": rate for rate in rates if 0 < rate < 1}


def _reestimation_table(plan: Plan, name: str, values: dict[str, float]) -> CheckTable:
    rule, rows = plan.rules_of(BlindedReestimationRule)[name], []
    for label, pooled in values.items():
        found = reestimated(plan, name, pooled)
        cells = [found] * 4 if isinstance(found, NotEstimable) else _reestimate_cells(found)
        rows.append(TableRow(label=label, cells=[as_cell(cell) for cell in cells]))
    return CheckTable(
        topic="size",
        title=f"The size that “{name}” would give",
        method="quadrature" if rule.boundaries else "formula",
        rows_are="Pooled rate" if plan.endpoints[rule.endpoint].type == "binary" else "Pooled SD",
        columns=[
            TableColumn(name="Required", note=f"for {100 * rule.power:.6g}% power", unit="count"),
            TableColumn(name="With an outcome", note="within the limits", unit="count"),
            TableColumn(name="To enrol", unit="count"),
            TableColumn(name="Power", note="at that size", unit="chance"),
        ],
        rows=rows,
    )


def _reestimate_cells(found: Reestimate) -> list[float | NotEstimable]:
    return [found.required, found.evaluable, found.enrolled, found.power]
